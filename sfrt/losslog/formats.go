package losslog

import (
	"errors"
	"io"

	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/table"
)

// formats are tried in this order.
var formats = []source.Format{
	table.Open,
}

// open finds a log's format from its content.
func open(r io.Reader, request source.Request) (source.Source, error) {
	text, err := source.Open(r)
	if err != nil {
		return nil, err
	}
	for _, format := range formats {
		packets, err := format(text, request)
		if packets != nil || err != nil {
			return packets, err
		}
	}
	return nil, errors.New("this is no packet log")
}

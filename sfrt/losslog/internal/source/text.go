package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"

	"github.com/sfrt/sfrt/internal/textfile"
)

// headSize is how much of a log is searched for its header.
const headSize = 64 << 10

// Open undoes compression, encoding and line ends of a bare CR.
func Open(r io.Reader) (*bufio.Reader, error) {
	raw := bufio.NewReaderSize(r, headSize)
	head, err := Head(raw)
	if err == nil && bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		var unpacked io.Reader
		if unpacked, err = gzip.NewReader(raw); err == nil {
			raw = bufio.NewReaderSize(unpacked, headSize)
			head, err = Head(raw)
		}
	}
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return nil, errors.New("this is a workbook or a zip archive; save the sheet as CSV")
	}
	encoding, err := textfile.Sniff(head)
	if err != nil {
		return nil, err
	}
	decoded, err := encoding.Reader(raw)
	if err != nil {
		return nil, err
	}
	text := bufio.NewReaderSize(decoded, headSize)
	if head, err = Head(text); err == nil && bytes.ContainsRune(head, '\r') && !bytes.Contains(head, []byte("\r\n")) {
		text = bufio.NewReaderSize(bareCR{text}, headSize)
	}
	return text, err
}

// Head is the start of a log, which stays unread.
func Head(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(headSize)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

type bareCR struct{ io.Reader }

func (r bareCR) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

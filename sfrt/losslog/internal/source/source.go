// Package source is the seam between the formats of logs and their measurement. A format turns bytes
// into packets, and knows nothing of losses; the measurement knows nothing of bytes.
package source

import (
	"bufio"

	"github.com/sfrt/sfrt/sfrt/losslog/internal/clock"
)

// Source gives the packets of one log, in the order of the file.
type Source interface {
	// Next fills in the next packet. It returns io.EOF after the last, and a *RowError where it can go on.
	Next(*Packet) error
	// Finish tells what the reader has learned of the whole log.
	Finish() (Summary, error)
}

// Format opens a log. It returns no source and no error if the log is not of its kind.
type Format func(*bufio.Reader, Request) (Source, error)

// Packet is one arrival.
type Packet struct {
	Stream  *Stream
	Counter int64
	Sent    clock.Instant
	// Place is the packet's line.
	Place int64
}

// Stream is the packets of one sender.
type Stream struct {
	// Index counts the streams of a log from 0.
	Index int
	Name  string
}

// Summary is what is known of a log at its end.
type Summary struct {
	Assumptions []string
	// SendTime is the name of the column that has it.
	SendTime string
	// DayFirst says that the send times are dates whose day and month must be swapped.
	DayFirst       bool
	PassesMidnight bool
}

// Request is what the caller has said of a log.
type Request struct {
	Seq, Time string
	By        []string
	// Spell gives the name by which messages call an option.
	Spell func(option string) string
}

// RowError is a row that cannot be read.
type RowError struct {
	Line int64
	Err  error
}

func (e *RowError) Error() string { return e.Err.Error() }

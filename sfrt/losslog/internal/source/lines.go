package source

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// MaxLine is the length of the longest line, row or JSON record, in bytes.
const MaxLine = 1 << 20

// So many NULs in a row are a power cut. Fewer are noise on a serial line, and are dropped.
const powerCutNULs = 4

// Lines reads a text line by line. A line shares its memory with many others, so clone what is kept.
type Lines struct {
	// Number is that of the latest line, from 1.
	Number int64
	// Unended says that the latest line is the last, and has no line end: it may be cut short.
	Unended bool

	from      io.Reader
	block     []byte
	unread    string
	err       error
	nuls      int // in the run that is being read
	powerCuts Tally
	halfLine  int64
}

// Lines starts reading the input as text.
func (in *Input) Lines() *Lines { return &Lines{from: in.Reader, block: make([]byte, headSize)} }

// Next is the next line without its end, or io.EOF.
func (l *Lines) Next() (string, error) {
	for {
		end := strings.IndexByte(l.unread, '\n')
		switch {
		case end > MaxLine || end < 0 && len(l.unread) > MaxLine:
			return "", fmt.Errorf("line %d is longer than %d MiB, which is the limit; a log has a line for each packet",
				l.Number+1, MaxLine>>20)
		case end >= 0:
			line := l.unread[:end]
			l.unread = l.unread[end+1:]
			l.Number++
			return strings.TrimSuffix(line, "\r"), nil
		case l.err == io.EOF && l.unread != "":
			l.Unended = !strings.HasSuffix(l.unread, "\r")
			l.unread += "\n"
		case l.err != nil:
			return "", l.err
		default:
			l.fill()
		}
	}
}

func (l *Lines) fill() {
	n, err := l.from.Read(l.block)
	l.err = err
	data := l.block[:n]
	if l.nuls == 0 && bytes.IndexByte(data, 0) < 0 {
		var text strings.Builder
		text.Grow(len(l.unread) + n)
		text.WriteString(l.unread)
		text.Write(data)
		l.unread = text.String()
		return
	}
	text := []byte(l.unread)
	for _, c := range data {
		if c == 0 {
			l.nuls++
			continue
		}
		text = append(l.endNULs(text), c)
	}
	if err != nil {
		text = l.endNULs(text)
	}
	l.unread = string(text)
}

// endNULs drops the half line that stands before the NULs of a power cut.
func (l *Lines) endNULs(text []byte) []byte {
	if l.nuls >= powerCutNULs {
		text = text[:bytes.LastIndexByte(text, '\n')+1]
		l.powerCuts.Add(l.Number + int64(bytes.Count(text, []byte("\n"))) + 1)
	}
	l.nuls = 0
	return text
}

// DropHalfLine notes that the last line was found to be cut short, and is not read.
func (l *Lines) DropHalfLine() { l.halfLine = l.Number }

// Report warns of what a power cut has left.
func (l *Lines) Report(notes *Notes) {
	if l.powerCuts.Count > 0 {
		notes.Warn("the log has NUL bytes %s, as after a power cut; they and any half row before them are not read",
			l.powerCuts.Where("line"))
	}
	if l.halfLine > 0 {
		notes.Warn("the log ends in half a row in line %d, as after a power cut; it is read up to there", l.halfLine)
	}
}

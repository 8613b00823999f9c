// Package table reads logs that have a row for each packet.
package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sfrt/sfrt/internal/textfile"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/clock"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

const maxSeries = 100_000

// rows is a table while it is read.
type rows struct {
	*header
	request  source.Request
	text     *csv.Reader
	series   map[string]*source.Stream
	latest   *source.Stream // the one begun last
	key      []byte
	clock    clock.Clock
	legacy   bool // some name is not UTF-8
	repeated int  // header rows further down
}

// Open reads a CSV or TSV file.
func Open(text *bufio.Reader, request source.Request) (source.Source, error) {
	h, err := findHeader(text, request)
	if err != nil {
		return nil, err
	}
	return &rows{header: h, request: request, text: h.reader(text), series: map[string]*source.Stream{}}, nil
}

func (l *rows) Next(p *source.Packet) error {
	for p.Stream = nil; p.Stream == nil; {
		row, err := l.text.Read()
		if err != nil {
			malformed, ok := errors.AsType[*csv.ParseError](err)
			if ok {
				return &source.RowError{Line: int64(l.skipped + malformed.StartLine), Err: malformed.Err}
			}
			return err
		}
		line, _ := l.text.FieldPos(0)
		p.Place = int64(l.skipped + line)
		err = l.take(row, p)
		if err != nil {
			return &source.RowError{Line: p.Place, Err: err}
		}
	}
	return nil
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" })
}

func (l *rows) take(row []string, p *source.Packet) error {
	// A row that is cut short may have a counter that is cut short.
	if len(row) != len(l.names) && (len(row) < len(l.names) || !blank(row[len(l.names):])) {
		if blank(row) {
			return nil
		}
		return fmt.Errorf("the row has %s, but the header has %d; mend or delete it", words.Count(len(row), "cell"), len(l.names))
	}
	var ok bool
	if p.Counter, ok = parseCounter(row[l.seq]); !ok {
		if blank(row) {
			return nil
		}
		if strings.TrimSpace(textfile.Field(row[l.seq])) == l.names[l.seq] {
			l.repeated++
			return nil
		}
		return fmt.Errorf("%s in the column %s %s", l.show(row, l.seq), words.Quote(l.names[l.seq]), whyNoCounter(textfile.Field(row[l.seq])))
	}
	s, err := l.streamOf(row)
	if err != nil {
		return err
	}
	p.Stream = s
	if l.time < 0 {
		return nil
	}
	if p.Sent, err = l.clock.Read(row[l.time]); err != nil {
		return fmt.Errorf("%s in the column %s %w", l.show(row, l.time), words.Quote(l.names[l.time]), err)
	}
	return nil
}

func (l *rows) show(row []string, column int) string { return words.Quote(textfile.Field(row[column])) }

func (l *rows) streamOf(row []string) (*source.Stream, error) {
	if len(l.by) == 0 && l.latest != nil {
		return l.latest, nil
	}
	l.key = l.key[:0]
	for _, column := range l.by {
		value := strings.TrimSpace(row[column])
		if value == "" {
			return nil, fmt.Errorf("the column %s is empty, so the row belongs to no series", words.Quote(l.names[column]))
		}
		l.key = append(append(l.key, value...), 0)
	}
	if s := l.series[string(l.key)]; s != nil {
		return s, nil
	}
	if len(l.series) == maxSeries {
		return nil, fmt.Errorf("there are more than %d series; split by a column that names the sender", maxSeries)
	}
	s := &source.Stream{Index: len(l.series), Name: "all"}
	if len(l.by) > 0 {
		s.Name = textfile.Field(strings.ReplaceAll(string(l.key[:len(l.key)-1]), "\x00", "/"))
		l.legacy = l.legacy || !utf8.Valid(l.key)
	}
	l.series[string(l.key)], l.latest = s, s
	return s, nil
}

func (l *rows) Finish() (source.Summary, error) {
	summary := source.Summary{PassesMidnight: l.clock.PassesMidnight(), SendTime: l.names[max(l.time, 0)]}
	if len(l.series) == 0 {
		return summary, errors.New("there is no row below the header")
	}
	var err error
	summary.DayFirst, err = l.clock.DayFirst()
	if err != nil {
		return summary, fmt.Errorf("in the column %s, %w", words.Quote(summary.SendTime), err)
	}
	add := func(when bool, format string, args ...any) {
		if when {
			summary.Assumptions = append(summary.Assumptions, fmt.Sprintf(format, args...))
		}
	}
	how := ""
	if l.request.Seq == "" {
		how = fmt.Sprintf(", by a guess (%s names another)", l.request.Spell("Seq"))
	}
	add(true, "The counter is the column %s%s. It rises by 1 with each update.", words.Quote(l.names[l.seq]), how)
	add(l.titles > 0, "The header is line %d; what stands above it is not read.", l.skipped)
	add(l.repeated > 0, "%s further down repeat the header, and are passed over.", words.Count(l.repeated, "row"))
	add(l.legacy, "Names that are not UTF-8 are read as Windows-1252.")
	add(len(l.by) == 0, "All rows come from one sender (%s splits them).", l.request.Spell("By"))
	return summary, nil
}

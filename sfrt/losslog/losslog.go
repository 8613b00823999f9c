// Package losslog measures loss and bursts from a log of the packets that a receiver got.
//
// A packet is lost where its sender's counter skips a value. Duplicates, late packets, a counter
// that wraps and a sender that restarts are told apart from that, and the result says how.
package losslog

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sfrt/sfrt/internal/textfile"
	"github.com/sfrt/sfrt/internal/words"
)

const (
	mostErrors = 20
	mostSeries = 100_000
)

// Options name the columns of a log. Names match in any letter case.
type Options struct {
	// Seq is the counter's column. It may be left out where only one column looks like a counter.
	Seq string
	// By splits the rows into one series for each combination of these columns' values.
	By []string
	// Time is a send time to order each series by. Without it rows are taken in file order, in
	// constant memory.
	Time string
	// Bits is the counter's width. With 0, it is the least of 8, 16 and 32 that holds every value.
	Bits int
}

// Result is the series of a log, by name.
type Result struct {
	Series      []*Series
	Assumptions []string
}

// Read measures a CSV or TSV log, which may be compressed with gzip. The name is for messages.
// A row that cannot be read is an error that gives its line, never a lost packet.
func Read(ctx context.Context, name string, r io.Reader, o Options) (*Result, error) {
	if o.Bits != 0 && (o.Bits < 2 || o.Bits > 64) {
		return nil, fmt.Errorf("a counter has 2 to 64 bits, not %d", o.Bits)
	}
	text, err := open(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	h, err := findHeader(text, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l := &log{name: name, header: h, bits: o.Bits, series: map[string]*stream{}}
	if err := l.readRows(ctx, text); err != nil {
		return nil, err
	}
	if len(l.series) == 0 {
		return nil, fmt.Errorf("%s: there is no row below the header", name)
	}
	if l.dayFirst, err = l.clock.slashes.dayFirst(); err != nil {
		return nil, fmt.Errorf("%s: in the column %s, %w", name, words.Quote(l.names[l.time]), err)
	}
	return l.result(o), nil
}

// log is a file while it is read.
type log struct {
	*header
	name     string
	bits     int
	series   map[string]*stream
	latest   *stream // the one begun last
	key      []byte
	largest  int64
	clock    clock
	dayFirst bool // in dates with slashes
	legacy   bool // some name is not UTF-8
	repeated int  // header rows further down
	errors   []error
}

// stream is one series while it is read. Until the counter's width is known, each width that is
// still possible has its own tracker.
type stream struct {
	name     string
	trackers []*tracker
	timed    []packet // all rows, where they must be sorted first
}

func (l *log) readRows(ctx context.Context, text io.Reader) error {
	rows := l.reader(text)
	for n := 0; len(l.errors) < mostErrors; n++ {
		if n%65536 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		row, err := rows.Read()
		if err == io.EOF {
			return errors.Join(l.errors...)
		}
		if err == nil {
			if err = l.take(row); err != nil {
				line, _ := rows.FieldPos(0)
				l.fail(line, err)
			}
		} else if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			l.fail(malformed.StartLine, malformed.Err)
		} else {
			return fmt.Errorf("cannot read all of %s: %w", l.name, err)
		}
	}
	return errors.Join(append(l.errors, errors.New("further rows were not read"))...)
}

func (l *log) fail(line int, err error) {
	l.errors = append(l.errors, fmt.Errorf("%s:%d: error: %w [unreadable-row]", words.Visible(l.name), l.skipped+line, err))
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" })
}

func (l *log) take(row []string) error {
	// A row that is cut short may have a counter that is cut short.
	if len(row) != len(l.names) && (len(row) < len(l.names) || !blank(row[len(l.names):])) {
		if blank(row) {
			return nil
		}
		return fmt.Errorf("the row has %s, but the header has %d; mend or delete it", words.Count(len(row), "cell"), len(l.names))
	}
	var p packet
	var ok bool
	if p.seq, ok = parseCounter(row[l.seq]); !ok {
		if blank(row) {
			return nil
		}
		if strings.TrimSpace(textfile.Field(row[l.seq])) == l.names[l.seq] {
			l.repeated++
			return nil
		}
		return fmt.Errorf("%s in the column %s %s", l.show(row, l.seq), words.Quote(l.names[l.seq]), whyNoCounter(textfile.Field(row[l.seq])))
	}
	if l.bits > 0 && bits.Len64(uint64(p.seq)) > l.bits {
		return fmt.Errorf("the counter %d does not fit %d bits", p.seq, l.bits)
	}
	l.largest = max(l.largest, p.seq)
	s, err := l.streamOf(row)
	if err != nil {
		return err
	}
	if l.time < 0 {
		l.feed(s, p)
		return nil
	}
	if p.sent, err = l.clock.read(row[l.time]); err != nil {
		return fmt.Errorf("%s in the column %s %w", l.show(row, l.time), words.Quote(l.names[l.time]), err)
	}
	s.timed = append(s.timed, p)
	return nil
}

func (l *log) show(row []string, column int) string { return words.Quote(textfile.Field(row[column])) }

func (l *log) streamOf(row []string) (*stream, error) {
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
	if len(l.series) == mostSeries {
		return nil, fmt.Errorf("there are more than %d series; split by a column that names the sender", mostSeries)
	}
	s := &stream{name: "all", trackers: []*tracker{{bits: l.bits, sure: true}}}
	if len(l.by) > 0 {
		s.name = textfile.Field(strings.ReplaceAll(string(l.key[:len(l.key)-1]), "\x00", "/"))
		l.legacy = l.legacy || !utf8.Valid(l.key)
	}
	if l.bits == 0 {
		s.trackers = []*tracker{guessing(8), guessing(16), {bits: 32}}
	}
	l.series[string(l.key)], l.latest = s, s
	return s, nil
}

func (l *log) feed(s *stream, p packet) {
	l.narrow(s)
	for i, t := range s.trackers {
		if next := t.follow(p); next != t {
			s.trackers[i] = next
		}
	}
}

// narrow drops the widths that a value in the log has ruled out. The widest tracker then takes 64 bits.
func (l *log) narrow(s *stream) {
	for bits.Len64(uint64(l.largest)) > s.trackers[0].bits {
		if len(s.trackers) > 1 {
			s.trackers = s.trackers[1:]
		} else {
			s.trackers[0].bits = 64
		}
	}
}

func (l *log) result(o Options) *Result {
	r := &Result{}
	var width int
	var wraps int64
	for _, s := range l.series {
		l.narrow(s)
		t := s.trackers[0]
		for i := 0; l.dayFirst && i < len(s.timed); i++ {
			s.timed[i].sent.swap()
		}
		slices.SortStableFunc(s.timed, func(a, b packet) int { return a.sent.compare(b.sent) })
		for _, p := range s.timed {
			t = t.follow(p)
		}
		series := t.finish()
		series.Name = s.name
		series.warn(len(l.by) > 0)
		r.Series, width, wraps = append(r.Series, series), t.bits, wraps+series.Wraps
	}
	// Shorter names first puts numbers in their order.
	slices.SortFunc(r.Series, func(a, b *Series) int {
		return cmp.Or(cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Received, b.Received), cmp.Compare(a.Lost, b.Lost))
	})
	r.Assumptions = l.assumptions(o, width, wraps)
	return r
}

func (l *log) assumptions(o Options, width int, wraps int64) []string {
	how := ""
	if o.Seq == "" {
		how = ", by a guess (--seq names another)"
	}
	list := []string{fmt.Sprintf("The counter is the column %s%s. It rises by 1 with each update.", words.Quote(l.names[l.seq]), how)}
	add := func(when bool, format string, args ...any) {
		if when {
			list = append(list, fmt.Sprintf(format, args...))
		}
	}
	add(l.titles > 0, "The header is line %d; what stands above it is not read.", l.skipped)
	add(l.repeated > 0, "%s further down repeat the header, and are passed over.", words.Count(l.repeated, "row"))
	add(l.legacy, "Names that are not UTF-8 are read as Windows-1252.")
	add(len(l.by) == 0, "All rows come from one sender (--by splits them).")
	add(l.time < 0, "Rows are in the order of arrival (--time orders them by a send time). A packet up to %d counts behind is late or a duplicate.", window-1)
	add(l.time >= 0, "Each series is ordered by %s, which is the time of sending.", words.Quote(l.names[max(l.time, 0)]))
	add(l.time >= 0 && wraps > 0, "A silence after which the counter stands where the send rate would have taken it is an outage, and no restart.")
	add(l.clock.days > 0, "The time of day passes midnight wherever it falls back by more than 12 hours.")
	add(o.Bits > 0, "The counter has %d bits, and wraps to 0.", o.Bits)
	add(o.Bits == 0 && wraps > 0, "The counter is taken to have %d bits, since it falls from near that limit to near 0 (--bits gives the width).", width)
	add(o.Bits == 0 && wraps == 0, "The counter does not wrap (--bits gives its width if it does).")
	return append(list,
		"A counter that falls back and counts on from there has restarted.",
		"A late packet counts as received, although a watchdog may not have waited for it.",
		"Packets lost before a series' first row, after its last, or around a restart cannot be seen, and are not counted.")
}

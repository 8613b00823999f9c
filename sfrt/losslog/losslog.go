// Package losslog measures loss and bursts from a log of the packets that a receiver got.
//
// A packet is lost where its sender's counter skips a value. Duplicates, late packets, a counter
// that wraps and a sender that restarts are told apart from that, and the result says how.
package losslog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

const maxErrors = 20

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
	// Spell gives the name by which messages call an option, from the name of its field. Without
	// it they say "Options.Seq" and so on.
	Spell func(field string) string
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
	if o.Spell == nil {
		o.Spell = func(field string) string { return "Options." + field }
	}
	packets, err := open(r, source.Request{Seq: o.Seq, Time: o.Time, By: o.By, Spell: o.Spell})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l := &log{Options: o, name: name}
	err = l.readPackets(ctx, packets)
	if err != nil {
		return nil, err
	}
	l.summary, err = packets.Finish()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return l.result(o), nil
}

// log is a file while it is read.
type log struct {
	Options
	name    string
	series  []*stream
	largest int64
	summary source.Summary
	errors  []error
}

// stream is one series while it is read. Until the counter's width is known, each width that is
// still possible has its own tracker.
type stream struct {
	name     string
	trackers []*tracker
	timed    []packet // all rows, where they must be sorted first
}

func (l *log) readPackets(ctx context.Context, packets source.Source) error {
	var p source.Packet
	for n := 0; len(l.errors) < maxErrors; n++ {
		if n%65536 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		err := packets.Next(&p)
		if err == nil {
			l.take(&p)
			continue
		}
		if err == io.EOF {
			return errors.Join(l.errors...)
		}
		row, ok := errors.AsType[*source.RowError](err)
		if !ok {
			return fmt.Errorf("cannot read all of %s: %w", l.name, err)
		}
		l.fail(row.Line, row.Err)
	}
	return errors.Join(append(l.errors, errors.New("further rows were not read"))...)
}

func (l *log) fail(line int64, err error) {
	l.errors = append(l.errors, fmt.Errorf("%s:%d: error: %w [%s]", words.Visible(l.name), line, err, rule.UnreadableRow))
}

func (l *log) take(p *source.Packet) {
	if l.Bits > 0 && bits.Len64(uint64(p.Counter)) > l.Bits {
		l.fail(p.Place, fmt.Errorf("the counter %d does not fit %d bits", p.Counter, l.Bits))
		return
	}
	l.largest = max(l.largest, p.Counter)
	for len(l.series) <= p.Stream.Index {
		trackers := []*tracker{{bits: l.Bits, widthKnown: true}}
		if l.Bits == 0 {
			trackers = []*tracker{guessing(8), guessing(16), {bits: 32}}
		}
		l.series = append(l.series, &stream{name: p.Stream.Name, trackers: trackers})
	}
	s := l.series[p.Stream.Index]
	if l.Time == "" {
		l.feed(s, packet{seq: p.Counter})
	} else {
		s.timed = append(s.timed, packet{p.Counter, p.Sent})
	}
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
		for i := 0; l.summary.DayFirst && i < len(s.timed); i++ {
			s.timed[i].sent.Swap()
		}
		slices.SortStableFunc(s.timed, func(a, b packet) int { return a.sent.Compare(b.sent) })
		for _, p := range s.timed {
			t = t.follow(p)
		}
		series := t.finish()
		series.Name = s.name
		series.warn(len(o.By) > 0, o.Spell("By"))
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
	list := l.summary.Assumptions
	add := func(when bool, format string, args ...any) {
		if when {
			list = append(list, fmt.Sprintf(format, args...))
		}
	}
	add(o.Time == "", "Rows are in the order of arrival (%s orders them by a send time). A packet up to %d counts behind is late or a duplicate.", o.Spell("Time"), window-1)
	add(o.Time != "", "Each series is ordered by %s, which is the time of sending.", words.Quote(l.summary.SendTime))
	add(o.Time != "" && wraps > 0, "A silence after which the counter stands where the send rate would have taken it is an outage, and no restart.")
	add(l.summary.PassesMidnight, "The time of day passes midnight wherever it falls back by more than 12 hours.")
	add(o.Bits > 0, "The counter has %d bits, and wraps to 0.", o.Bits)
	add(o.Bits == 0 && wraps > 0, "The counter is taken to have %d bits, since it falls from near that limit to near 0 (%s gives the width).", width, o.Spell("Bits"))
	add(o.Bits == 0 && wraps == 0, "The counter does not wrap (%s gives its width if it does).", o.Spell("Bits"))
	return append(list,
		"A counter that falls back and counts on from there has restarted.",
		"A late packet counts as received, although a watchdog may not have waited for it.",
		"Packets lost before a series' first row, after its last, or around a restart cannot be seen, and are not counted.")
}

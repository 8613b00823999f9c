package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// columns are those that the request names. They count from 0, and are -1 where there is none.
type columns struct {
	seq, time, at int
	by            []int
	where         []condition
	// bits is the counter's width, where its name tells it.
	bits int
	// apart are the columns that would tell senders apart, if they were asked to.
	apart []int
}

type condition struct {
	source.Condition
	column int
}

// anchor is the column that every packet has.
func (c *columns) anchor() int {
	if c.seq < 0 {
		return c.at
	}
	return c.seq
}

func (t *table) chooseColumns() error {
	var err [3]error
	t.seq, err[0] = t.optional(t.request.Seq)
	t.time, err[1] = t.optional(t.request.Time)
	t.at, err[2] = t.optional(t.request.At)
	failure := errors.Join(err[:]...)
	if failure == nil && t.seq < 0 {
		failure = t.guessCounter()
	}
	if failure != nil {
		return failure
	}
	if t.seq >= 0 {
		t.bits = wiresharkCounter(t.names[t.seq])
		// An export has a row for each frame, of whatever protocol.
		t.sparse = t.sparse || t.bits > 0
	}
	for _, name := range t.request.By {
		column, err := t.column(name)
		if err != nil {
			return err
		}
		if column == t.seq {
			return fmt.Errorf("%s is the counter, so it cannot also split the series", words.Quote(name))
		}
		t.by = append(t.by, column)
	}
	for _, c := range t.request.Where {
		column, err := t.column(c.Column)
		if err != nil {
			return err
		}
		t.where = append(t.where, condition{c, column})
	}
	t.findSenders()
	return nil
}

func (t *table) optional(name string) (int, error) {
	if name == "" {
		return -1, nil
	}
	return t.column(name)
}

func (t *table) column(name string) (int, error) {
	columns := named(t.names, name)
	if len(columns) == 0 {
		return 0, fmt.Errorf("there is no %s %s%s", t.noun, words.Quote(name), words.Offer(name, t.names))
	}
	if len(columns) == 1 {
		return columns[0], nil
	}
	if t.names[columns[0]] == t.names[columns[1]] {
		return 0, fmt.Errorf("%d %ss are named %s; rename all but one", len(columns), t.noun, words.Quote(name))
	}
	return 0, fmt.Errorf("%s could be %s; spell it as one of those", words.Quote(name), words.Or(t.quotedNames(columns)))
}

func (t *table) quotedNames(columns []int) (names []string) {
	for _, column := range columns {
		names = append(names, words.Quote(t.names[column]))
	}
	return names
}

// guessCounter takes the one column that looks like a counter. With times of arrival, none is needed.
func (t *table) guessCounter() error {
	guesses := likeliestCounters(t.names)
	if t.numbered && len(t.names) > 1 {
		guesses = countingColumns(t.sample, len(t.names))
	}
	guesses = slices.DeleteFunc(guesses, func(column int) bool { return column == t.at || column == t.time })
	seq := t.request.Spell("Seq")
	switch {
	case len(guesses) == 1:
		t.seq = guesses[0]
	case len(guesses) == 2 && t.areTwins(guesses[0], guesses[1]):
		t.seq = guesses[0]
		t.notes.Doubt("the %ss %s differ only in case or Unicode form, and the first is taken as the counter; "+
			"spell out the right one with %s", t.noun, words.And(t.quotedNames(guesses)), seq)
	case t.at < 0 || t.time >= 0:
		return fmt.Errorf("it is not plain which %[1]s is the counter; name it with %[2]s. The %[1]ss are %[3]s. "+
			"With no counter, %[4]s measures the gaps between the times of arrival",
			t.noun, seq, words.And(words.Quoted(t.names)), t.request.Spell("At"))
	}
	return nil
}

func (t *table) areTwins(a, b int) bool {
	return t.names[a] != t.names[b] && fold(t.names[a]) == fold(t.names[b])
}

// findSenders finds the columns that look as if they name a sender, of which the request says nothing.
func (t *table) findSenders() {
	for column, name := range t.names {
		isSender := len(t.by) == 0 && senderName().MatchString(name)
		isTraffic := t.seq < 0 && (senderName().MatchString(name) || trafficName().MatchString(name))
		isAsked := slices.ContainsFunc(t.where, func(c condition) bool { return c.column == column && len(c.Is) > 0 })
		if (isSender || isTraffic) && !isAsked && !slices.Contains(t.by, column) && column != t.anchor() {
			t.apart = append(t.apart, column)
		}
	}
}

// watchColumns gives each column that is new a status.
func (t *table) watchColumns() {
	sample := slices.DeleteFunc(slices.Clone(t.sample), func(r row) bool {
		return r.err != nil || t.seq >= 0 && !isCounter(r.cell(t.seq))
	})
	for column := len(t.statuses); column < len(t.names); column++ {
		s := newStatus(column, t.names[column], sample)
		switch {
		case column == t.at:
			s.role = arrivalTime
		case column == t.seq || column == t.time || slices.Contains(t.by, column) || slices.Contains(t.apart, column):
			s.role = ignored
		}
		for _, c := range t.where {
			if c.column == column {
				s.trusted = len(c.Is) > 0
				s.excluded = true
			}
		}
		t.statuses = append(t.statuses, s)
		if s.role != ignored && !s.trusted {
			t.watched = append(t.watched, s)
		}
	}
}

// verdict is what a row tells of its packet.
type verdict int

const (
	arrival      verdict = iota
	notArrived           // it was sent, and lost
	otherTraffic         // the caller does not ask about it
)

func (t *table) judge(r *row, counter int64) verdict {
	found := arrival
	for _, c := range t.where {
		cell := r.cell(c.column)
		if t.meets(c, cell) {
			continue
		}
		s := t.statuses[c.column]
		if !s.isNamedStatus() && !s.marks(cell) {
			t.leftOut++
			return otherTraffic
		}
		found = notArrived
	}
	if found == notArrived || r.noArrival {
		t.leftOut++
		return notArrived
	}
	s := t.markingStatus(r, counter)
	if s == nil {
		return arrival
	}
	s.note(r)
	t.leftOut++
	t.noteWild(r, counter)
	return notArrived
}

// meets compares in any letter case, but for the names of series, which case tells apart.
func (t *table) meets(c condition, cell string) bool {
	cell = readable(cell)
	return c.Keeps(func(value string) bool {
		return cell == value || strings.EqualFold(cell, value) && !slices.Contains(t.by, c.column)
	})
}

// markingStatus is a column that says that a row is no arrival.
func (t *table) markingStatus(r *row, counter int64) *status {
	var emptyMeasure *status
	measured := false
	for _, s := range t.watched {
		cell := r.cell(s.column)
		switch {
		case isPlainNumber(cell) && (s.role == anyText || s.role == reception || s.role == arrivalTime):
			measured = measured || s.role == reception
		case cell == "" && t.sparse && s.role != arrivalTime:
		case !s.marks(cell):
			measured = measured || s.role == reception
		case s.role == reception:
			emptyMeasure = s
		case s.role == lostFlag && !s.lostBefore && isCounter(cell) && t.followsSkip(r, counter):
			s.role = anyText // it counts the losses before this row
		default:
			s.lostBefore = true
			return s
		}
	}
	if measured {
		return nil
	}
	return emptyMeasure
}

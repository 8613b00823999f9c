package sfrt

import (
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
)

// Timeline is the longest reaction without a fault, on the real tables and with c4 losses on each
// link. It uses the times as given, with no margin. As a frame misses its cell by ever less, the
// reaction comes ever closer to Time.
type Timeline struct {
	Time models.Time
	// Stages are the witness: the path that takes that long.
	Stages []Stage
	// Exact is false where Time is only an upper bound.
	Exact bool

	withFaults models.Time
}

// Stage is the stay in one entity. Times count from the change at the sensor.
type Stage struct {
	Entity     *Entity
	Start, End models.Time

	// On a link with a table: the start on its network's clock, and the first cell that can be caught.
	ready, earliest models.Time
}

// Event is one step of a witness.
type Event struct {
	At     models.Time
	Entity *Entity
	Text   string // such as "just misses slot 2"
}

func (s *timelineSearch) witness(end reach) Timeline {
	t := Timeline{Exact: s.exact, withFaults: end.time, Stages: make([]Stage, 0, 5)}
	var first *models.Device
	for at := end.trail; at != nil; at = at.before {
		t.Stages = append(t.Stages, Stage{Entity: s.devices[at.link.Link.To.Index]}, Stage{Entity: at.link, ready: at.ready, earliest: at.earliest})
		first = at.link.Link.From
	}
	t.Stages = append(t.Stages, Stage{Entity: s.devices[first.Index]})
	slices.Reverse(t.Stages)
	for i := range t.Stages {
		stage := &t.Stages[i]
		takes := stage.Entity.passes()
		if table := stage.Entity.timetable(); table != nil {
			takes = deliver(table, stage.earliest, stage.Entity.Link.Factors.C4, nil) - stage.ready
		}
		stage.Start, stage.End = t.Time, t.Time.Plus(takes)
		t.Time = stage.End
	}
	return t
}

// Events tells the witness step by step.
func (t Timeline) Events() []Event {
	var events []Event
	for _, s := range t.Stages {
		tell := func(at models.Time, format string, args ...any) {
			events = append(events, Event{at, s.Entity, fmt.Sprintf(format, args...)})
		}
		switch {
		case s.Entity.Device != nil:
			s.tellDevice(tell)
		case s.Entity.timetable() != nil:
			s.tellTable(tell)
		default:
			s.tellTransit(tell)
		}
	}
	return events
}

type teller func(at models.Time, format string, args ...any)

func (s Stage) tellDevice(tell teller) {
	e := s.Entity
	what, done := "the data arrive", "has its result ready"
	switch e.Role {
	case models.RoleInput:
		what, done = "the sensor changes", "has its frame ready"
	case models.RoleOutput:
		done = "has acted"
	}
	switch {
	case e.Device.Parts == nil:
		tell(s.Start, "%s; its data sheet allows %s", what, e.Work)
	case s.End-s.Start == e.Work:
		tell(s.Start, "%s; it starts at once", what)
	default:
		tell(s.Start, "%s just after it has read its inputs", what)
		tell(s.End-e.Work, "reads its inputs again")
	}
	tell(s.End, "%s", done)
}

func (s Stage) tellTransit(tell teller) {
	transit, perLoss := s.Entity.transit()
	for n := range s.Entity.Link.Factors.C4 {
		tell(s.Start+perLoss.Times(n), "lost; the next try comes %s later", perLoss)
	}
	if s.Entity.Flow != nil {
		tell(s.End-transit, "takes the worst delay of its network, %s", transit)
	} else {
		tell(s.End-transit, "sent")
	}
	tell(s.End, "delivered")
}

func (s Stage) tellTable(tell teller) {
	table, route := s.Entity.timetable(), s.Entity.Flow.Route
	lost := make([]int, len(table.Starts))
	deliver(table, s.earliest, s.Entity.Link.Factors.C4, lost)
	name := func(start models.Time) string { return table.Name(exact.Mod(start, table.Period)) }
	shift := s.Start - s.ready
	at, earliest := s.ready, s.earliest
	for hop := range table.Starts {
		cell := table.Next(hop, earliest)
		// A cell that is still under way was missed by less than its length.
		if missed := table.Start(hop, cell-1); at-missed < table.Length {
			tell(at+shift, "just misses %s", name(missed))
		} else if start := table.Start(hop, cell); start > at {
			tell(at+shift, "waits for %s", name(start))
		}
		for ; lost[hop] > 0; lost[hop], cell = lost[hop]-1, cell+1 {
			tell(table.Start(hop, cell)+shift, "lost on hop %d, in %s", hop+1, name(table.Start(hop, cell)))
		}
		start := table.Start(hop, cell)
		tell(start+shift, "sent from %s to %s in %s", route[hop], route[hop+1], name(start))
		at, earliest = start+table.Length, start+table.Length
	}
	tell(s.End, "delivered")
}

// cause names the link whose stage goes furthest beyond what the formula allows for it: its WCDT,
// and the waits for lost updates that a receiver by parts has in its own.
func (t Timeline) cause() string {
	var worst Stage
	var most, counted models.Time
	for i, s := range t.Stages {
		if s.Entity.Link == nil {
			continue
		}
		var forLosses models.Time
		if receiver := t.Stages[i+1].Entity; receiver.Device.Parts != nil {
			forLosses = receiver.Wait.Times(s.Entity.Link.Factors.C4)
		}
		if over := s.End - s.Start - s.Entity.WCDT.Value.Plus(forLosses); worst.Entity == nil || over > most {
			worst, most, counted = s, over, forLosses
		}
	}
	e := worst.Entity
	why := "a frame can just miss its slot"
	if c4 := e.Link.Factors.C4; c4 > 0 && (e.timetable() == nil || most > e.Flow.Alignment) {
		why = fmt.Sprintf("the formula counts %s for its %s", counted, words.Count(c4, "lost frame"))
	}
	return fmt.Sprintf("%s can take %s against a WCDT of %s, as %s", words.Quote(e.Name), worst.End-worst.Start, e.WCDT.Value, why)
}

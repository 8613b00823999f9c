package simulate

import (
	"context"
	"math/rand/v2"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/heap"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// epoch is one stretch of a run with one set of phases. What starts between opens and closes counts.
type epoch struct {
	*plant
	random        *rand.Rand
	opens, closes models.Time
	agenda        heap.Heap[event]
	phases        []models.Time // by device
	channels      []channel     // by carrier
	cursors       []cursor      // by table
	masters       []master      // by polled network
	underWay      int           // reactions
	samples       []sample
}

type sample struct {
	function  int
	took      models.Time
	tolerated bool
}

// eventKind also orders the events of one instant: data that are ready as a cell starts catch it.
type eventKind uint8

const (
	sensorChanges eventKind = iota
	dataReady
	cellStarts
	pollStarts
	frameRepeats
	timerRunsOut
)

type event struct {
	at       models.Time
	kind     eventKind
	index    int // of the function, table, polled network or carrier
	reaction *reaction
}

func (a event) Before(b event) bool { return a.at < b.at || a.at == b.at && a.kind < b.kind }

// reaction is one change at a sensor on its way to an output.
type reaction struct {
	function int
	began    models.Time
	link     int // in the function's links
	// waitsAt is the channel that holds it, or nil; ready is when it may take that channel's next cell.
	waitsAt   *channel
	ready     models.Time
	losses    int // on this link
	tolerated bool
}

// cursor is a table's next cell, and the start of its present period.
type cursor struct {
	next int
	base models.Time
}

// master is a polled network's next flow, the start of its present cycle, and its lost polls so far.
type master struct {
	next   int
	cycle  models.Time
	losses int
}

func runEpoch(ctx context.Context, p *plant, seed uint64, number int, length models.Time) *epoch {
	// Neighbouring seeds must not give related streams, so the two numbers are mixed first.
	mixer := rand.NewPCG(seed, uint64(number))
	e := &epoch{plant: p, random: rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64())), opens: p.settle, closes: p.settle + length}
	e.begin()
	for steps := 0; len(e.agenda) > 0 && (e.agenda[0].at < e.closes+p.settle || e.underWay > 0); steps++ {
		if steps%1024 == 0 && ctx.Err() != nil {
			return e
		}
		switch ev := e.agenda.Pop(); ev.kind {
		case sensorChanges:
			e.change(ev.index, ev.at)
		case dataReady:
			e.enter(ev.reaction, ev.at)
		case cellStarts:
			e.runCells(ev.index)
		case pollStarts:
			e.poll(ev.index, ev.at)
		case frameRepeats:
			c := &e.channels[ev.index]
			e.transmit(c, 0, ev.at, ev.at+c.transit)
			e.agenda.Push(event{at: ev.at + c.interval, kind: frameRepeats, index: ev.index})
		case timerRunsOut:
			e.takeOver(ev.reaction, &e.channels[ev.index], ev.at)
		}
	}
	for i := range e.channels {
		e.watch(&e.channels[i], e.closes+p.settle)
	}
	for _, c := range p.caps {
		e.runCAP(ctx, c)
	}
	return e
}

func (e *epoch) within(span models.Time) models.Time {
	return models.Time(e.random.Int64N(int64(max(span, 1))))
}

func (e *epoch) counts(at models.Time) bool { return at >= e.opens && at < e.closes }

// begin draws the phases, and puts the first event of everything on the agenda.
func (e *epoch) begin() {
	e.phases = make([]models.Time, len(e.devices))
	for i, d := range e.devices {
		e.phases[i] = e.within(d.Wait)
	}
	e.channels = make([]channel, len(e.carriers))
	for i := range e.channels {
		c := &e.channels[i]
		c.open(&e.carriers[i], e.random)
		// A wire that cannot trip has no use for repeats.
		if c.free && (c.flow != nil || c.link.Timer.TripsPerHour != nil) {
			e.agenda.Push(event{at: -e.within(c.interval), kind: frameRepeats, index: i})
		}
	}
	for i, t := range e.tables {
		at := cursor{base: -e.within(t.period)}
		for at.next < len(t.cells)-1 && at.base+t.cells[at.next].start < 0 {
			at.next++
		}
		e.cursors = append(e.cursors, at)
		e.agenda.Push(event{at: at.base + t.cells[at.next].start, kind: cellStarts, index: i})
	}
	for i, polled := range e.polls {
		e.masters = append(e.masters, master{cycle: -e.within(e.carriers[polled[0]].interval)})
		e.agenda.Push(event{at: e.masters[i].cycle, kind: pollStarts, index: i})
	}
	for i := range e.functions {
		e.nextChange(i, e.opens)
	}
}

// nextChange makes changes a Poisson process, so that they fall evenly over every cycle.
func (e *epoch) nextChange(function int, after models.Time) {
	if at := after.Plus(models.Time(e.random.ExpFloat64() * float64(min(e.functions[function].gap, e.epoch)))); at < e.closes {
		e.agenda.Push(event{at: at, kind: sensorChanges, index: function})
	}
}

func (e *epoch) change(function int, at models.Time) {
	f := &e.functions[function]
	r := &reaction{function: function, began: at, tolerated: true}
	e.underWay++
	links := f.starts[e.random.IntN(len(f.starts))]
	e.send(r, links, e.process(e.devices[f.Links[links.first].From.Index], at))
	e.nextChange(function, at)
}

// process is when a device has worked on data that reach it at some time.
func (e *epoch) process(d *sfrt.Entity, at models.Time) models.Time {
	if parts := d.Device.Parts; parts != nil && !parts.OnEvent && d.Wait > 0 {
		at += exact.Mod(e.phases[d.Device.Index]-at, d.Wait)
	}
	return at + d.Work
}

// send hands a reaction that leaves a device to one of its links. With none, that was the output.
func (e *epoch) send(r *reaction, links span, at models.Time) {
	if r.waitsAt = nil; links.count == 0 {
		e.underWay--
		e.samples = append(e.samples, sample{r.function, at - r.began, r.tolerated})
		return
	}
	r.link, r.losses = links.first+e.random.IntN(links.count), 0
	e.agenda.Push(event{at: at, kind: dataReady, reaction: r})
}

// runCells runs a table until something else is due.
func (e *epoch) runCells(index int) {
	t, at := &e.tables[index], &e.cursors[index]
	for range 4096 {
		c := &t.cells[at.next]
		start := at.base + c.start
		e.transmit(&e.channels[c.carrier], int(c.hop), start, start+c.length)
		if at.next++; at.next == len(t.cells) {
			at.next, at.base = 0, at.base+t.period
		}
		if next := at.base + t.cells[at.next].start; next >= e.closes+e.settle || len(e.agenda) > 0 && e.agenda[0].at <= next {
			break
		}
	}
	e.agenda.Push(event{at: at.base + t.cells[at.next].start, kind: cellStarts, index: index})
}

// poll runs one transaction. A lost one holds the bus for the timeout, and a cycle that overruns
// starts the next one late.
func (e *epoch) poll(index int, at models.Time) {
	m, polled := &e.masters[index], e.polls[index]
	c := &e.channels[polled[m.next]]
	if m.losses > c.stallsSeen {
		for _, r := range c.waiting[0] {
			r.tolerated = false
		}
	}
	next := at + c.flow.Transaction
	if !e.transmit(c, 0, at, next) {
		next = at + c.flow.Timeout
		m.losses++
	}
	c.stallsSeen = m.losses
	if m.next++; m.next == len(polled) {
		next = max(next, m.cycle+c.interval)
		m.next, m.cycle = 0, next
	}
	e.agenda.Push(event{at: next, kind: pollStarts, index: index})
}

package simulate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// plant is what all epochs share. It does not change.
type plant struct {
	devices   []*sfrt.Entity // by their Index
	carriers  []carrier
	carrierOf []int // by link
	tables    []table
	polls     [][]int // for each polled network, its carriers in order
	caps      []contention
	functions []function
	// settle is how long an epoch runs before and after the time that counts, which is epoch long.
	settle, epoch models.Time
}

// carrier is a link or a flow.
type carrier struct {
	flow *schedule.Flow // nil on a wire
	link *sfrt.Entity   // nil for other traffic
	loss *models.Loss
	hops int
	// A carrier that neither a table nor a master serves sends on a change and every interval.
	free              bool
	interval, transit models.Time
}

// table is all cells of a network, by their start.
type table struct {
	period models.Time
	cells  []cell
}

type cell struct {
	start, length models.Time
	carrier, hop  int32
}

// function is a safety function's paths, as spans of its links.
type function struct {
	*sfrt.Function
	starts []span // the links from each input
	onward []span // for each link, those from its receiver
	gap    models.Time
}

type span struct {
	first, count int
}

func newPlant(r *sfrt.Result, duration models.Time) *plant {
	d := r.Description
	p := &plant{devices: make([]*sfrt.Entity, len(d.Devices)), carrierOf: make([]int, len(d.Links)), settle: models.Millisecond}
	first := map[*models.Network]int{}
	for _, a := range r.Networks {
		first[a.Network] = len(p.carriers)
		p.addNetwork(a)
	}
	for _, e := range r.Entities {
		l := e.Link
		if l == nil {
			p.devices[e.Device.Index] = e
			continue
		}
		if l.Flow != nil {
			p.carrierOf[l.Index] = first[l.Flow.Network] + l.Flow.Index
			p.carriers[p.carrierOf[l.Index]].link = e
		} else {
			p.carrierOf[l.Index] = len(p.carriers)
			p.carriers = append(p.carriers, carrier{link: e, loss: l.Loss, hops: 1, free: true, interval: e.Interval, transit: *cmp.Or(l.Latency, l.WCDT)})
		}
		if e.Timer.TripsPerHour != nil {
			p.settle = max(p.settle, e.Timer.Time.Plus(e.Interval).Plus(e.WCDT.Value))
		}
	}
	for _, f := range r.Functions {
		p.settle = max(p.settle, f.Timeline.Time)
	}
	p.settle = min(p.settle, duration, 24*365*models.Hour)
	p.epoch = min(16*p.settle, duration)
	for _, f := range r.Functions {
		p.addFunction(f)
	}
	return p
}

func (p *plant) addNetwork(a *schedule.Answer) {
	var t table
	var polled []int
	base := len(p.carriers)
	for i := range a.Flows {
		f := &a.Flows[i]
		c := carrier{flow: f, loss: f.Loss, hops: 1, interval: f.Interval}
		switch {
		case f.Timetable != nil:
			c.hops, t.period = f.Hops(), f.Timetable.Period
			for hop, starts := range f.Timetable.Starts {
				for _, start := range starts {
					t.cells = append(t.cells, cell{start, f.Timetable.Length, int32(base + i), int32(hop)})
				}
			}
		case f.Transaction > 0:
			polled = append(polled, base+i)
		case f.Guaranteed:
			c.free, c.transit = true, f.Delay.Value
		}
		p.carriers = append(p.carriers, c)
		p.settle = max(p.settle, f.Delay.Value)
	}
	if t.cells != nil {
		slices.SortStableFunc(t.cells, func(a, b cell) int { return cmp.Compare(a.start, b.start) })
		p.tables = append(p.tables, t)
	}
	if polled != nil {
		p.polls = append(p.polls, polled)
	}
	if a.Contention != nil {
		p.caps = append(p.caps, contention{a.Contention, base})
		p.settle = max(p.settle, 32*a.Contention.Interval)
	}
}

func (p *plant) addFunction(f *sfrt.Function) {
	fn := function{Function: f, onward: make([]span, len(f.Links)), gap: max(f.Timeline.Time/4, p.epoch/256, 1)}
	from := map[*models.Device]span{}
	for i, l := range slices.Backward(f.Links) {
		from[l.From] = span{i, from[l.From].count + 1}
	}
	for i, l := range f.Links {
		fn.onward[i] = from[l.To]
	}
	for _, d := range f.Devices {
		if d.Role == models.RoleInput {
			fn.starts = append(fn.starts, from[d])
		}
	}
	p.functions = append(p.functions, fn)
}

func (p *plant) assumptions() []string {
	list := []string{
		"A simulation shows what is likely, and bounds nothing: the worst case may never come up in it.",
		"Every device and wire takes its full time, with no margin.",
		fmt.Sprintf("Free-running devices and networks get new random phases every %s.", p.epoch),
	}
	if len(p.functions) > 0 {
		list = append(list, "Each change at a sensor follows one random path, and is timed to the end of the output's work, without stop_time.",
			"Once a reaction has lost more than c4 frames on a link and that link's timer has run out, its receiver acts at once.")
	}
	var bounded []string
	for _, c := range p.carriers {
		if c.free && c.flow != nil {
			bounded = append(bounded, c.flow.Name)
		}
	}
	if bounded != nil {
		list = append(list, "These have no table to run, so each of their frames takes the worst delay: "+words.And(words.Quoted(bounded))+".")
	}
	if p.caps != nil {
		list = append(list, "In the CAP all nodes hear each other, frames that overlap are lost, sporadic frames come at random, and background flows always have one to send.")
	}
	return list
}

package sfrt

import (
	"math"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// The timeline's budgets count crossings of a link, weighted by their work. What one function
// spends beyond its own share comes out of a reserve that all have in common.
const (
	ownSteps     = 20_000
	reserveSteps = 30_000_000
)

// timelineSearch finds the exact longest reaction, without listing paths or instants.
//
// Every stage keeps the order of what goes through it, so of all the instants that lead to one
// cell the worst is the one that just misses the cell before. A path therefore meets each network
// in one of finitely many ways, and all that its future depends on is its clocks. The search goes
// through the devices in order, and keeps at each the longest way to each reading of the clocks.
type timelineSearch struct {
	*model
	reserve int
	// worstMiss remembers, for a link with a table, the first cell that it costs most to miss.
	worstMiss map[*Entity]models.Time

	// The rest belongs to the function at hand.
	allowed faults
	rank    []int // by device: its place in the function
	// arrived is by device: the ways to its end, without and with a fault on them.
	arrived [][2]frontier
	// lastUse is the rank of the last sender on each network with a table.
	lastUse map[*models.Network]int
	steps   int
	exact   bool
}

// reach is one way to some point.
type reach struct {
	// time includes what faults have added, if the search allows for any.
	time   models.Time
	clocks clocks
	trail  *trail
}

// trail is the last link of a way, and when on its network's clock the frame was ready.
type trail struct {
	before          *trail
	link            *Entity
	ready, earliest models.Time
}

func newTimelineSearch(m *model) *timelineSearch {
	return &timelineSearch{model: m, reserve: reserveSteps, worstMiss: map[*Entity]models.Time{},
		rank: make([]int, len(m.devices)), arrived: make([][2]frontier, len(m.devices))}
}

// longest is a function's timeline, or with faults allowed, the path whose timeline and Delta are
// longest together. Where the budget runs out, each link is taken at its own worst.
func (s *timelineSearch) longest(fn *models.Function, allowed faults) Timeline {
	s.allowed, s.exact, s.lastUse = allowed, true, nil
	for i, d := range fn.Devices {
		s.rank[d.Index] = i
	}
	for _, l := range fn.Links {
		if s.links[l.Index].timetable() != nil {
			if s.lastUse == nil {
				s.lastUse = map[*models.Network]int{}
			}
			s.lastUse[l.Flow.Network] = s.rank[l.From.Index]
		}
	}
	s.steps = ownSteps + 100*len(fn.Links) + s.reserve
	end, finished := s.run(fn)
	s.reserve = min(s.reserve, max(s.steps, 0))
	if !finished {
		s.exact, s.lastUse, s.steps = false, nil, math.MaxInt
		end, _ = s.run(fn)
	}
	return s.witness(end)
}

func (s *timelineSearch) run(fn *models.Function) (end reach, finished bool) {
	for _, d := range fn.Devices {
		s.arrived[d.Index] = [2]frontier{}
	}
	end.time = -1
	for links := fn.Links; len(links) > 0; {
		sender := s.devices[links[0].From.Index]
		ways := s.arrived[sender.Device.Index]
		if s.arrived[sender.Device.Index] = ([2]frontier{}); sender.Role == models.RoleInput {
			ways[0].ways = []reach{{time: sender.passes()}}
			if s.allowed != noFault {
				ways[1].ways = []reach{{time: sender.passes().Plus(sender.Delta)}}
			}
		}
		for ; len(links) > 0 && links[0].From == sender.Device; links = links[1:] {
			for faulty := range ways {
				s.follow(s.links[links[0].Index], &ways[faulty], faulty, &end)
			}
			if s.steps < 0 {
				return end, false
			}
		}
	}
	return end, true
}

// follow takes a sender's ways over a link and through its receiver.
func (s *timelineSearch) follow(link *Entity, from *frontier, faulty int, end *reach) {
	if len(from.ways) == 0 || s.allowed == allFaults && faulty == 0 {
		return
	}
	to := s.devices[link.Link.To.Index]
	next := math.MaxInt
	if to.Role == models.RoleHost {
		next = s.rank[to.Device.Index]
	}
	neededLater := func(n *models.Network) bool { last, used := s.lastUse[n]; return used && last >= next }
	settle := func(way reach, faulty int, last trail) {
		if to.Role == models.RoleHost {
			s.arrived[to.Device.Index][faulty].add(way, &last)
		} else if way.time > end.time {
			*end = reach{time: way.time, trail: new(last)}
		}
	}
	s.cross(link, from, next, neededLater, func(way reach, ready, earliest, takes models.Time) {
		takes = takes.Plus(to.passes())
		way.time = way.time.Plus(takes)
		way.clocks.keep(neededLater)
		way.clocks.advance(takes)
		last := trail{way.trail, link, ready, earliest}
		if s.allowed == allFaults {
			way.time = way.time.Plus(link.Delta).Plus(to.Delta)
		}
		settle(way, faulty, last)
		if s.allowed == oneFault && faulty == 0 {
			way.time = way.time.Plus(max(link.Delta, to.Delta))
			settle(way, 1, last)
		}
	})
}

// cross calls emit for each way over the link that could be the longest. The way's clocks still
// read the instant at which the frame was ready.
func (s *timelineSearch) cross(link *Entity, from *frontier, next int, neededLater func(*models.Network) bool,
	emit func(way reach, ready, earliest, takes models.Time)) {
	table := link.timetable()
	var network *models.Network
	if table != nil {
		network = link.Flow.Network
	}
	v := from.view(network, next, neededLater, &s.steps)
	if table == nil {
		s.steps -= len(v.strangers)
		for _, way := range v.strangers {
			emit(way, 0, 0, link.passes())
		}
		return
	}
	losses := link.Link.Factors.C4
	send := func(way reach, ready, earliest models.Time) {
		s.steps -= 4 + (len(table.Starts)-1)*(losses+1)
		if i := way.clocks.find(network); i >= 0 {
			way.clocks.onTime = way.clocks.list[i].onTime
		}
		emit(way, ready, earliest, deliver(table, earliest, losses, nil)-ready)
	}
	misses := table.Starts[0]
	if len(v.strangers) > 0 && !neededLater(network) {
		misses = []models.Time{s.costliestMiss(link)}
	}
	for _, way := range v.strangers {
		for _, missed := range misses {
			if s.steps < 0 {
				return
			}
			met := way
			if met.clocks.meet(network, table.Period, missed) < 0 && neededLater(network) {
				s.exact = false
			}
			send(met, missed, missed+1)
		}
	}
	for way := range v.candidates(table) {
		if s.steps < 0 {
			return
		}
		i := way.clocks.find(network)
		send(way, way.clocks.list[i].phase, way.clocks.earliest(i))
	}
}

func (s *timelineSearch) costliestMiss(link *Entity) models.Time {
	missed, known := s.worstMiss[link]
	if !known {
		table := link.timetable()
		var worst models.Time
		for _, start := range table.Starts[0] {
			if takes := deliver(table, start+1, link.Link.Factors.C4, nil) - start; takes > worst {
				worst, missed = takes, start
			}
		}
		s.worstMiss[link] = missed
	}
	return missed
}

// deliver is the latest that a frame arrives which can take no cell before some time, with the
// losses on the hops where they cost most. If lost is not nil, it is filled with each hop's share.
func deliver(t *schedule.Timetable, earliest models.Time, losses int, lost []int) models.Time {
	if len(t.Starts) == 1 {
		if lost != nil {
			lost[0] = losses
		}
		return t.Start(0, t.Next(0, earliest)+losses) + t.Length
	}
	// at[n] is the latest that the frame is through the hops so far, with n losses on them.
	at := make([]models.Time, losses+1)
	for n := range at {
		at[n] = earliest
	}
	var lostHere []bool
	for hop := range t.Starts {
		cell := math.MinInt
		for n := range at {
			next := t.Next(hop, at[n])
			if lost != nil {
				lostHere = append(lostHere, cell+1 > next)
			}
			cell = max(next, cell+1)
			at[n] = t.Start(hop, cell) + t.Length
		}
	}
	for hop, n := len(lost)-1, losses; hop >= 0; hop-- {
		for ; lostHere[hop*len(at)+n]; n-- {
			lost[hop]++
		}
	}
	return at[losses]
}

func (e *Entity) timetable() *schedule.Timetable {
	if e.Flow == nil {
		return nil
	}
	return e.Flow.Timetable
}

// passes is the longest that a change takes through a device, or a link with no table.
func (e *Entity) passes() models.Time {
	switch {
	case e.Link != nil:
		transit, perLoss := e.transit()
		return transit.Plus(perLoss.Times(e.Link.Factors.C4))
	case e.Device.Parts == nil || e.Device.Parts.OnEvent:
		return e.Work
	}
	return e.Wait.Plus(e.Work)
}

// transit is what a link with no table takes, and what each loss adds.
func (e *Entity) transit() (transit, perLoss models.Time) {
	switch {
	case e.Flow != nil:
		return e.WCDT.Value, e.Interval.Plus(e.Flow.Timeout)
	case e.Link.Latency != nil:
		return *e.Link.Latency, e.Interval
	}
	return e.WCDT.Value, e.Interval
}

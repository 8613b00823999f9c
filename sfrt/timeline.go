package sfrt

import (
	"iter"
	"math"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

// The timeline's budgets count crossings of a link, weighted by their work. What one function
// spends beyond its own share comes out of a reserve that all have in common.
const (
	ownSteps     = 20_000
	reserveSteps = 30_000_000
	// phaseSteps is what all functions together may spend on the phases of a second network.
	phaseSteps = 1_000_000
)

// timelineSearch finds the exact longest reaction, without listing paths or instants.
//
// Every stage keeps the order of what goes through it, so of all the instants that lead to one
// cell the worst is the one that just misses the cell before. A path therefore meets each network
// in one of finitely many ways, and all that its future depends on is its clocks. The search goes
// through the devices in order, and keeps at each the longest way to each reading of the clocks.
//
// That holds while visits nest, as in the networks A, B, B, A. Where they alternate, as in A, B,
// A, B, it can be worse to meet B early and miss its cell the second time. The search then forgets
// B on the return to A, which gives an upper bound; for two networks it goes on to try every phase
// of B that makes a difference.
type timelineSearch struct {
	*model
	reserve, forPhases int
	// worstMiss remembers, for a link with a table, the first cell that it costs most to miss.
	worstMiss map[*Entity]models.Time

	// The rest belongs to the function at hand.
	allowed faults
	rank    []int // by device: its place in the function
	// arrived is by device: the ways to its end, without and with a fault on them.
	arrived [][2]frontier
	// lastUse is the rank of the last sender on each network with a table.
	lastUse map[*models.Network]int
	// grain, unless it is 0, is the step in which the phases of a second network are tried.
	grain models.Time
	steps int
	exact bool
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
	return &timelineSearch{model: m, reserve: reserveSteps, forPhases: phaseSteps, worstMiss: map[*Entity]models.Time{},
		rank: make([]int, len(m.devices)), arrived: make([][2]frontier, len(m.devices))}
}

// longest is a function's timeline, or with faults allowed, the path whose timeline and Delta are
// longest together. Where the budget runs out, each link is taken at its own worst.
func (s *timelineSearch) longest(fn *models.Function, allowed faults) Timeline {
	s.allowed, s.exact, s.lastUse, s.grain = allowed, true, nil, 0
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
	if finished && !s.exact && len(s.lastUse) == 2 && s.forPhases > 0 {
		s.grain, s.steps = s.commonGrain(fn), s.forPhases
		if exactEnd, done := s.run(fn); done {
			end, s.exact = exactEnd, true
		}
		s.forPhases = s.steps
	}
	if !finished {
		s.exact, s.lastUse, s.grain, s.steps = false, nil, 0, math.MaxInt
		end, _ = s.run(fn)
	}
	return s.witness(end)
}

// commonGrain divides every time on a function's paths. Between two of its multiples, the phase
// of a network makes no difference to which cells are caught.
func (s *timelineSearch) commonGrain(fn *models.Function) (grain models.Time) {
	for _, l := range fn.Links {
		link := s.links[l.Index]
		if l.To.Role == models.RoleHost {
			grain = exact.GCD(grain, s.devices[l.To.Index].passes())
		}
		table := link.timetable()
		if table == nil {
			grain = exact.GCD(grain, link.passes())
			continue
		}
		grain = exact.GCD(grain, exact.GCD(table.Period, table.Length))
		for _, start := range slices.Concat(table.Starts...) {
			grain = exact.GCD(grain, start)
		}
	}
	return grain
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
	send := func(way reach, ready, earliest models.Time) bool {
		emit(way, ready, earliest, deliver(table, earliest, losses, nil)-ready)
		s.steps -= 4 + (len(table.Starts)-1)*(losses+1)
		return s.steps >= 0
	}
	for _, way := range v.strangers {
		for missed := range s.phases(link, way.clocks.count > 0, neededLater(network)) {
			met := way
			if !met.clocks.meet(network, table.Period, missed) && neededLater(network) {
				s.exact = false
			}
			if !send(met, missed, missed+1) {
				return
			}
		}
	}
	for _, way := range v.candidates(table) {
		i := way.clocks.find(network)
		own := way.clocks.list[i]
		if s.returnTo(&way.clocks, i, neededLater); !send(way, own.phase, own.earliest()) {
			return
		}
	}
}

// phases yields the readings of a link's clock, each a hair before the instant, that a path must
// try where it first meets that network.
func (s *timelineSearch) phases(link *Entity, amongOthers, neededLater bool) iter.Seq[models.Time] {
	return func(yield func(models.Time) bool) {
		switch table := link.timetable(); {
		case !neededLater:
			yield(s.costliestMiss(link))
		case s.grain > 0 && amongOthers && table.Period/s.grain > phaseSteps:
			s.steps = -1
		case s.grain > 0 && amongOthers:
			for phase := models.Time(0); phase < table.Period && yield(phase); {
				phase += s.grain
			}
		default:
			slices.Values(table.Starts[0])(yield)
		}
	}
}

// returnTo puts a way back on one of its clocks. Each clock that it met later runs a hair ahead.
func (s *timelineSearch) returnTo(c *clocks, i int, neededLater func(*models.Network) bool) {
	c.list[i].late = false
	for later := c.count - 1; later > i; later-- {
		if c.list[later].late = true; s.grain == 0 {
			s.exact = s.exact && !neededLater(c.list[later].network)
			c.list[later], c.count = clock{}, later
		}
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

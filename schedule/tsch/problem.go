package tsch

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sfrt/sfrt/models"
)

// problem is a slotframe to fill, in whole slots and numbered nodes.
type problem struct {
	network *models.Network
	frame   models.TSCH // with the cells that are kept
	slots   int
	names   []string // of nodes
	flows   []*flow
	board   *board
	random  *rand.Rand
	// cursor is where the search for a flow's first cell starts.
	cursor int
	// steps is what is left of the budget. Every stage of the search draws on it.
	steps int
}

const unlimited = math.MaxInt32

type flow struct {
	*models.Flow
	route []int
	// period and deadline are in slots, the deadline for a frame ready on a slot boundary.
	period, deadline int
	// need is the fewest cells that each hop can do with.
	need int
	kept bool
	// cells has the ascending slots of each hop; it is nil until the flow is placed.
	cells [][]int
}

func newProblem(n *models.Network, o Options) *problem {
	p := &problem{network: n, frame: *n.TSCH, random: rand.New(rand.NewPCG(1, 1))}
	p.frame.Cells = nil
	nodes := map[string]int{}
	all := make([]flow, len(n.Flows))
	for i, f := range n.Flows {
		all[i] = flow{Flow: f, route: make([]int, len(f.Route)), period: unlimited, deadline: unlimited}
		planned := &all[i]
		for j, name := range f.Route {
			if _, known := nodes[name]; !known {
				nodes[name] = len(p.names)
				p.names = append(p.names, name)
			}
			planned.route[j] = nodes[name]
		}
		if f.Period != nil {
			planned.period = p.inSlots(*f.Period)
		}
		if f.Deadline != nil {
			planned.deadline = p.deadlineInSlots(*f.Deadline)
		}
		if target, set := o.Targets[f]; set {
			planned.deadline = min(planned.deadline, p.deadlineInSlots(target))
		}
		p.flows = append(p.flows, planned)
	}
	if o.Keep {
		p.frame.Cells = n.TSCH.Cells
		for _, c := range p.frame.Cells {
			f := p.flows[c.Flow.Index]
			if !f.kept {
				f.kept, f.cells = true, make([][]int, f.Hops())
			}
			f.cells[c.Hop-1] = append(f.cells[c.Hop-1], c.Slot)
		}
	}
	return p
}

func (p *problem) inSlots(t models.Time) int { return int(min(t/p.frame.SlotLength, unlimited)) }

func (p *problem) deadlineInSlots(t models.Time) int {
	if p.network.Aligned {
		return p.inSlots(t)
	}
	return p.inSlots(t) - 1
}

func (p *problem) usable() int { return p.slots - len(p.frame.Reserved) }

func (p *problem) reserved(slot int) bool {
	_, found := slices.BinarySearch(p.frame.Reserved, slot%p.slots)
	return found
}

// free lists the flows that the planner places.
func (p *problem) free() []*flow {
	return slices.DeleteFunc(slices.Clone(p.flows), func(f *flow) bool { return f.kept })
}

// gap is the furthest that two cells of a hop may be apart. A frame that just misses one waits
// for the next, and needs at least a slot for each other hop.
func (f *flow) gap() int { return min(f.period, f.deadline-f.Hops()+1) }

// delay is the worst delay, in slots, of a flow with the given cells.
func (p *problem) delay(cells [][]int) int {
	worst := 0
	for _, missed := range cells[0] {
		at, base := missed, 0
		for _, hop := range cells {
			i := 0
			if len(hop) > 8 {
				i, _ = slices.BinarySearch(hop, at)
			}
			for i < len(hop) && hop[i] <= at {
				i++
			}
			if i == len(hop) {
				i, base = 0, base+p.slots
			}
			at = hop[i]
		}
		worst = max(worst, base+at-missed)
	}
	p.steps -= len(cells) * len(cells[0])
	return worst
}

// timely reports whether the cells meet the flow's period and the given deadline.
func (p *problem) timely(f *flow, cells [][]int, deadline int) bool {
	for _, hop := range cells {
		if len(hop) == 0 {
			return false
		}
		before := hop[len(hop)-1] - p.slots
		for _, slot := range hop {
			if slot-before > f.period {
				return false
			}
			before = slot
		}
	}
	return p.delay(cells) <= deadline
}

// table is the slotframe with the kept cells, and then the new ones on the lowest free channels.
func (p *problem) table() *models.TSCH {
	t := p.frame
	t.Slots = p.slots
	taken := map[[2]int]bool{}
	for _, c := range t.Cells {
		taken[[2]int{c.Slot, c.Channel}] = true
	}
	added := []models.Cell{}
	for _, f := range p.free() {
		for hop, slots := range f.cells {
			for _, slot := range slots {
				added = append(added, models.Cell{Place: p.network.Place, Slot: slot, Flow: f.Flow, Hop: hop + 1})
			}
		}
	}
	slices.SortStableFunc(added, func(a, b models.Cell) int { return cmp.Compare(a.Slot, b.Slot) })
	for i := range added {
		c := &added[i]
		if i > 0 && added[i-1].Slot == c.Slot {
			c.Channel = added[i-1].Channel + 1
		}
		for taken[[2]int{c.Slot, c.Channel}] {
			c.Channel++
		}
	}
	t.Cells = append(append([]models.Cell{}, t.Cells...), added...)
	return &t
}

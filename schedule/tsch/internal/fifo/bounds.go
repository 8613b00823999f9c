package fifo

import (
	"runtime"
	"slices"
	"sync"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

const (
	// The bounds of circular queues count as growing without end if they still rise after so many
	// sweeps, or after so much work: some in any case, and more for each hop of a flow in them.
	maxSweeps        = 100
	circleWork       = 10_000_000
	circleWorkPerHop = 50_000
	// manyQueues is the size from which a network is worth spreading over cores.
	manyQueues = 64
	// maxDelay keeps every product of times far from overflow. A longer delay counts as unbounded.
	maxDelay = 1000 * models.Hour
)

// Bounds are the worst cases of a network on one table.
type Bounds struct {
	// Work is about how many frames and cells were looked at.
	Work int

	network *Network
	queues  []*queueBounds
	// fresh marks the queues whose bounds are not those of the earlier table.
	fresh []bool
	room  scratch
}

// queueBounds never change once they are made, so two tables can share them.
type queueBounds struct {
	cells cells
	// classes is nil where the queue has no bound.
	classes []classBounds
	// unalignedBacklog allows for frames that are released within a slot.
	backlog, unalignedBacklog int
	// output limits the frames that leave the queue.
	output bucket
}

// classBounds tell, for the release of a frame at the start of its route, the slot that takes it
// out of a queue. They do not exist until the sweeps over a circle have reached the class.
type classBounds struct {
	earliest, latest staircase
}

// Bound works out a table, which has the ascending slots of each queue's cells. The table must not
// change afterwards. Where the bounds of a similar table are given, only the difference is worked out.
func (n *Network) Bound(table [][]int, earlier *Bounds) *Bounds {
	b := &Bounds{network: n, queues: make([]*queueBounds, len(n.Queues)), fresh: make([]bool, len(n.Queues))}
	if earlier != nil {
		copy(b.queues, earlier.queues)
		b.room = earlier.room
	}
	b.Work = len(n.Queues)
	differs := func(q *Queue) bool {
		return earlier == nil || !slices.Equal(table[q.Index], earlier.queues[q.Index].cells.slots) || b.hasFreshInput(q)
	}
	if earlier == nil && len(n.ordered) >= manyQueues {
		b.renewOnAllCores(table)
	} else {
		for _, q := range n.ordered {
			if differs(q) {
				b.renew(q, table)
			}
		}
	}
	if slices.ContainsFunc(n.circular, differs) {
		b.settleCircles(table)
	}
	return b
}

// renew works out a queue that is on no circle.
func (b *Bounds) renew(q *Queue, table [][]int) {
	result := b.boundQueue(q, cells{b.network.Slots, table[q.Index]})
	if result.classes != nil && len(q.feeds) == 1 {
		result.output = b.outputBucket(q, result.cells)
	}
	b.queues[q.Index] = result
	b.fresh[q.Index] = true
}

// renewOnAllCores works out all queues that are on no circle. Each core takes the next in order, and
// waits for those that feed it.
func (b *Bounds) renewOnAllCores(table [][]int) {
	ordered := b.network.ordered
	done := make([]sync.WaitGroup, len(b.queues))
	waiting := make(chan *Queue, len(ordered))
	for _, q := range ordered {
		done[q.Index].Add(1)
		waiting <- q
	}
	close(waiting)
	cores := make([]*Bounds, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for i := range cores {
		cores[i] = &Bounds{network: b.network, queues: b.queues, fresh: b.fresh}
		running.Go(func() {
			for q := range waiting {
				for _, in := range q.inputs {
					done[in.from.Index].Wait()
				}
				cores[i].renew(q, table)
				done[q.Index].Done()
			}
		})
	}
	running.Wait()
	for _, core := range cores {
		b.Work += core.Work
	}
}

func (b *Bounds) hasFreshInput(q *Queue) bool {
	return slices.ContainsFunc(q.inputs, func(in *input) bool { return b.fresh[in.from.Index] })
}

// settleCircles starts the circular queues empty, and raises their bounds until each holds given
// the others. No run can then pass them: the first frame to do so would have met only frames that
// kept to theirs.
func (b *Bounds) settleCircles(table [][]int) {
	n := b.network
	stale := make([]bool, len(n.Queues))
	maxWork := b.Work + circleWork
	for _, q := range n.circular {
		maxWork += circleWorkPerHop * len(q.Visits)
		b.queues[q.Index] = &queueBounds{cells: cells{n.Slots, table[q.Index]}, output: noBucket}
		if len(table[q.Index]) >= q.Need {
			b.queues[q.Index].classes = make([]classBounds, len(q.classes))
		}
		stale[q.Index] = true
	}
	for sweep := 0; slices.Contains(stale, true); sweep++ {
		for _, q := range n.circular {
			old := b.queues[q.Index]
			if !stale[q.Index] {
				continue
			}
			stale[q.Index] = false
			if old.classes == nil {
				continue
			}
			b.queues[q.Index] = b.boundQueue(q, old.cells)
			if !b.queues[q.Index].raiseTo(old) {
				continue
			}
			if sweep >= maxSweeps || b.Work > maxWork {
				b.queues[q.Index].classes = nil
			}
			for _, next := range q.feeds {
				stale[next.Index] = true
			}
		}
	}
}

// raiseTo makes new bounds at least the old ones, and reports whether they are above them.
func (q *queueBounds) raiseTo(old *queueBounds) (rose bool) {
	for i := range q.classes {
		was := old.classes[i].latest
		now := &q.classes[i].latest
		switch {
		case !now.exists():
		case !was.exists():
			rose = true
		default:
			rose = rose || !was.covers(*now)
			*now = now.orLater(was)
		}
	}
	return rose || q.classes == nil
}

// of is the bounds of a class whose queue has some.
func (b *Bounds) of(c *class) classBounds { return b.queues[c.queue.Index].classes[c.index] }

// Bounded reports whether a queue keeps up with its frames, and so do all that feed it.
func (b *Bounds) Bounded(q *Queue) bool { return b.queues[q.Index].classes != nil }

// Backlog is the most frames that a bounded queue holds, the one on the air included. With aligned,
// frames are released on slot boundaries.
func (b *Bounds) Backlog(q *Queue, aligned bool) int {
	if aligned {
		return b.queues[q.Index].backlog
	}
	return b.queues[q.Index].unalignedBacklog
}

// Delay is the most slots from the boundary at which a flow's frame is ready to the end of the slot
// that delivers it, and the boundary within the slotframe that has it. Its last queue must be bounded.
func (b *Bounds) Delay(flow int) (slots, ready int) {
	wait, ready := b.of(b.network.ends[flow]).latest.longestWait()
	return wait + 1, exact.Mod(ready, b.network.Slots)
}

// UpdateGap is the most slots between the deliveries of two frames that a flow releases one
// interval apart. Its last queue must be bounded.
func (b *Bounds) UpdateGap(flow int) int {
	n := b.network
	end := b.of(n.ends[flow])
	interval := int(exact.CeilDiv(n.flows[flow].Interval, n.SlotLength))
	gap := 0
	// The gap grows only where the second frame's latest delivery steps up.
	for i, second := range end.latest.ready {
		gap = max(gap, end.latest.sent[i]-end.earliest.at(second-interval))
	}
	return gap
}

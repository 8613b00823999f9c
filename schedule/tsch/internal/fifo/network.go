// Package fifo bounds delays and backlogs in a TSCH network whose nodes keep one first-in,
// first-out queue for each neighbour.
//
// Time counts in slots. A frame is "ready at t" if the cell that starts at slot boundary t could
// take it. The method is that of busy windows on the exact cells. A window opens at a cell before
// which the queue was empty. Frames then arrive as early as their intervals and the cells upstream
// allow, and each takes all its tries. The latest cell over all windows bounds a frame's departure
// as a function of when it was ready, and these functions are chained along each route.
package fifo

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

// Settings are what all queues of a network have in common.
type Settings struct {
	Slots      int
	SlotLength models.Time
	// Tries is how many cells one frame may take on a hop.
	Tries int
	// Forwarding is the most slots that a relay takes before a frame is in its next queue.
	Forwarding int
}

// Flow is traffic that releases at most one frame in each Interval, at any phase.
type Flow struct {
	Route    []string
	Interval models.Time
}

// Network is the queues of some flows, without their cells.
type Network struct {
	Settings
	// Queues are in the order in which the flows first visit them.
	Queues []*Queue
	// Routes has each flow's queues, hop by hop.
	Routes [][]*Queue

	flows []Flow
	// ends has each flow's class in the last queue of its route.
	ends []*class
	// ordered lists queues after all that feed them. The rest are circular: they lie on or
	// behind a circle of queues that feed each other.
	ordered, circular []*Queue
}

// Queue is what one node holds for one neighbour.
type Queue struct {
	Index    int
	From, To string
	// Visits are the hops of flows that pass through it.
	Visits []Visit
	// Need is the fewest cells in a slotframe that keep up with its frames. It is Endless where a
	// flow has no interval.
	Need int

	classes []*class
	// local is the class of the flows that start here, or nil.
	local  *class
	inputs []*input
	feeds  []*Queue
}

// Endless is more cells than any slotframe has.
const Endless = math.MaxInt32

// Visit is one hop of a flow. Both count from 0.
type Visit struct {
	Flow, Hop int
}

// class is the flows in a queue that came by the same route. Their frames keep the order of their
// release, so they share one bound.
type class struct {
	queue  *Queue
	index  int    // in queue.classes
	before *class // in the queue before; nil where the flows start here
	rates  []rate
	flows  int
}

// rate is so many flows with one interval.
type rate struct {
	interval models.Time
	flows    int
}

// input is the classes that reach a queue from one other queue.
type input struct {
	from    *Queue
	classes []*class
}

// New finds the queues of the flows.
func New(s Settings, flows []Flow) *Network {
	n := &Network{Settings: s, flows: flows, Routes: make([][]*Queue, len(flows)), ends: make([]*class, len(flows))}
	b := builder{Network: n, queues: map[[2]string]*Queue{}, classes: map[classKey]*class{}, inputs: map[[2]*Queue]*input{}}
	for i, f := range flows {
		n.Routes[i] = make([]*Queue, len(f.Route)-1)
		var c *class
		for hop := range n.Routes[i] {
			q := b.queue(f.Route[hop], f.Route[hop+1])
			q.Visits = append(q.Visits, Visit{i, hop})
			n.Routes[i][hop] = q
			c = b.class(q, c)
			c.add(f.Interval)
		}
		n.ends[i] = c
	}
	for _, q := range n.Queues {
		q.Need = n.need(q)
	}
	n.order()
	return n
}

type builder struct {
	*Network
	queues  map[[2]string]*Queue
	classes map[classKey]*class
	inputs  map[[2]*Queue]*input
}

type classKey struct {
	queue  *Queue
	before *class
}

func (b builder) queue(from, to string) *Queue {
	q := b.queues[[2]string{from, to}]
	if q == nil {
		q = &Queue{Index: len(b.Queues), From: from, To: to}
		b.queues[[2]string{from, to}] = q
		b.Queues = append(b.Queues, q)
	}
	return q
}

func (b builder) class(q *Queue, before *class) *class {
	c := b.classes[classKey{q, before}]
	if c != nil {
		return c
	}
	c = &class{queue: q, index: len(q.classes), before: before}
	b.classes[classKey{q, before}] = c
	q.classes = append(q.classes, c)
	if before == nil {
		q.local = c
		return c
	}
	in := b.inputs[[2]*Queue{before.queue, q}]
	if in == nil {
		in = &input{from: before.queue}
		b.inputs[[2]*Queue{before.queue, q}] = in
		q.inputs = append(q.inputs, in)
		in.from.feeds = append(in.from.feeds, q)
	}
	in.classes = append(in.classes, c)
	return c
}

// add counts one more flow. Looking only at the last few rates keeps this linear, and a rate that
// is listed twice does no harm.
func (c *class) add(interval models.Time) {
	const lookBack = 8
	c.flows++
	for i := max(len(c.rates)-lookBack, 0); i < len(c.rates); i++ {
		if c.rates[i].interval == interval {
			c.rates[i].flows++
			return
		}
	}
	c.rates = append(c.rates, rate{interval, 1})
}

// need is the sum of tries x slotframe / interval over a queue's flows, rounded up.
func (n *Network) need(q *Queue) int {
	span := n.SlotLength.Times(n.Slots * n.Tries)
	var cells uint64
	var rest *exact.Sum
	for _, c := range q.classes {
		for _, r := range c.rates {
			if r.interval == 0 || span/r.interval >= Endless {
				return Endless
			}
			high, low := bits.Mul64(uint64(span), uint64(r.flows))
			whole, part := bits.Div64(high, low, uint64(r.interval))
			cells += whole
			if part > 0 {
				rest = cmp.Or(rest, &exact.Sum{})
				rest.Add(int64(part), int64(r.interval))
			}
		}
	}
	if rest != nil {
		cells += uint64(rest.Ceil())
	}
	return int(min(cells, Endless))
}

// order sorts the queues into ordered and circular.
func (n *Network) order() {
	waiting := make([]int, len(n.Queues)) // for how many of its inputs each still waits
	for _, q := range n.Queues {
		waiting[q.Index] = len(q.inputs)
		if len(q.inputs) == 0 {
			n.ordered = append(n.ordered, q)
		}
	}
	for i := 0; i < len(n.ordered); i++ {
		for _, next := range n.ordered[i].feeds {
			waiting[next.Index]--
			if waiting[next.Index] == 0 {
				n.ordered = append(n.ordered, next)
			}
		}
	}
	// The rest follow their inputs as far as the circles allow, so that few sweeps over them are needed.
	var visit func(q *Queue)
	visit = func(q *Queue) {
		if waiting[q.Index] == 0 {
			return
		}
		waiting[q.Index] = 0
		for _, in := range q.inputs {
			visit(in.from)
		}
		n.circular = append(n.circular, q)
	}
	for _, q := range n.Queues {
		visit(q)
	}
}

// transit is the slots from the start of the cell that brings a frame until it is ready at the latest.
func (n *Network) transit() int { return 1 + n.Forwarding }

// release is how many slots after a flow's first frame its frame number i is ready at the earliest.
func (n *Network) release(r rate, i int) int { return int(r.interval.Times(i) / n.SlotLength) }

// releasesIn is the most frames of one flow that become ready within so many slots.
func (n *Network) releasesIn(r rate, slots int) int {
	return int(exact.CeilDiv(n.SlotLength.Times(max(slots, 0)), r.interval))
}

// framesIn is the most frames that the flows of some classes release within so many slots.
func (n *Network) framesIn(slots int, classes ...*class) int {
	frames := 0
	for _, c := range classes {
		for _, r := range c.rates {
			frames += r.flows * n.releasesIn(r, slots)
		}
	}
	return frames
}

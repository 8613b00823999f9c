package simulate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sfrt/sfrt/models"
)

const never = models.Time(math.MinInt64)

// channel is a carrier during one epoch.
type channel struct {
	*carrier
	// Losses are a chain of two states: losing, and the chance of a loss after each.
	losing               bool
	afterGood, afterLoss float64
	held                 []frame       // by hop: what its sender has
	waiting              [][]*reaction // by hop
	// heard is when the receiver's timer was last reset, and newest when its latest data were sent.
	heard, newest models.Time
	stallsSeen    int

	sent, delivered, trips int64
	delay                  tally
}

// frame is the latest value at a node.
type frame struct {
	born models.Time
	// doom is the hop, from 1, on which it will be lost; 0 for none.
	doom int
	// live is false at a relay whose last cell in brought nothing.
	live bool
}

func (c *channel) open(of *carrier, random *rand.Rand) {
	*c = channel{carrier: of, held: make([]frame, of.hops), waiting: make([][]*reaction, of.hops), heard: never, newest: never}
	if l := of.loss; l != nil {
		c.afterGood, c.afterLoss = l.Share/l.Burst/(1-l.Share), 1-1/l.Burst
		c.losing = random.Float64() < l.Share
	}
}

// loses steps the chain of losses by one frame.
func (c *channel) loses(random *rand.Rand) bool {
	if c.loss == nil {
		return false
	}
	chance := c.afterGood
	if c.losing {
		chance = c.afterLoss
	}
	c.losing = random.Float64() < chance
	return c.losing
}

// transmit runs one cell, and reports whether its frame got through.
func (e *epoch) transmit(c *channel, hop int, start, end models.Time) bool {
	f := &c.held[hop]
	if hop == 0 {
		if *f = (frame{born: start, live: true}); c.loses(e.random) {
			f.doom = 1 + e.random.IntN(c.hops)
		}
		if e.counts(start) {
			c.sent++
		}
	}
	through, last := f.doom != hop+1, hop == c.hops-1
	switch {
	case !through:
		if f.doom = 0; !last {
			c.held[hop+1].live, c.held[hop+1].doom = false, 0
		}
	case !last:
		c.held[hop+1] = *f
	case f.live:
		e.receive(c, f.born, end)
	}
	if len(c.waiting[hop]) > 0 {
		c.waiting[hop] = slices.DeleteFunc(c.waiting[hop], func(r *reaction) bool { return e.carry(c, hop, r, start, end, through) })
	}
	return through
}

// receive resets the receiver's timer, and counts data that it has not had before.
func (e *epoch) receive(c *channel, born, at models.Time) {
	e.watch(c, at)
	if c.heard = at; born == c.newest {
		return
	}
	if e.counts(born) {
		c.delivered++
		if c.newest != never {
			// It brings every change since the frame before, and those fall evenly over that time.
			since := float64(born - c.newest)
			c.delay.add(since/2+float64(at-born), since)
		}
	}
	c.newest = born
}

// watch counts a trip if the link's timer has run out before the given time.
func (e *epoch) watch(c *channel, now models.Time) {
	if c.link == nil || c.heard == never {
		return
	}
	if expiry := e.expiry(c); expiry < now && e.counts(expiry) {
		c.trips++
	}
}

// enter puts a reaction on its link. One with no table sends it at once, in the state that its
// latest frame met.
func (e *epoch) enter(r *reaction, at models.Time) {
	c := &e.channels[e.carrierOf[e.functions[r.function].Links[r.link].Index]]
	r.waitsAt, r.ready = c, at
	if !c.free || !e.carry(c, 0, r, at, at+c.transit, !c.losing) {
		c.waiting[0] = append(c.waiting[0], r)
	}
}

// carry offers a cell to a reaction that waits at a hop, and reports whether it has left that hop.
func (e *epoch) carry(c *channel, hop int, r *reaction, start, end models.Time, through bool) bool {
	switch {
	case r.waitsAt != c:
		return true
	case r.ready > start:
		return false
	case !through:
		if r.losses++; r.losses > c.link.Link.Factors.C4 {
			r.tolerated = false
			e.agenda.Push(event{at: max(end, e.expiry(c)), kind: timerRunsOut, index: e.carrierOf[c.link.Link.Index], reaction: r})
		}
		return false
	case hop < c.hops-1:
		r.ready = end
		c.waiting[hop+1] = append(c.waiting[hop+1], r)
	default:
		e.send(r, e.functions[r.function].onward[r.link], e.process(e.devices[c.link.Link.To.Index], end))
	}
	return true
}

func (e *epoch) expiry(c *channel) models.Time { return max(c.heard, 0).Plus(c.link.Timer.Time) }

// takeOver lets the receiver act on its watchdog in place of data that have not come.
func (e *epoch) takeOver(r *reaction, c *channel, at models.Time) {
	if r.waitsAt == c && e.expiry(c) <= at {
		e.send(r, e.functions[r.function].onward[r.link], at+e.devices[c.link.Link.To.Index].Work)
	}
}

package sfrt

import "github.com/sfrt/sfrt/models"

// mostClocks is how many networks' phases a path remembers at once. To forget one is safe, since
// the path then meets that network at its worst, but no longer exact.
const mostClocks = 4

// clocks is where the present instant lies in the tables of the networks that a path has used and
// may use again, in the order in which it met them.
type clocks struct {
	list  [mostClocks]clock
	count int
}

type clock struct {
	network       *models.Network
	period, phase models.Time
	// late says that the instant is a hair after the phase, so a cell that starts then is missed.
	late bool
}

// earliest is the first start of a cell that can be caught.
func (c clock) earliest() models.Time {
	if c.late {
		return c.phase + 1
	}
	return c.phase
}

func (c *clocks) find(n *models.Network) int {
	for i := range c.count {
		if c.list[i].network == n {
			return i
		}
	}
	return -1
}

func (c *clocks) advance(by models.Time) {
	for i := range c.count {
		k := &c.list[i]
		k.phase = (k.phase + by%k.period) % k.period
	}
}

// meet adds a network's clock, and reports whether there was room.
func (c *clocks) meet(n *models.Network, period, phase models.Time) bool {
	if c.count == mostClocks {
		return false
	}
	c.list[c.count] = clock{network: n, period: period, phase: phase}
	c.count++
	return true
}

// keep forgets the clocks that are not needed.
func (c *clocks) keep(needed func(*models.Network) bool) {
	var kept clocks
	for _, k := range c.list[:c.count] {
		if needed(k.network) {
			kept.list[kept.count] = k
			kept.count++
		}
	}
	*c = kept
}

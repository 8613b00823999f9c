package sfrt

import "github.com/sfrt/sfrt/models"

// mostClocks is how many networks' phases a path remembers at once. To forget one is safe, since
// the path then meets that network at its worst, but no longer exact.
const mostClocks = 4

// clocks is where the present instant lies in the tables of the networks that a path has used and
// may use again.
//
// A path meets a new network a hair too late for a cell, so that network's clock runs a hair ahead
// of all those that the instant was on. That decides whether a cell which starts "now" is caught.
type clocks struct {
	list  [mostClocks]clock
	count uint8
	// onTime has a bit for each clock on which a cell that starts now is still caught.
	onTime uint8
}

type clock struct {
	network       *models.Network
	period, phase models.Time
	// onTime is what clocks.onTime becomes at the end of one of this network's cells.
	onTime uint8
}

func (c *clocks) find(n *models.Network) int {
	for i := range int(c.count) {
		if c.list[i].network == n {
			return i
		}
	}
	return -1
}

// earliest is the first start of a cell that can be caught on clock i.
func (c *clocks) earliest(i int) models.Time {
	return c.list[i].phase + models.Time(^c.onTime>>i&1)
}

func (c *clocks) advance(by models.Time) {
	for i := range int(c.count) {
		k := &c.list[i]
		k.phase = (k.phase + by%k.period) % k.period
	}
}

// meet adds a network's clock, and returns its index, or -1 where there is no room.
func (c *clocks) meet(n *models.Network, period, phase models.Time) int {
	if c.count == mostClocks {
		return -1
	}
	c.list[c.count] = clock{n, period, phase, c.onTime | 1<<c.count}
	c.count++
	return int(c.count) - 1
}

// keep forgets the clocks that are not needed.
func (c *clocks) keep(needed func(*models.Network) bool) {
	for i := int(c.count) - 1; i >= 0; i-- {
		if needed(c.list[i].network) {
			continue
		}
		without := func(bits uint8) uint8 { return bits&(1<<i-1) | bits>>(i+1)<<i }
		copy(c.list[i:], c.list[i+1:])
		c.list[mostClocks-1] = clock{}
		c.count--
		c.onTime = without(c.onTime)
		for j := range int(c.count) {
			c.list[j].onTime = without(c.list[j].onTime)
		}
	}
}

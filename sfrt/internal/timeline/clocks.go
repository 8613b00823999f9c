package timeline

import "github.com/sfrt/sfrt/models"

// maxClocks is how many networks' phases a path remembers at once. To forget one is safe, since
// the path then meets that network at its worst, but no longer exact.
const maxClocks = 4

// clocks is where the present instant lies in the tables of the networks that a path has used and
// may use again, in the order in which it met them.
type clocks struct {
	list  [maxClocks]clock
	count int
}

type clock struct {
	network       *models.Network
	period, phase models.Time
	// justAfter says that the instant approaches the phase from above, so a cell that starts at
	// the phase is missed.
	justAfter bool
}

// earliest is the first start of a cell that can be caught.
func (c clock) earliest() models.Time {
	if c.justAfter {
		return c.phase + 1
	}
	return c.phase
}

// find is the place of a network's clock in the list, or -1.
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
	if c.count == maxClocks {
		return false
	}
	c.list[c.count] = clock{network: n, period: period, phase: phase}
	c.count++
	return true
}

// keep forgets the clocks that are not needed.
func (c *clocks) keep(needed need) {
	kept := 0
	for _, k := range c.list[:c.count] {
		if needed.has(k.network) {
			c.list[kept] = k
			kept++
		}
	}
	clear(c.list[kept:c.count])
	c.count = kept
}

// need says which networks' clocks a path must still know.
type need struct {
	// lastUse is, for each network with a table, the rank of the last device that sends on it.
	lastUse map[*models.Network]int
	// rank is that of the device which the path goes on from.
	rank int
	// present is the network that the path is about to cross, or nil.
	present *models.Network
}

func (n need) has(network *models.Network) bool {
	if network == n.present {
		return true
	}
	last, used := n.lastUse[network]
	return used && last >= n.rank
}

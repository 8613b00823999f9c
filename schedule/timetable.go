package schedule

import (
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

// Timetable is when a flow may send, on its network's clock. It repeats for ever in both
// directions: a hop's cell number 0 is its first at or after time 0.
type Timetable struct {
	// Period is the same for all flows of a network.
	Period models.Time
	// Length is that of each cell.
	Length models.Time
	// Forwarding is what a relay needs between the end of the cell that brought a frame and the
	// start of one that can take it on.
	Forwarding models.Time
	// Starts has, for each hop, the starts of its cells in one period: ascending, and at least one.
	Starts [][]models.Time
	// Name says what people call the cell that starts at a time within the period: "slot 2".
	Name func(start models.Time) string
}

// Next is the number of the hop's first cell that starts at or after a time. Hops count from 0.
func (t *Timetable) Next(hop int, at models.Time) int {
	phase := exact.Mod(at, t.Period)
	i, _ := slices.BinarySearch(t.Starts[hop], phase)
	return int((at-phase)/t.Period)*len(t.Starts[hop]) + i
}

// Start is when a hop's cell starts.
func (t *Timetable) Start(hop, cell int) models.Time {
	n := len(t.Starts[hop])
	i := exact.Mod(cell, n)
	return models.Time((cell-i)/n)*t.Period + t.Starts[hop][i]
}

// Deliver is when a frame that is ready for a hop at some time reaches the far end, with no loss.
// At a relay, a frame is ready one Forwarding after it has arrived.
func (t *Timetable) Deliver(hop int, at models.Time) models.Time {
	arrival := at
	for ; hop < len(t.Starts); hop++ {
		arrival = t.Start(hop, t.Next(hop, at)) + t.Length
		at = arrival + t.Forwarding
	}
	return arrival
}

// Gap is the longest time from the start of one of a hop's cells to that of its next, and the
// number of the cell that it follows.
func (t *Timetable) Gap(hop int) (gap models.Time, after int) {
	for cell, start := range t.Starts[hop] {
		if g := t.Start(hop, cell+1) - start; g > gap {
			gap, after = g, cell
		}
	}
	return gap, after
}

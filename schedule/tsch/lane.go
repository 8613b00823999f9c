package tsch

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/models"
)

// lane is planned cells that stand in for each other: those of one hop of a flow, or of one queue.
type lane struct {
	// cell is what each of them is but for its slot and channel.
	cell  models.Cell
	slots []int
}

// emptyFrame is the network's slotframe in another size, with no cells but those that are kept.
func emptyFrame(n *models.Network, slots int, keep bool) *models.TSCH {
	frame := *n.TSCH
	frame.Slots = slots
	if !keep {
		frame.Cells = nil
	}
	return &frame
}

// withLanes is a slotframe with its own cells, and then those of the lanes on the lowest free channels.
func withLanes(frame *models.TSCH, lanes []lane) *models.TSCH {
	type place struct{ slot, channel int }
	taken := map[place]bool{}
	for _, c := range frame.Cells {
		taken[place{c.Slot, c.Channel}] = true
	}
	cells := append([]models.Cell{}, frame.Cells...)
	for _, l := range lanes {
		for _, slot := range l.slots {
			l.cell.Slot = slot
			cells = append(cells, l.cell)
		}
	}
	added := cells[len(frame.Cells):]
	slices.SortStableFunc(added, func(a, b models.Cell) int { return cmp.Compare(a.Slot, b.Slot) })
	for i := range added {
		c := &added[i]
		if i > 0 && added[i-1].Slot == c.Slot {
			c.Channel = added[i-1].Channel + 1
		}
		for taken[place{c.Slot, c.Channel}] {
			c.Channel++
		}
	}
	table := *frame
	table.Cells = cells
	return &table
}

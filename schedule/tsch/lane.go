package tsch

import "github.com/sfrt/sfrt/models"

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
	// next has, for each slot, where its next cell goes in the list, which is in the order of slots.
	next := make([]int, frame.Slots+1)
	next[0] = len(frame.Cells)
	for _, l := range lanes {
		for _, slot := range l.slots {
			next[slot+1]++
		}
	}
	for slot := range frame.Slots {
		next[slot+1] += next[slot]
	}
	table := *frame
	table.Cells = make([]models.Cell, next[frame.Slots])
	copy(table.Cells, frame.Cells)
	for _, l := range lanes {
		for _, slot := range l.slots {
			l.cell.Slot = slot
			table.Cells[next[slot]] = l.cell
			next[slot]++
		}
	}
	assignChannels(frame.Cells, table.Cells[len(frame.Cells):])
	return &table
}

// assignChannels gives cells, which are in the order of their slots, the lowest channels that the kept ones leave.
func assignChannels(kept, added []models.Cell) {
	type place struct{ slot, channel int }
	taken := map[place]bool{}
	for _, c := range kept {
		taken[place{c.Slot, c.Channel}] = true
	}
	for i := range added {
		c := &added[i]
		if i > 0 && added[i-1].Slot == c.Slot {
			c.Channel = added[i-1].Channel + 1
		}
		for taken[place{c.Slot, c.Channel}] {
			c.Channel++
		}
	}
}

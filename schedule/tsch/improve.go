package tsch

import (
	"math/rand/v2"
	"slices"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// Improve varies a feasible table, one cell or slot at a time, for a goal that the planner cannot
// see, such as the order of two flows. It hands each table that [Check] accepts to score, which
// keeps the ones that it likes. Lower scores are better, and 0 or the last try ends the search.
func Improve(start *schedule.Answer, keep bool, tries int, score func(*schedule.Answer) float64) {
	// Most changes to a full table are refused, which costs far less than a score.
	const refusalsPerTry = 8
	n := start.Network
	table := start.Table.(*Table)
	frame := emptyFrame(n, table.Slots, keep)
	lanes := lanesOf(n, table.Cells[len(frame.Cells):])
	random := rand.New(rand.NewPCG(1, 1))
	channels := offsetsUsed(table.Cells)
	current := score(start)
	for work := refusalsPerTry * tries; work > 0 && current > 0 && len(lanes) > 0; work-- {
		// Further channel offsets are taken only once a quarter of the work has not reached the goal.
		if 4*work < 3*refusalsPerTry*tries {
			channels = table.Channels
		}
		varied := vary(lanes, table.Slots, random)
		trial := withLanes(frame, varied)
		if offsetsUsed(trial.Cells) > channels {
			continue
		}
		a := Check(n, trial)
		if a.Verdict != schedule.Feasible {
			continue
		}
		work -= refusalsPerTry - 1
		// A rare step for the worse leaves a table that no single change improves.
		if s := score(a); s <= current || random.IntN(50) == 0 {
			current = s
			lanes = varied
		}
	}
}

// lanesOf sorts planned cells into their lanes, in the order of the flows and their hops.
func lanesOf(n *models.Network, cells []models.Cell) []lane {
	byHop := make([][]lane, len(n.Flows))
	for _, c := range cells {
		if byHop[c.Flow.Index] == nil {
			byHop[c.Flow.Index] = make([]lane, c.Flow.Hops())
		}
		l := &byHop[c.Flow.Index][c.Hop-1]
		l.cell = models.Cell{Place: n.Place, Flow: c.Flow, Hop: c.Hop, ByNodes: c.ByNodes}
		l.slots = append(l.slots, c.Slot)
	}
	return slices.DeleteFunc(slices.Concat(byHop...), func(l lane) bool { return l.slots == nil })
}

// vary is the lanes with one random change, which may well be invalid.
func vary(lanes []lane, size int, random *rand.Rand) []lane {
	lanes = slices.Clone(lanes)
	for i := range lanes {
		lanes[i].slots = slices.Clone(lanes[i].slots)
	}
	l := &lanes[random.IntN(len(lanes))]
	if len(l.slots) == 0 {
		l.slots = []int{random.IntN(size)}
		return lanes
	}
	cell := random.IntN(len(l.slots))
	slot := random.IntN(size)
	switch random.IntN(5) {
	case 0:
		l.slots = append(l.slots, slot)
	case 1:
		l.slots = slices.Delete(l.slots, cell, cell+1)
	case 2:
		l.slots[cell] = slot
	case 3:
		swapSlots(lanes, slot, l.slots[cell])
	default:
		freeSlot(lanes, slot)
		l.slots = append(l.slots, slot)
	}
	return lanes
}

// swapSlots lets two slots change places, with all their cells.
func swapSlots(lanes []lane, a, b int) {
	for _, l := range lanes {
		for i, slot := range l.slots {
			switch slot {
			case a:
				l.slots[i] = b
			case b:
				l.slots[i] = a
			}
		}
	}
}

// freeSlot takes a slot from the lanes that have others.
func freeSlot(lanes []lane, slot int) {
	for i, l := range lanes {
		if len(l.slots) > 1 {
			lanes[i].slots = slices.DeleteFunc(l.slots, func(s int) bool { return s == slot })
		}
	}
}

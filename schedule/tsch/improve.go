package tsch

import (
	"slices"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// Improve varies a feasible table, one cell or slot at a time, for a goal that the planner cannot
// see, such as the order of two flows. It hands each table that [Check] accepts to score, which
// keeps the ones that it likes. Lower scores are better, and 0 or the last try ends the search.
func Improve(start *schedule.Answer, keep bool, tries int, score func(*schedule.Answer) float64) {
	n, table := start.Network, start.Table.(*Table)
	p := newProblem(n, Options{Keep: keep})
	p.slots = table.Slots
	flows := p.free()
	for _, f := range flows {
		f.cells = make([][]int, f.Hops())
	}
	for _, c := range table.Cells {
		if f := p.flows[c.Flow.Index]; !f.kept {
			f.cells[c.Hop-1] = append(f.cells[c.Hop-1], c.Slot)
		}
	}
	current := score(start)
	// Most changes to a full table are refused, which costs far less than a score.
	const refusalsPerTry = 8
	for work := refusalsPerTry * tries; work > 0 && current > 0 && len(flows) > 0; work-- {
		undo := p.vary(flows)
		if t := p.table(); !slices.ContainsFunc(t.Cells, func(c models.Cell) bool { return c.Channel >= t.Channels }) {
			if a := Check(n, t); a.Verdict == schedule.Feasible {
				work -= refusalsPerTry - 1
				// A rare step for the worse leaves a table that no single change improves.
				if s := score(a); s <= current || p.random.IntN(50) == 0 {
					current = s
					continue
				}
			}
		}
		undo()
	}
}

// vary makes one random change, which may well be invalid, and returns the way back.
func (p *problem) vary(flows []*flow) (undo func()) {
	var hops []*[]int
	var before [][]int
	for _, f := range flows {
		for hop := range f.cells {
			hops, before = append(hops, &f.cells[hop]), append(before, f.cells[hop])
			f.cells[hop] = slices.Clone(f.cells[hop])
		}
	}
	hop := hops[p.random.IntN(len(hops))]
	cell, slot := p.random.IntN(len(*hop)), p.random.IntN(p.slots)
	switch p.random.IntN(5) {
	case 4: // take the slot from the hops that can spare it
		for _, h := range hops {
			if len(*h) > 1 {
				*h = slices.DeleteFunc(*h, func(s int) bool { return s == slot })
			}
		}
		fallthrough
	case 0:
		*hop = append(*hop, slot)
	case 1:
		*hop = slices.Delete(*hop, cell, cell+1)
	case 2:
		(*hop)[cell] = slot
	default:
		other := (*hop)[cell]
		for _, h := range hops {
			for i, s := range *h {
				if s == slot || s == other {
					(*h)[i] = slot + other - s
				}
			}
		}
	}
	return func() {
		for i, h := range hops {
			*h = before[i]
		}
	}
}

package tsch

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
)

// construct is the fast pass. Flows that need several cells, or their hops close together, go
// first, tightest first; the rest are packed around them. It reports whether all found room.
func (p *problem) construct() bool {
	p.reset()
	var tight, loose []*flow
	for _, f := range p.free() {
		if f.need > 1 || f.deadline < p.slots+2*f.Hops()-2 {
			tight = append(tight, f)
		} else {
			loose = append(loose, f)
		}
	}
	slices.SortStableFunc(tight, func(a, b *flow) int { return cmp.Compare(a.gap(), b.gap()) })
	for _, f := range tight {
		p.place(f, f.deadline)
	}
	p.pack(loose)
	complete := true
	for _, f := range loose {
		if f.cells != nil {
			p.closeUp(f)
		}
	}
	for _, f := range loose {
		if f.cells != nil && !p.timely(f, f.cells, f.deadline) {
			p.board.addAll(f, f.cells, -1)
			f.cells = nil
		}
	}
	for _, f := range p.free() {
		complete = (f.cells != nil || p.place(f, p.orderly(f))) && complete
	}
	return complete
}

// orderly is the flow's deadline, tightened so that its hops are in order within one slotframe
// where they can be.
func (p *problem) orderly(f *flow) int {
	return min(f.deadline, (exact.CeilDiv(f.Hops(), p.usable())+1)*p.slots-1)
}

// closeUp moves each hop of a flow with one cell a hop towards the next, which shortens its delay.
func (p *problem) closeUp(f *flow) {
	const reach = 256
	for hop := f.Hops() - 2; hop >= 0; hop-- {
		at, next := &f.cells[hop][0], f.cells[hop+1][0]
		for slot := next - 1; slot > max(*at, next-reach); slot-- {
			if p.board.cost(f, hop, slot, 0) == 0 {
				p.board.add(f, hop, *at, -1)
				p.board.add(f, hop, slot, 1)
				*at = slot
			}
		}
	}
}

// place finds free cells for a flow that has none: as few as it can, and among those the ones with
// the least delay. It reports whether it found any.
func (p *problem) place(f *flow, deadline int) bool {
	const mostStarts = 24
	even := exact.CeilDiv(p.slots, f.need) + f.Hops() - 1
	var best [][]int
	bestDelay, starts := 0, 0
	for i, from := 0, p.cursor; i < p.slots && starts < mostStarts && p.steps > 0; i++ {
		start := (from + i) % p.slots
		if p.steps--; p.board.cost(f, 0, start, 0) > 0 {
			continue
		}
		starts++
		var cells [][]int
		if even < deadline && f.need > 1 {
			cells = p.chains(f, start, even)
		}
		if cells == nil || len(cells[0]) > f.need {
			cells = p.chains(f, start, deadline)
		}
		if cells == nil {
			continue
		}
		if delay := p.delay(cells); best == nil || cmp.Or(cmp.Compare(len(cells[0]), len(best[0])), cmp.Compare(delay, bestDelay)) < 0 {
			best, bestDelay, p.cursor = cells, delay, start
		}
		if len(best[0]) == f.need && bestDelay <= even {
			break
		}
	}
	f.cells = best
	p.board.addAll(f, best, 1)
	return best != nil
}

// chains builds a flow's cells as chains of one cell a hop. The first takes each hop's earliest
// free slot from a start on. Each further one takes the latest that still delivers in time a frame
// which just missed the chain before it, until the first chain's next turn does that. Slots count
// on past the end of the slotframe until the cells are returned. It leaves the board as it was.
func (p *problem) chains(f *flow, start, deadline int) [][]int {
	cells := make([][]int, f.Hops())
	take := func(hop, from, to, step int) bool {
		for slot := from; (to-slot)*step >= 0; slot += step {
			if p.steps--; p.board.cost(f, hop, slot%p.slots, 0) == 0 {
				p.board.add(f, hop, slot%p.slots, 1)
				cells[hop] = append(cells[hop], slot)
				return true
			}
		}
		return false
	}
	latest := func(hop int) int { return cells[hop][len(cells[hop])-1] }
	last, ok := f.Hops()-1, true
	for hop, from := 0, start; ok && hop <= last; hop++ {
		if ok = take(hop, from, min(from+p.slots, start+deadline)-1, 1); ok {
			from = latest(hop) + 1
		}
	}
	closed := func() bool {
		for hop := range cells {
			if cells[hop][0]+p.slots-latest(hop) > f.period {
				return false
			}
		}
		return cells[last][0]+p.slots-latest(0) <= deadline
	}
	for ok && !closed() {
		for hop, limit := last, latest(0)+deadline; ok && hop >= 0; hop-- {
			limit = min(limit, latest(hop)+f.period, cells[hop][0]+p.slots-1)
			if ok = take(hop, limit, latest(hop)+1, -1); ok {
				limit = latest(hop) - 1
			}
		}
	}
	for _, slots := range cells {
		for i := range slots {
			slots[i] %= p.slots
		}
		slices.Sort(slots)
	}
	if p.board.addAll(f, cells, -1); !ok {
		return nil
	}
	return cells
}

// tidy improves a table that a search has left: it drops the cells that no flow needs, and puts
// hops in order where there is room.
func (p *problem) tidy() {
	spent := p.steps
	p.steps = shortSteps
	for _, f := range p.free() {
		deadline := min(f.deadline, max(p.orderly(f), p.delay(f.cells)))
		for hop := range f.cells {
			for i := len(f.cells[hop]) - 1; i >= 0 && p.steps > 0; i-- {
				p.drop(f, hop, i, deadline)
			}
		}
	}
	for _, f := range p.free() {
		old := f.cells
		p.board.addAll(f, old, -1)
		if !p.place(f, p.delay(old)-1) || len(f.cells[0]) > f.need {
			p.board.addAll(f, f.cells, -1)
			p.board.addAll(f, old, 1)
			f.cells = old
		}
	}
	p.steps = spent
}

// drop removes a cell if the flow is still in time without it.
func (p *problem) drop(f *flow, hop, i, deadline int) bool {
	if len(f.cells[hop]) <= f.need {
		return false
	}
	slot := f.cells[hop][i]
	if f.cells[hop] = slices.Delete(f.cells[hop], i, i+1); !p.timely(f, f.cells, deadline) {
		f.cells[hop] = slices.Insert(f.cells[hop], i, slot)
		return false
	}
	p.board.add(f, hop, slot, -1)
	return true
}

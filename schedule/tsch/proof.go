package tsch

import (
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
)

// refute works out what each flow needs, and returns the cheap proofs that no table exists,
// together with the utilization that those needs amount to.
func (p *problem) refute() (proofs []models.Diagnostic, load float64) {
	longestBlock := p.longestBlock()
	needs := map[int]int{}
	nodes := make([]int, len(p.names))
	total := 0
	for _, f := range p.flows {
		p.steps -= f.Hops()
		f.need = 1
		if gap := min(f.gap(), p.slots); !f.kept && p.usable() > 0 {
			if proof, found := p.refuteFlow(f, longestBlock); found {
				proofs = append(proofs, proof)
			} else if f.need = needs[gap]; f.need == 0 {
				f.need = p.fewestCells(gap)
				needs[gap] = f.need
			}
		}
		for hop := range f.Hops() {
			cells := f.need
			if f.kept {
				cells = len(f.cells[hop])
			}
			nodes[f.route[hop]] += cells
			nodes[f.route[hop+1]] += cells
			total += cells
		}
	}
	frame := p.frame
	frame.Slots = p.slots
	return append(proofs, p.refuteLoad(nodes, total)...), utilization(&frame, slices.Max(append(nodes, 0)), total)
}

// longestBlock is the longest run of reserved slots, across the end of the slotframe too.
func (p *problem) longestBlock() int {
	longest, run := 0, 0
	reserved := p.frame.Reserved
	for i := range 2 * len(reserved) {
		if run++; i == 0 || reserved[i%len(reserved)] != (reserved[(i-1)%len(reserved)]+1)%p.slots {
			run = 1
		}
		longest = max(longest, run)
	}
	return min(longest, len(reserved))
}

// refuteFlow proves that a flow would be late even with every usable slot to itself.
func (p *problem) refuteFlow(f *flow, longestBlock int) (models.Diagnostic, bool) {
	length := p.frame.SlotLength
	because := ""
	if longestBlock > 0 {
		because = " with the slots that are reserved"
	}
	if f.period <= longestBlock {
		return f.Errorf("period", rule.PeriodMissed, "the period of %s is %s, but%s two cells are at least %s apart somewhere; lengthen it, or shorten or free slots",
			words.Quote(f.Name), *f.Period, because, length.Times(longestBlock+1)), true
	}
	if f.deadline >= f.Hops()*(longestBlock+1) {
		return models.Diagnostic{}, false
	}
	least := f.Hops()
	for _, ready := range p.frame.Reserved {
		if p.reserved(ready + p.slots - 1) {
			continue
		}
		at := ready
		for hops := f.Hops(); hops > 0; at++ {
			if !p.reserved(at) {
				hops--
			}
		}
		p.steps -= at - ready
		least = max(least, at-ready)
	}
	if least <= f.deadline {
		return models.Diagnostic{}, false
	}
	if !p.network.Aligned {
		least++
	}
	return f.Errorf("deadline", rule.DeadlineMissed, "no table meets the deadline of %s: over %s a frame can take %s%s, even with a cell in every slot; lengthen the deadline, or shorten the slots or the route",
		words.Quote(f.Name), words.Count(f.Hops(), "hop"), length.Times(least), because), true
}

// fewestCells is how many cells in usable slots it takes to have none more than gap apart. Some
// cell lies in the first gap slots, and from there the furthest step is always the best.
func (p *problem) fewestCells(gap int) int {
	floor, fewest := exact.CeilDiv(p.slots, gap), p.slots
	for first := 0; first < gap && fewest > floor; first++ {
		if p.reserved(first) {
			continue
		}
		cells := 1
		for at := first; at+gap < first+p.slots; cells++ {
			for at += gap; p.reserved(at); at-- {
				p.steps--
			}
		}
		p.steps -= cells
		fewest = min(fewest, cells)
	}
	return fewest
}

func (p *problem) refuteLoad(nodes []int, total int) (proofs []models.Diagnostic) {
	usable := fmt.Sprintf("%d of the %s can be used", p.usable(), words.Count(p.slots, "slot"))
	mend := `add slots ("sfrt schedule --shortest" finds how many)`
	if slices.ContainsFunc(p.flows, func(f *flow) bool { return f.need > 1 }) {
		mend = "lengthen periods and deadlines, which set how many cells a hop needs, or shorten the slots"
	}
	for node, cells := range nodes {
		if cells > p.usable() {
			proofs = append(proofs, p.network.Errorf("slots", rule.Overloaded, "the node %s needs %s, one a slot, but %s; %s",
				words.Quote(p.names[node]), words.Count(cells, "cell"), usable, mend))
		}
	}
	// A cell takes two nodes.
	if width := min(p.frame.Channels, len(nodes)/2); proofs == nil && total > width*p.usable() {
		proofs = append(proofs, p.network.Errorf("slots", rule.Overloaded, "the flows need %d cells, but %s, and with %s and %d nodes a slot holds %d; add channels, or %s",
			total, usable, words.Count(p.frame.Channels, "channel"), len(nodes), width, mend))
	}
	return proofs
}

package tsch

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/internal/loaded"
)

// Options say what [Plan] may change, and what it must meet besides the flows' own limits.
type Options struct {
	// Keep leaves the network's cells as they are, and places only the flows that have none.
	Keep bool
	// Slots replaces the size of the slotframe, if it is not 0.
	Slots int
	// Shortest takes the fewest slots for which a table is found.
	Shortest bool
	// Targets are worst delays to stay within. They get a shorter search than the flows' own limits.
	Targets map[*models.Flow]models.Time
}

// Budgets count steps, so every machine gives the same answer. A step is about one look at a slot.
const (
	fullSteps  = 200_000_000
	shortSteps = 10_000_000
)

// Plan searches for a table, and answers with what [Check] says of it.
func Plan(n *models.Network, o Options) *schedule.Answer {
	if refusal := loaded.Refusal(n, models.KindTSCH); refusal != nil {
		return refusal
	}
	p := newProblem(n, o)
	p.slots, p.steps = cmp.Or(o.Slots, n.TSCH.Slots), fullSteps
	if o.Targets != nil {
		p.steps = shortSteps
	}
	if o.Keep {
		// A fault in the kept cells is the user's to mend, and would defeat any search.
		kept := Check(n, n.TSCH)
		kept.Findings = slices.DeleteFunc(kept.Findings, p.missesWholeFlow())
		if len(kept.Findings) > 0 || len(p.free()) == 0 && n.TSCH.Cells != nil {
			return kept
		}
	}
	if o.Shortest {
		return p.shortest()
	}
	return p.answer(p.solve())
}

// missesWholeFlow picks out the findings about the flows that are still to be placed.
func (p *problem) missesWholeFlow() func(models.Diagnostic) bool {
	free := map[string]bool{}
	for _, f := range p.free() {
		free[f.Key("")] = true
	}
	return func(d models.Diagnostic) bool { return free[d.Key] }
}

// outcome is a search's result. Without proofs, a search that found nothing is undecided.
type outcome struct {
	found  bool
	proofs []models.Diagnostic
	load   float64
}

// solve goes from the cheapest means to the dearest.
func (p *problem) solve() outcome {
	var o outcome
	if o.proofs, o.load = p.refute(); o.proofs != nil {
		return o
	}
	budget := p.steps
	// within runs a stage on a share of the budget.
	within := func(share int, stage func() bool) bool {
		left := p.steps
		p.steps = min(left, budget/share)
		given := p.steps
		found := stage()
		p.steps = left - (given - p.steps)
		return found
	}
	exhausted := false
	o.found = within(4, p.construct) ||
		within(1000, func() bool { return p.repair(true) }) ||
		p.small() && within(4, func() (found bool) { found, exhausted = p.exhaust(); return found }) ||
		!exhausted && (within(2, func() bool { return p.repair(true) }) || within(1, func() bool { return p.repair(false) }))
	if !o.found && exhausted {
		o.proofs = []models.Diagnostic{p.noTable()}
	}
	return o
}

// noTable is the finding for a complete search that found nothing. It stands at the tightest flow.
func (p *problem) noTable() models.Diagnostic {
	const searched = "a complete search found no table in %s and %s"
	size := []any{words.Count(p.usable(), "usable slot"), words.Count(p.frame.Channels, "channel")}
	f := slices.MinFunc(p.free(), func(a, b *flow) int { return cmp.Compare(a.gap(), b.gap()) })
	switch {
	case f.period < p.slots && f.period == f.gap():
		return f.Errorf("period", rule.PeriodMissed, searched+" that meets every period and deadline; the tightest is the period of %s, so lengthen that, or add channels", append(size, words.Quote(f.Name))...)
	case f.deadline < f.Hops()*p.slots:
		return f.Errorf("deadline", rule.DeadlineMissed, searched+" that meets every period and deadline; the tightest is the deadline of %s, so lengthen that, or add channels", append(size, words.Quote(f.Name))...)
	}
	return p.network.Errorf("slots", rule.Overloaded, searched+": the hops share too many nodes; add slots", size...)
}

func (p *problem) answer(o outcome) *schedule.Answer {
	n := p.network
	why := "no table was found within the search's budget, and no proof that none exists; add slots or channels, lengthen deadlines, or write the cells yourself"
	if o.found {
		a := Check(n, p.table())
		if a.Verdict == schedule.Feasible {
			return a
		}
		why = "the checker refused the planned table (" + a.Findings[0].Message + "); this is a fault in sfrt"
	}
	a := schedule.NewAnswer(n)
	frame := p.frame
	frame.Slots = p.slots
	a.Table, a.Utilization = &Table{TSCH: &frame}, o.load
	for i := range a.Flows {
		anyOrder(&a.Flows[i], &frame)
	}
	if o.proofs == nil {
		a.Report(n.Errorf("", rule.Undecided, "%s", why))
	}
	for _, proof := range o.proofs {
		a.Report(proof)
	}
	return a
}

// shortest tries each size in turn, since a flow with a period may fit one slotframe and not a
// longer one. Where none is found, it answers for the size that the network has.
func (p *problem) shortest() *schedule.Answer {
	given, budget := p.slots, p.steps
	least := p.fewestSlots()
	most := min(models.MaxSlots, max(given, 4*least+256), int(24*models.Hour/p.frame.SlotLength))
	open := 0 // the smallest size that was neither filled nor refuted
	for left, stride := budget, 1; least <= most; least += stride {
		p.slots, p.steps = least, max(left/4, shortSteps)
		allowed := p.steps
		o := p.solve()
		if o.proofs == nil && !o.found && open == 0 {
			open = least
		}
		if o.found {
			a := p.answer(o)
			if open > 0 {
				a.Assume("%d slots are the fewest for which a table was found; the search could not decide sizes from %d up to that.", least, open)
			}
			return a
		}
		if left -= allowed - p.steps; left <= 0 && o.proofs == nil {
			stride *= 2
		}
	}
	p.slots, p.steps = given, budget
	return p.answer(p.solve())
}

// fewestSlots is a size below which the reserved slots, or one cell a hop, cannot fit.
func (p *problem) fewestSlots() int {
	nodes := make([]int, len(p.names)+1)
	total := 0
	for _, f := range p.flows {
		for hop := range f.Hops() {
			nodes[f.route[hop]]++
			nodes[f.route[hop+1]]++
			total++
		}
	}
	reserved := p.frame.Reserved
	least := max(1, len(reserved)+max(slices.Max(nodes), (total+p.frame.Channels-1)/p.frame.Channels))
	if len(reserved) > 0 {
		least = max(least, reserved[len(reserved)-1]+1)
	}
	return least
}

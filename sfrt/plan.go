package sfrt

import (
	"maps"
	"slices"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/tsch"
)

// PlanOptions widen what [Plan] plans. At most one may be set.
type PlanOptions struct {
	// Keep places the flows that have no cell in a network that has some.
	Keep bool
	// Shortest plans every slotframe anew, with the fewest slots.
	Shortest bool
}

// Plan is [Analyze] on planned cells for each TSCH network that has none. The cells meet the flows'
// periods and deadlines and, as far as a bounded search finds, the functions' limits too.
// To plan a network that has cells anew, describe it from [models.Document.WithoutCells].
func Plan(d *models.Description, o PlanOptions) (*Result, error) {
	p := &planner{d: d, planned: map[*models.Network]int{}, keep: o.Keep && !o.Shortest}
	answers := make([]*schedule.Answer, len(d.Networks))
	for i, n := range d.Networks {
		if n.TSCH == nil || n.TSCH.Cells != nil && !o.Keep && !o.Shortest {
			answers[i] = kinds[n.Kind](n)
			continue
		}
		answers[i] = tsch.Plan(n, tsch.Options{Keep: p.keep, Shortest: o.Shortest})
		if answers[i].Verdict == schedule.Feasible && answers[i].Table.(*tsch.Table).Planned {
			p.planned[n] = i
		}
	}
	r, err := newModel(d, answers, false).result()
	if err != nil || len(p.planned) == 0 {
		return r, err
	}
	p.best, p.least = r, p.shortfall(r)
	p.tighten(false)
	p.improve()
	if o.Shortest {
		p.tighten(true)
		p.improve()
	}
	for _, a := range p.best.Networks {
		if _, planned := p.planned[a.Network]; planned {
			a.Assume(`the figures rest on the cells that "sfrt schedule" plans, and hold only once those are deployed.`)
			if p.least > 0 {
				a.Assume("these are the best cells that a bounded search found for the functions' limits; better ones may exist.")
			}
		}
	}
	return newModel(d, p.best.Networks, false).result()
}

// Rewrite returns the description's file with the planned slots and cells written in, and every
// other byte as it was.
func (r *Result) Rewrite() ([]byte, error) {
	tables := map[*models.Network]*models.TSCH{}
	for _, a := range r.Networks {
		if t, ok := a.Table.(*tsch.Table); ok && t.Planned {
			tables[a.Network] = t.TSCH
		}
	}
	return r.Description.Rewrite(tables)
}

// planner works on planned tables until the functions meet their limits.
type planner struct {
	d       *models.Description
	planned map[*models.Network]int // the index of each network that it may change
	keep    bool
	best    *Result
	least   float64 // the shortfall of best
}

// late is by how much a function misses its limits, where a table could mend that.
func (p *planner) late(f *Function) models.Time {
	onPlanned := slices.ContainsFunc(f.Links, func(l *models.Link) bool { return p.plans(l.Flow) })
	floor := f.StopTime
	for _, e := range f.Path {
		if e.Link == nil || !p.plans(e.Link.Flow) {
			floor = floor.Plus(e.WCDT.Value)
		}
	}
	if !onPlanned || !f.Allows(floor) {
		return 0
	}
	return f.overrun()
}

func (p *planner) plans(f *models.Flow) bool {
	if f == nil {
		return false
	}
	_, planned := p.planned[f.Network]
	return planned
}

// shortfall is 0 once no function is late. One more that fails weighs more than any lateness.
func (p *planner) shortfall(r *Result) (sum float64) {
	for _, f := range r.Functions {
		if late := p.late(f); late > 0 {
			sum += 1 + float64(late)/float64(f.Response.Value)/float64(len(r.Functions)+1)
		}
	}
	return sum
}

// consider analyses the networks, and keeps the result if it is the best so far.
func (p *planner) consider(answers []*schedule.Answer) (*Result, float64) {
	m := newModel(p.d, answers, false)
	m.timeline.forPhases /= 100 // a bound is good enough for one of thousands of trials
	r, err := m.result()
	if err != nil {
		return p.best, p.least + 1
	}
	shortfall := p.shortfall(r)
	if shortfall < p.least {
		p.best, p.least = r, shortfall
	}
	return r, shortfall
}

type targets = map[*models.Flow]models.Time

// tighten asks the planner for ever shorter delays on the links that make functions late: for all
// at once, and where that cannot be had, for one at a time. With grow, slotframes may get longer.
func (p *planner) tighten(grow bool) {
	const mostPlans = 48
	current, held, stuck := p.best, targets{}, map[*models.Flow]bool{}
	for n := range p.planned {
		for _, c := range n.TSCH.Cells {
			stuck[c.Flow] = p.keep
		}
	}
	plans := 0
	try := func(cuts targets) bool {
		plans++
		wanted := maps.Clone(held)
		maps.Copy(wanted, cuts)
		answers := slices.Clone(current.Networks)
		for n, i := range p.planned {
			if slices.ContainsFunc(n.Flows, func(f *models.Flow) bool { _, cut := cuts[f]; return cut }) {
				answers[i] = tsch.Plan(n, tsch.Options{Keep: p.keep, Shortest: grow, Slots: answers[i].Table.(*tsch.Table).Slots, Targets: wanted})
				if answers[i].Verdict != schedule.Feasible {
					return false
				}
			}
		}
		current, _ = p.consider(answers)
		held = wanted
		return true
	}
	for p.least > 0 && plans < mostPlans {
		links, cuts := p.cuts(current, stuck)
		if len(links) == 0 {
			return
		}
		if try(cuts) {
			continue
		}
		e := slices.MaxFunc(links, byWCDT)
		flow := e.Link.Flow
		moved := len(links) > 1 && try(targets{flow: cuts[flow]}) || try(targets{flow: e.WCDT.Value - e.Flow.Slot})
		stuck[flow] = !moved
	}
}

// cuts gives a shorter delay to each planned link that lies on a path which is too long.
func (p *planner) cuts(r *Result, stuck map[*models.Flow]bool) (links []*Entity, cuts targets) {
	m := newModel(p.d, r.Networks, false)
	cuts = targets{}
	for _, f := range r.Functions {
		late := p.late(f)
		if late == 0 {
			continue
		}
		// m.longest has the longest fault-free way to the end of each device, and after the one from there.
		m.figures(&Function{Function: f.Function})
		after := map[*models.Device]models.Time{}
		shares := 0
		for _, e := range f.Path {
			if e.Link != nil && p.plans(e.Link.Flow) && !stuck[e.Link.Flow] {
				shares++
			}
		}
		for _, l := range slices.Backward(f.Links) {
			e := m.links[l.Index]
			rest := e.WCDT.Value + m.devices[l.To.Index].WCDT.Value + after[l.To]
			after[l.From] = max(after[l.From], rest)
			critical := f.Method == models.MIMO || m.longest[l.From.Index][noFault].time+rest > f.NoFault.Value-late ||
				slices.ContainsFunc(f.Path, func(on *Entity) bool { return on.Link == l }) ||
				slices.ContainsFunc(f.Timeline.Stages, func(s Stage) bool { return s.Entity.Link == l })
			if !critical || !p.plans(l.Flow) || stuck[l.Flow] || e.WCDT.Value <= e.Flow.Slot.Times(l.Flow.Hops()) {
				continue
			}
			target := e.WCDT.Value - max(min(late/models.Time(max(shares, 1)), e.WCDT.Value/2), e.Flow.Slot)
			if earlier, cut := cuts[l.Flow]; cut {
				target = min(target, earlier)
			} else {
				links = append(links, e)
			}
			cuts[l.Flow] = target
		}
	}
	return links, cuts
}

// improve tries single changes to the tables, which finds what shorter delays do not: the order
// of two links' cells that lets a host answer within the same slotframe.
func (p *planner) improve() {
	const work = 150_000
	for _, i := range slices.Sorted(maps.Values(p.planned)) {
		if p.least == 0 {
			return
		}
		answers := p.best.Networks
		size := len(p.best.Entities) + len(p.best.Functions) + len(answers[i].Table.(*tsch.Table).Cells)
		tsch.Improve(answers[i], p.keep, min(work/size/len(p.planned), 5000), func(a *schedule.Answer) float64 {
			varied := slices.Clone(answers)
			varied[i] = a
			_, shortfall := p.consider(varied)
			return shortfall
		})
	}
}

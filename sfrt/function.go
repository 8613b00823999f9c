package sfrt

import (
	"fmt"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

var figureNames = map[models.Method]string{models.SingleFault: "SFRT", models.AllFaults: "all faults", models.MIMO: "MIMO"}

// function computes a function's figures. Where the timeline raises the response, cause says why.
func (m *model) function(fn *models.Function) (f *Function, cause string) {
	f = &Function{Function: fn}
	m.figures(f)
	f.MIMO = m.mimo(f)
	f.Timeline = m.timeline.longest(fn, noFault)

	figure := f.Figure().Value
	terms := []schedule.Term{term(figureNames[fn.Method], figure)}
	if fn.StopTime > 0 {
		terms = append(terms, term("stop_time", fn.StopTime))
	}
	if excess, why := m.excess(f, figure); excess > 0 {
		terms, cause = append(terms, term("timeline's excess", excess)), why
	}
	f.Response = schedule.Sum(string(fn.Method), terms...)
	if fn.Deadline != nil {
		f.Slack = new(*fn.Deadline - f.Response.Value)
	}
	f.Travel, f.MinDistance = travel(fn, f.Response.Value), minDistance(fn, f.Response.Value)
	f.TripsPerHour = m.tripsPerHour(fn)
	return f, cause
}

// excess is what the timeline shows a figure to lack.
//
// That is at least the timeline less the fault-free sum. But the two may come from different
// paths, and a slow path would then hide the excess of another, on which a fault costs more. So
// the figure must also cover each path's own timeline with that path's own faults.
func (m *model) excess(f *Function, figure models.Time) (models.Time, string) {
	var excess models.Time
	var cause string
	if over := f.Timeline.Time - (f.NoFault.Value - rounding(m.path(f, noFault)...)); over > 0 {
		excess = over
		cause = fmt.Sprintf("its timeline is %s, above the formula's fault-free sum of %s: %s", f.Timeline.Time, f.NoFault.Value, f.Timeline.cause())
	}
	if len(f.Devices)+len(f.Links) == len(f.Path) {
		return excess, cause
	}
	allowed := oneFault
	if f.Method == models.AllFaults {
		allowed = allFaults
	}
	faulty := m.timeline.longest(f.Function, allowed)
	for _, s := range faulty.Stages {
		faulty.withFaults = faulty.withFaults.Plus(rounding(s.Entity))
	}
	if faulty.withFaults > figure.Plus(excess) {
		excess = faulty.withFaults - figure
		cause = fmt.Sprintf("on the path from %s to %s the timeline is %s, and with a fault %s, above the formula's %s: %s",
			words.Quote(faulty.Stages[0].Entity.Name), words.Quote(faulty.Stages[len(faulty.Stages)-1].Entity.Name), faulty.Time, faulty.withFaults, figure, faulty.cause())
	}
	return excess, cause
}

// rounding bounds what was added to some WCDTs to make them whole nanoseconds. That is on the safe
// side only until they are subtracted.
func rounding(entities ...*Entity) (most models.Time) {
	for _, e := range entities {
		if e.WCDT.Margin != "" && e.WCDT.Factor.Rounds(schedule.Sum("", e.WCDT.Terms...).Value) {
			most++
		}
	}
	return most
}

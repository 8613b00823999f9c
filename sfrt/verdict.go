package sfrt

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// judge holds functions to their limits.
type judge struct {
	*model
	unaligned *model // made when first needed
}

// verdict sets a function's verdict, and returns its findings.
func (j *judge) verdict(f *Function, cause string) []models.Diagnostic {
	found := j.limits(f)
	switch {
	case len(found) > 0 || j.restsOnFailure(f):
		f.Verdict = Fail
	case f.Deadline == nil && f.Distance == nil:
		f.Verdict = Unchecked
	default:
		f.Verdict = Pass
		found = j.alignment(f)
	}
	if f.Verdict == Pass && f.Distance != nil && f.Travel != nil && f.Travel.Millimetres.Cmp(f.Distance) > 0 {
		found = append(found, f.Warnf("speed", rule.TravelExceedsDistance, `%s has its minimum distance, which is for a person's approach, but at its speed the travel is %s mm; remove "resolution_mm" to hold that against the %s mm`,
			words.Quote(f.Name), exact.Up(f.Travel.Millimetres, 3), exact.Down(f.Distance, 6)))
	}
	if cause != "" {
		found = append(found, f.Warnf("", rule.FormulaExceeded, "the response of %s is raised by %s, since %s",
			words.Quote(f.Name), f.Response.Terms[len(f.Response.Terms)-1].Time, cause))
	}
	if !slices.ContainsFunc(f.Devices, func(d *models.Device) bool { return j.devices[d.Index].Watchdog != nil }) &&
		!slices.ContainsFunc(f.Links, func(l *models.Link) bool { return j.links[l.Index].Watchdog != nil }) {
		found = append(found, f.Warnf("", rule.NoWatchdog, "no entity of %s has a watchdog, so its figures allow for no fault; add each data sheet's watchdog", words.Quote(f.Name)))
	}
	return found
}

func (j *judge) limits(f *Function) (found []models.Diagnostic) {
	if f.Slack != nil && *f.Slack < 0 {
		largest := slices.MaxFunc(f.Path, byWCDT)
		part, takes := words.Quote(largest.Name), largest.WCDT.Value
		if f.Fault != nil && f.Fault.Delta > takes {
			part, takes = "the watchdog of "+words.Quote(f.Fault.Name), f.Fault.Delta
		}
		found = append(found, f.Errorf("deadline", rule.ResponseTooSlow, `%s can take %s, which is %s over its deadline of %s; shorten its path, whose largest part is %s with %s`,
			words.Quote(f.Name), f.Response.Value, -*f.Slack, *f.Deadline, part, takes))
	}
	if need := tooClose(f.Function, f.Response.Value); need != nil {
		mend := ""
		if overrun := f.overrun(); overrun <= f.Response.Value {
			mend = fmt.Sprintf(", or cut the response by %s", overrun)
		}
		found = append(found, f.Errorf("distance_mm", rule.DistanceTooShort, "%s needs %s mm for its response of %s, but has %s mm; increase the distance%s",
			words.Quote(f.Name), exact.Up(need.Millimetres, 3), f.Response.Value, exact.Down(f.Distance, 6), mend))
	}
	if f.TimeBetweenTrips != nil {
		if allowed := float64(models.Hour) / float64(*f.TimeBetweenTrips); *f.TripsPerHour > allowed {
			most, mend := j.tripsMost(f), "raise its c4 or lower its loss"
			if most.Timer.RidesOut < 0 {
				mend = fmt.Sprintf("set %s to its update interval of %s or more", most.timerKey(), most.Interval)
			} else if most.Timer.Key != "" {
				mend = fmt.Sprintf("raise %s, which rides out one more loss for each %s, or lower its loss", most.Timer.Key, most.Interval)
			}
			found = append(found, f.Errorf("time_between_trips", rule.TripsTooOften, `spurious trips of %s: %s, where %s is allowed; most are on %s, so %s`,
				words.Quote(f.Name), words.Rate(*f.TripsPerHour), words.Rate(allowed), words.Quote(most.Name), mend))
		}
	}
	return found
}

func (m *model) tripsMost(f *Function) (most *Entity) {
	for _, l := range f.Links {
		if e := m.links[l.Index]; e.Timer.TripsPerHour != nil && (most == nil || *e.Timer.TripsPerHour > *most.Timer.TripsPerHour) {
			most = e
		}
	}
	return most
}

// restsOnFailure reports whether one of the function's links cannot work, whatever the figures say.
func (m *model) restsOnFailure(f *Function) bool {
	return slices.ContainsFunc(f.Links, func(l *models.Link) bool {
		return m.links[l.Index].fwdTimeTooShort() || l.Flow != nil && m.answerOf[l.Flow.Network].Verdict != schedule.Feasible
	})
}

// alignment warns of a function that passes only while frames are ready on slot boundaries.
func (j *judge) alignment(f *Function) []models.Diagnostic {
	if !slices.ContainsFunc(f.Links, func(l *models.Link) bool { return l.Flow != nil && l.Flow.Network.Aligned }) {
		return nil
	}
	if j.unaligned == nil {
		j.unaligned = newModel(j.d, j.answers, true)
		j.unaligned.timeline.forPhases = max(j.timeline.forPhases, 0)
	}
	without, _ := j.unaligned.function(f.Function)
	var why string
	switch {
	case !f.Allows(without.Response.Value):
		why = "its response is " + without.Response.Value.String()
	case j.unaligned.restsOnFailure(without):
		why = "an F_WD_Time is too short"
	case slices.ContainsFunc(f.Links, func(l *models.Link) bool { return l.Flow != nil && j.answerOf[l.Flow.Network].NeedsAlignment }):
		why = "a flow on its network misses its deadline"
	default:
		return nil
	}
	return []models.Diagnostic{f.Warnf("", rule.NeedsAlignment, "%s passes only if frames are ready on slot boundaries: with slot_aligned = false %s. Make sure that the devices are synchronised to the slots",
		words.Quote(f.Name), why)}
}

func byWCDT(a, b *Entity) int { return cmp.Compare(a.WCDT.Value, b.WCDT.Value) }

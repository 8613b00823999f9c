package sfrt

import (
	"math"

	"github.com/sfrt/sfrt/models"
)

// newTimer finds the timer that guards a link, and how often losses trip it.
func newTimer(link, receiver *Entity) Timer {
	l := link.Link
	var t Timer
	switch {
	case l.PROFIsafe:
		t.Time, t.Source = link.FWDTime.Value, "its F_WD_Time"
	case l.Watchdog != nil:
		t.Time, t.Source = *l.Watchdog, "its watchdog"
	case l.To.Parts != nil:
		t.Time, t.Source = receiver.Watchdog.Value, "its receiver's watchdog"
	default:
		t.Time, t.Source = link.Interval.Times(l.Factors.C4+1), "(c4 + 1) x update interval"
	}
	if t.RidesOut = l.Factors.C4; link.Interval == 0 {
		return t
	}
	t.RidesOut = int(t.Time/link.Interval) - 1
	updatesPerHour := float64(models.Hour) / float64(link.Interval)
	switch {
	// A wire without a loss is left out: a bus repeats its frames faster than the sender's data
	// sheet tells, which is why real watchdogs there lie below the interval.
	case t.RidesOut < 0 && (l.Loss != nil || link.Flow != nil):
		t.TripsPerHour = &updatesPerHour
	case l.Loss != nil:
		// Runs begin at the rate p / b, and each loss is followed by another with chance 1 - 1 / b.
		p, b := l.Loss.Share, l.Loss.Burst
		t.TripsPerHour = new(p / b * math.Pow(1-1/b, float64(t.RidesOut)) * updatesPerHour)
	}
	return t
}

// tripsPerHour is the sum over a function's links, or nil where none has a rate.
func (m *model) tripsPerHour(fn *models.Function) *float64 {
	var sum *float64
	for _, l := range fn.Links {
		if rate := m.links[l.Index].Timer.TripsPerHour; rate != nil && sum == nil {
			sum = new(*rate)
		} else if rate != nil {
			*sum += *rate
		}
	}
	return sum
}

package sfrt

import (
	"cmp"
	"math"
	"slices"

	"github.com/sfrt/sfrt/models"
)

// newTimer finds the timer that guards a link, and how often losses trip it.
func newTimer(link, receiver *Entity) Timer {
	l := link.Link
	var t Timer
	switch {
	case l.PROFIsafe:
		t.Time, t.Source, t.Key = link.FWDTime.Value, "its F_WD_Time", l.Key("f_wd_time")
	case l.Watchdog != nil:
		t.Time, t.Source, t.Key = *l.Watchdog, "its watchdog", l.Key("watchdog")
	case l.To.Parts != nil:
		if t.Time, t.Source = receiver.Watchdog.Value, "its receiver's watchdog"; l.To.Watchdog != nil {
			t.Key = l.To.Key("watchdog")
		}
	default:
		t.Time, t.Source = link.Interval.Times(l.Factors.C4+1), "(c4 + 1) x update interval"
	}
	if t.RidesOut = l.Factors.C4; link.Interval == 0 {
		return t
	}
	t.RidesOut = int(t.Time/link.Interval) - 1
	updatesPerHour := float64(models.Hour) / float64(link.Interval)
	switch {
	case t.RidesOut < 0 && (l.Loss != nil || link.Flow != nil):
		t.TripsPerHour = &updatesPerHour
	case l.Loss != nil:
		// Runs begin at the rate p / b, and each loss is followed by another with chance 1 - 1 / b.
		p, b := l.Loss.Share, l.Loss.Burst
		t.TripsPerHour = new(p / b * math.Pow(1-1/b, float64(t.RidesOut)) * updatesPerHour)
	}
	return t
}

// timerKey is the key with which to lengthen the timer of a link that is starved.
func (e *Entity) timerKey() string { return cmp.Or(e.Timer.Key, e.Link.To.Key("watchdog")) }

// countStarvedWires lets a wire with no loss trip at every update where its timer is too short, in
// the functions that count trips. A data-sheet sender is left out: its WCDT does not tell how often
// it sends, which is why real watchdogs lie below it.
func (m *model) countStarvedWires() {
	for _, fn := range m.d.Functions {
		if !slices.ContainsFunc(fn.Links, func(l *models.Link) bool { return l.Loss != nil }) {
			continue
		}
		for _, l := range fn.Links {
			if e := m.links[l.Index]; e.Timer.RidesOut < 0 && l.From.Parts != nil {
				e.Timer.TripsPerHour = new(float64(models.Hour) / float64(e.Interval))
			}
		}
	}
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

package sfrt

import (
	"math"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// deliver is the latest that a frame arrives which can take no cell before some time, with the
// losses on the hops where they cost most. If lost is not nil, it is filled with each hop's share.
func deliver(t *schedule.Timetable, earliest models.Time, losses int, lost []int) models.Time {
	if len(t.Starts) == 1 {
		if lost != nil {
			lost[0] = losses
		}
		return t.Start(0, t.Next(0, earliest)+losses) + t.Length
	}
	// at[n] is the latest that the frame is through the hops so far, with n losses on them.
	at := make([]models.Time, losses+1)
	for n := range at {
		at[n] = earliest
	}
	var lostHere []bool
	for hop := range t.Starts {
		cell := math.MinInt
		for n := range at {
			next := t.Next(hop, at[n])
			if lost != nil {
				lostHere = append(lostHere, cell+1 > next)
			}
			cell = max(next, cell+1)
			at[n] = t.Start(hop, cell) + t.Length
		}
	}
	for hop, n := len(lost)-1, losses; hop >= 0; hop-- {
		for ; lostHere[hop*len(at)+n]; n-- {
			lost[hop]++
		}
	}
	return at[losses]
}

func (e *Entity) timetable() *schedule.Timetable {
	if e.Flow == nil {
		return nil
	}
	return e.Flow.Timetable
}

// passes is the longest that a change takes through a device, or a link with no table.
func (e *Entity) passes() models.Time {
	switch {
	case e.Link != nil:
		transit, perLoss := e.transit()
		return transit.Plus(perLoss.Times(e.Link.Factors.C4))
	case e.Device.Parts == nil || e.Device.Parts.OnEvent:
		return e.Work
	}
	return e.Wait.Plus(e.Work)
}

// transit is what a link with no table takes, and what each loss adds.
func (e *Entity) transit() (transit, perLoss models.Time) {
	switch {
	case e.Flow != nil:
		return e.WCDT.Value, e.Interval.Plus(e.Flow.Timeout)
	case e.Link.Latency != nil:
		return *e.Link.Latency, e.Interval
	}
	return e.WCDT.Value, e.Interval
}

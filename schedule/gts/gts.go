// Package gts checks and plans IEEE 802.15.4 guaranteed time slots under earliest deadline first,
// after Choi and Kim, "Wireless Fieldbus for Networked Control Systems using LR-WPAN" (2008).
// Equation numbers are that paper's.
package gts

import (
	"fmt"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/internal/loaded"
)

const (
	// longestTable is the longest hyperperiod, in superframes, that is tabled.
	longestTable = 100_000
	// shownStart is how many superframes are shown of a table that is not known whole.
	shownStart = 16
)

// Table is the grants of each superframe.
type Table struct {
	SlotLength, BeaconInterval models.Time
	Needs                      []Need // one for each flow
	Superframes                [][]Grant
	// Repeats is false where Superframes is only the start of what EDF grants.
	Repeats bool
}

// Kind is [models.KindGTS].
func (*Table) Kind() models.Kind { return models.KindGTS }

// Need is a GTS of some adjacent slots in each window of some superframes. It is zero for a flow that contends.
type Need struct {
	Slots, Superframes int
}

// Grant is one GTS.
type Grant struct {
	Flow int // index in the network's flows
	Slot int // its first slot, of the 16
}

// Analyze decides whether every periodic flow gets its GTS, and finds the table.
func Analyze(n *models.Network) *schedule.Answer {
	if refusal := loaded.Refusal(n, models.KindGTS); refusal != nil {
		return refusal
	}
	a, r := schedule.NewAnswer(n), newRadio(n.GTS)
	table := &Table{SlotLength: r.slot, BeaconInterval: r.interval, Needs: make([]Need, len(n.Flows))}
	a.Table = table
	r.checkCAP(a)
	var load exact.Sum
	var contending []string
	placeable := true
	for i, f := range n.Flows {
		r.checkFrame(a, f)
		if f.Class != models.Periodic {
			contending = append(contending, words.Quote(f.Name))
			continue
		}
		need := r.need(f)
		table.Needs[i] = need
		if need.Superframes == 0 {
			placeable = false
			a.Report(f.Errorf("deadline", rule.DeadlineTooShort, "the deadline of %s, %s, is shorter than the beacon interval of %s; raise it to that, or lower beacon_order",
				words.Quote(f.Name), *f.Deadline, r.interval))
			continue
		}
		load.Add(int64(need.Slots), int64(r.Slots*need.Superframes))
	}
	if a.Utilization = load.Float(); a.Utilization > 1 {
		placeable = false
		a.Report(n.Errorf("gts_slots", rule.Overloaded, "the periodic flows need %s of the %s; lengthen deadlines, send less or raise gts_slots",
			words.Percent(a.Utilization), words.Count(r.Slots, "GTS slot")))
	}
	if contending != nil {
		a.Contention = r.contention(a)
		a.Assume("there is no guarantee for the flows that contend in the CAP: %s.", words.And(contending))
	}
	placed := placeable && newProblem(n, table.Needs).solve(a, table)
	r.setDelays(a, table, placed)
	return a
}

// setDelays takes each flow's worst delay from the table, or else from the windows alone.
func (r radio) setDelays(a *schedule.Answer, table *Table, placed bool) {
	starts := make([][]models.Time, len(a.Flows))
	if table.Repeats {
		for frame, grants := range table.Superframes {
			for _, g := range grants {
				starts[g.Flow] = append(starts[g.Flow], r.interval.Times(frame)+r.slot.Times(g.Slot))
			}
		}
	}
	name := func(start models.Time) string {
		return fmt.Sprintf("its GTS at slot %d of superframe %d", start%r.interval/r.slot, start/r.interval+1)
	}
	for i, need := range table.Needs {
		f := &a.Flows[i]
		if need.Slots == 0 {
			continue
		}
		f.Guaranteed, f.Slot = placed, r.slot.Times(need.Slots)
		if starts[i] == nil {
			// First in one window and last in the next. This covers a slot that is just missed, too.
			f.Delay = schedule.Sum("one GTS anywhere in each window",
				schedule.Term{Name: "(2 p - 1) x beacon interval", Count: 2*max(need.Superframes, 1) - 1, Time: r.interval},
				schedule.Term{Name: "gts_slots x slot", Count: r.Slots, Time: r.slot})
			f.Interval, f.Stale = f.Delay.Value, f.Slot
		} else {
			f.Timetable = &schedule.Timetable{Period: r.interval.Times(len(table.Superframes)), Length: f.Slot, Starts: starts[i : i+1], Name: name}
			f.Interval, _ = f.Timetable.Gap(0)
			terms := []schedule.Term{{Name: "longest gap between its GTSs", Count: 1, Time: f.Interval}}
			if need.Slots > 1 {
				terms = append(terms, schedule.Term{Name: "further slots of its GTS", Count: need.Slots - 1, Time: r.slot})
			}
			f.SetDelay("the table", r.slot, terms...)
		}
		f.Cycle = f.Interval
		if placed && f.Delay.Value > *f.Deadline {
			a.Report(f.Warnf("deadline", rule.DelayExceedsDeadline, "%s gets a GTS in each window of %s, which meets its deadline of %s for data made at a window's start; other data can take %s. To bound those too, halve the deadline",
				words.Quote(f.Name), words.Count(need.Superframes, "superframe"), *f.Deadline, f.Delay.Value))
		}
	}
}

// Package tsch checks and plans slotframes of IEEE 802.15.4e TSCH, WirelessHART and ISA100.11a.
//
// A node takes part in one cell a slot, a slot and channel hold one cell, and each hop of a flow
// has its own cells. [Check] judges a table. [Plan] searches for one and hands it to Check, with
// which it shares no logic.
package tsch

import (
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/internal/loaded"
)

const moreUpdates = `a "period" gets it more cells`

// Table is a slotframe with its cells.
type Table struct {
	*models.TSCH
	// Planned says that some of the cells are not the file's.
	Planned bool
	// Proof says that the cells only show that a table exists: no figure rests on them.
	Proof bool
}

// Kind is [models.KindTSCH].
func (*Table) Kind() models.Kind { return models.KindTSCH }

// Analyze checks the network's cells. Where it has none, it proves that a table exists, and gives
// each flow the worst delay that holds for any table.
func Analyze(n *models.Network) *schedule.Answer {
	if refusal := loaded.Refusal(n, models.KindTSCH); refusal != nil {
		return refusal
	}
	if n.TSCH.Cells != nil {
		return Check(n, n.TSCH)
	}
	planned := Plan(n, Options{})
	if planned.Verdict != schedule.Feasible {
		return planned
	}
	a := schedule.NewAnswer(n)
	a.Utilization, a.Table = planned.Utilization, &Table{TSCH: planned.Table.(*Table).TSCH, Planned: true, Proof: true}
	a.Assume("the file has no cells, so each hop is taken to wait a whole slotframe, which holds for any order of cells.")
	for i := range a.Flows {
		f := &a.Flows[i]
		anyOrder(f, n.TSCH)
		f.Guaranteed = true
		const mend = `; "sfrt schedule FILE -o FILE" writes cells that meet it`
		if f.Deadline != nil && f.Delay.Value > *f.Deadline {
			a.Report(f.Warnf("deadline", rule.CellsNeeded, "the deadline of %s, %s, holds only with a planned table: with cells in any order it can take %s"+mend,
				words.Quote(f.Name), *f.Deadline, f.Delay.Value))
		} else if f.Period != nil && f.Interval > *f.Period {
			a.Report(f.Warnf("period", rule.CellsNeeded, "the period of %s, %s, holds only with a planned table: the slotframe is %s"+mend,
				words.Quote(f.Name), *f.Period, f.Interval))
		}
	}
	return a
}

// anyOrder gives a flow the times of equation 3.11 of Pimentel (2015), once for each hop.
func anyOrder(f *schedule.Flow, t *models.TSCH) {
	frame := t.SlotLength.Times(t.Slots)
	f.Interval, f.Cycle, f.Slot = frame, frame, t.SlotLength
	f.MoreUpdates = moreUpdates
	name := "slots x slot_length"
	if f.Hops() > 1 {
		name = "(hops x slots) x slot_length"
	}
	f.SetDelay("3.11", t.SlotLength, schedule.Term{Name: name, Count: f.Hops() * t.Slots, Time: t.SlotLength})
	// A frame that has been sent has the wait for its first cell behind it.
	f.Stale, f.RelaysRepeat = f.Delay.Value+f.Alignment-frame, f.Hops() > 1
}

// utilization is the larger of the busiest node's share of the usable slots, and all cells' share
// of the usable slots and channels. With no usable slot, it counts as if there were one.
func utilization(t *models.TSCH, busiest, cells int) float64 {
	usable := float64(max(t.Slots-len(t.Reserved), 1))
	return max(float64(busiest)/usable, float64(cells)/(usable*float64(t.Channels)))
}

package tsch

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/internal/loaded"
)

// Check judges a table for the network's flows, and takes their worst delays from it.
// Its cells must lie inside its slots and channels, as loading ensures for a file's own.
func Check(n *models.Network, t *models.TSCH) *schedule.Answer {
	if refusal := loaded.Refusal(n, models.KindTSCH); refusal != nil {
		return refusal
	}
	a := schedule.NewAnswer(n)
	a.Table = &Table{TSCH: t, Planned: t != n.TSCH}
	cells := make([]*models.Cell, len(t.Cells))
	for i := range t.Cells {
		cells[i] = &t.Cells[i]
	}
	slices.SortStableFunc(cells, func(a, b *models.Cell) int { return cmp.Compare(a.Slot, b.Slot) })
	checkCells(a, t, cells)

	starts := make([][][]models.Time, len(n.Flows))
	for i, f := range n.Flows {
		starts[i] = make([][]models.Time, f.Hops())
	}
	for _, c := range cells {
		hop := &starts[c.Flow.Index][c.Hop-1]
		if start := t.SlotLength.Times(c.Slot); len(*hop) == 0 || (*hop)[len(*hop)-1] != start {
			*hop = append(*hop, start)
		}
	}
	name := func(start models.Time) string { return fmt.Sprintf("slot %d", start/t.SlotLength) }
	for i := range a.Flows {
		f := &a.Flows[i]
		if !checkHops(a, f, starts[i]) {
			anyOrder(f, t)
			continue
		}
		f.Timetable = &schedule.Timetable{Period: t.SlotLength.Times(t.Slots), Length: t.SlotLength, Forwarding: t.Forwarding,
			Starts: starts[i], Name: name}
		f.Guaranteed, f.Cycle, f.Slot = true, f.Timetable.Period, t.SlotLength
		f.MoreUpdates = moreUpdates
		checkPeriod(a, f)
		checkDeadline(a, f)
	}
	return a
}

// checkCells finds the conflicts among cells that are sorted by slot.
func checkCells(a *schedule.Answer, t *models.TSCH, cells []*models.Cell) {
	type use struct {
		last  *models.Cell
		count int
	}
	nodes := map[string]*use{}
	channels := make([]*models.Cell, t.Channels)
	busiest, busiestNode := 0, ""
	for _, c := range cells {
		if _, reserved := slices.BinarySearch(t.Reserved, c.Slot); reserved {
			a.Report(c.Errorf("", rule.ReservedSlot, "%s is in slot %d, which is reserved; move the cell, or take the slot out of reserved", describe(c), c.Slot))
		}
		if other := channels[c.Channel]; other != nil && other.Slot == c.Slot {
			a.Report(c.Errorf("", rule.ChannelConflict, "%s and %s are both in slot %d on channel %d; give one another channel or slot",
				describe(other), describe(c), c.Slot, c.Channel))
		}
		channels[c.Channel] = c
		for _, node := range c.Flow.Route[c.Hop-1 : c.Hop+1] {
			u := nodes[node]
			if u == nil {
				u = &use{}
				nodes[node] = u
			} else if u.last.Slot == c.Slot {
				a.Report(c.Errorf("", rule.NodeConflict, "the node %s is in both %s and %s in slot %d, but has one radio; move one to another slot",
					words.Quote(node), describe(u.last), describe(c), c.Slot))
			}
			u.last = c
			if u.count++; u.count > busiest {
				busiest, busiestNode = u.count, node
			}
		}
	}
	if a.Utilization = utilization(t, busiest, len(cells)); a.Utilization > 1 {
		usable := t.Slots - len(t.Reserved)
		what := fmt.Sprintf("the node %s has %s in %s", words.Quote(busiestNode), words.Count(busiest, "cell"), words.Count(usable, "usable slot"))
		if busiest <= usable {
			what = fmt.Sprintf("there are %d cells in %s of %s", len(cells), words.Count(usable, "usable slot"), words.Count(t.Channels, "channel"))
		}
		a.Report(a.Network.Errorf("slots", rule.Overloaded, "%s; no order of them can work, so add slots or drop cells", what))
	}
}

func describe(c *models.Cell) string { return describeHop(c.Flow, c.Hop) }

func describeHop(f *models.Flow, hop int) string {
	if f.Hops() == 1 {
		return words.Quote(f.Name)
	}
	return fmt.Sprintf("hop %d of %s", hop, words.Quote(f.Name))
}

func checkHops(a *schedule.Answer, f *schedule.Flow, starts [][]models.Time) bool {
	whole := true
	for hop := range starts {
		if len(starts[hop]) == 0 {
			whole = false
			a.Report(f.Errorf("", rule.MissingCell, `%s (%s to %s) has no cell; add one, or let "sfrt schedule" place it: --keep for a flow with no cells, else --replan`,
				describeHop(f.Flow, hop+1), words.Quote(f.Route[hop]), words.Quote(f.Route[hop+1])))
		}
	}
	return whole
}

func checkPeriod(a *schedule.Answer, f *schedule.Flow) {
	t := f.Timetable
	for hop := range t.Starts {
		gap, after := t.Gap(hop)
		f.Interval = max(f.Interval, gap)
		if f.Period != nil && gap > *f.Period {
			a.Report(f.Errorf("period", rule.PeriodMissed, "%s has no cell for %s after %s, but its period is %s; add a cell in that gap, or lengthen the period",
				describeHop(f.Flow, hop+1), gap, t.Name(t.Starts[hop][after]), *f.Period))
		}
	}
}

// checkDeadline finds the worst delay. Of all the slot boundaries that lead to one first cell,
// the one just after the cell before it waits longest, so only those are tried.
func checkDeadline(a *schedule.Answer, f *schedule.Flow) {
	t := f.Timetable
	var worst, missed models.Time
	for _, start := range t.Starts[0] {
		ready := start + t.Length
		if delay := t.Deliver(0, ready) - ready; delay > worst {
			worst, missed = delay, start
		}
	}
	f.SetDelay("the cells", t.Length, schedule.Term{Name: "slots from the end of " + t.Name(missed) + " to delivery x slot_length", Count: int(worst / t.Length), Time: t.Length})
	switch {
	case f.Deadline == nil:
	case f.Delay.Value > *f.Deadline:
		a.Report(f.Errorf("deadline", rule.DeadlineMissed, `a frame of %s that is too late for %s takes %s, but its deadline is %s; add cells or put its hops in order ("sfrt schedule --replan" does both), or lengthen the deadline`,
			words.Quote(f.Name), t.Name(missed), f.Delay.Value, *f.Deadline))
	case f.Delay.Value+f.Alignment > *f.Deadline:
		a.NeedsAlignment = true
	}
}

package timeline

import (
	"math"
	"slices"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// All times in this file are on the clock of the link's network. A change can take no cell that
// starts before its earliest time.

// exit is when a change has crossed a link with a table, or its receiver has stopped waiting for it.
func (l *Link) exit(earliest models.Time, fault Fault) models.Time {
	usual := deliver(l.Table, 0, earliest, l.Losses, nil)
	if fault != Silent {
		return usual
	}
	if l.canHoldBack() {
		usual = max(usual, l.heldBackExit(earliest))
	}
	return max(usual, l.runsOut(l.lastStale(earliest)))
}

// lastStaleCell is the start of the last cell of the first hop that does not carry the change.
func (l *Link) lastStaleCell(earliest models.Time) models.Time {
	return l.Table.Start(0, l.Table.Next(0, earliest)-1)
}

// lastStale is the latest that the frame of that cell arrives, with the losses on the later hops.
func (l *Link) lastStale(earliest models.Time) models.Time {
	sent := l.lastStaleCell(earliest) + l.Table.Length
	if len(l.Table.Starts) == 1 {
		return sent
	}
	return deliver(l.Table, 1, sent+l.Table.Forwarding, l.Losses, nil)
}

// deliver is the latest that a frame arrives which is ready for some hop, with the losses on the
// hops where they cost most. If lost is not nil, it is filled with each hop's share of them.
func deliver(table *schedule.Timetable, firstHop int, earliest models.Time, losses int, lost []int) models.Time {
	lastHop := len(table.Starts) - 1
	if firstHop == lastHop {
		if lost != nil {
			lost[lastHop] = losses
		}
		return table.Start(lastHop, table.Next(lastHop, earliest)+losses) + table.Length
	}
	// ready[n] is the latest that the frame is ready for the next hop, with n losses so far.
	ready := slices.Repeat([]models.Time{earliest}, losses+1)
	lostOn := make([][]bool, len(lost))
	for hop := firstHop; hop <= lastHop; hop++ {
		var lostHere []bool
		if lost != nil {
			lostHere = make([]bool, len(ready))
			lostOn[hop] = lostHere
		}
		crossHop(table, hop, ready, lostHere)
	}
	left := losses
	for hop := len(lost) - 1; hop >= firstHop; hop-- {
		for lostOn[hop][left] {
			lost[hop]++
			left--
		}
	}
	return ready[losses] - table.Forwarding
}

// crossHop takes a frame over one hop. Before and after, ready[n] is the latest that the frame is
// ready for its next hop, with n losses so far. If lostHere is not nil, it is filled with whether the
// n-th loss costs most on this hop.
func crossHop(table *schedule.Timetable, hop int, ready []models.Time, lostHere []bool) {
	cell := math.MinInt
	for n := range ready {
		next := table.Next(hop, ready[n])
		if lostHere != nil {
			lostHere[n] = cell+1 > next
		}
		cell = max(next, cell+1)
		ready[n] = table.Start(hop, cell) + table.Length + table.Forwarding
	}
}

// costliestMiss is the start of the cell that it costs most to miss.
func (l *Link) costliestMiss(fault Fault) (missed models.Time) {
	starts := l.Table.Starts[0]
	if len(starts) == 1 {
		return starts[0]
	}
	var longest models.Time
	for _, start := range starts {
		takes := l.exit(start+1, fault) - start
		if takes > longest {
			longest, missed = takes, start
		}
	}
	return missed
}

package timeline

import (
	"slices"

	"github.com/sfrt/sfrt/models"
)

// An outage on all hops that the timer just rides out can leave a stale frame at a relay. The
// receiver has never had that frame, so it restarts the timer, and only then does the change set out.
// That can take longer than a link that stays silent. Times are on the clock of the link's network.

// canHoldBack is false where no outage is worse than silence: with no relay, and with one that has
// one cell in and one out, and passes a frame on at once.
func (l *Link) canHoldBack() bool {
	starts := l.Table.Starts
	if len(starts) == 2 {
		return len(starts[0]) > 1 || len(starts[1]) > 1 || l.Table.Forwarding > 0
	}
	return len(starts) > 2
}

// coversReceiver reports whether the link's silence covers a fault in its receiver. It does not where
// both may fail and a relay's stale frame can restart the receiver's watchdog after an outage.
func (l *Link) coversReceiver(faults Faults) bool {
	return l.CoversReceiver && !(l.RelaysHold && faults == AllFaults)
}

// heldBackExit is a bound on when the change arrives after such an outage.
func (l *Link) heldBackExit(earliest models.Time) models.Time {
	// Losses before the outage are not there to be spent after it, so each number has its own start.
	ready := l.outageEnds(earliest)
	for hop := range l.Table.Starts {
		crossHop(l.Table, hop, ready, nil)
	}
	return ready[l.Losses] - l.Table.Forwarding
}

// outageEnds is, for each number of losses before it, the latest that such an outage ends: just after
// the start of the last cell that reaches the receiver before its timer runs out.
func (l *Link) outageEnds(earliest models.Time) []models.Time {
	table := l.Table
	lastHop := len(table.Starts) - 1
	lastCellBefore := func(at models.Time) models.Time { return table.Start(lastHop, table.Next(lastHop, at)-1) }
	handOver := table.Length + table.Forwarding
	staleCell := l.lastStaleCell(earliest)
	stale := slices.Repeat([]models.Time{staleCell + handOver}, l.Losses+1)
	older := slices.Repeat([]models.Time{l.lastStaleCell(staleCell) + handOver}, l.Losses+1)
	for hop := 1; hop < lastHop; hop++ {
		crossHop(table, hop, stale, nil)
		crossHop(table, hop, older, nil)
	}
	crossHop(table, lastHop, older, nil)
	ends := make([]models.Time, l.Losses+1)
	for n := range ends {
		// The timer counts from a frame that is older than the last stale one, and that has left the
		// last relay before that one can take its place.
		heardCell := min(older[n]-handOver, lastCellBefore(stale[n]))
		ends[n] = lastCellBefore(heardCell+l.Timer+1) + 1
	}
	return ends
}

// isHeldBack reports whether a stage takes longer by such an outage than by silence.
func (s Stage) isHeldBack() bool {
	if s.Fault != Silent || s.Link.Table == nil {
		return false
	}
	return s.Link.exit(s.earliest, Silent) > s.Link.lastStale(s.earliest)+s.Link.Timer
}

func (s Stage) tellHeldBack(events *story) {
	l := s.Link
	// The number of losses before the outage that the stage's end comes from.
	ends := l.outageEnds(s.earliest)
	before := 0
	for deliver(l.Table, 0, ends[before], l.Losses-before, nil)-s.ready < s.End-s.Start {
		before++
	}
	resumed := ends[before] - 1
	events.tell(s.Start, "FAULT: all its hops have an outage, while a relay holds a stale frame")
	events.tell(s.Start+resumed+l.Table.Length-s.ready,
		"the outage is over; that frame arrives in %s, just in time to restart the timer of %s", s.cellName(resumed), l.Timer)
	events.tell(s.End, "the change, which had to wait for the outage, has been delivered")
}

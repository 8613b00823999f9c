package losslog

import (
	"cmp"
	"math"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/clock"
)

type packet struct {
	seq  int64
	sent clock.Instant // zero where the log has no send time
}

// tracker follows one sender's counter in constant memory.
//
// A counter that falls back is a late packet, a duplicate or a restart, and only what follows tells
// which. Such packets are held. If the old count goes on, they were late or duplicates; if several
// of them are values that had already arrived, the sender has restarted.
type tracker struct {
	bits int
	// widthKnown says that the width was given, and is no guess.
	widthKnown bool
	// ifWidthKnown follows the same packets as if the width were known. It takes over once a wrap proves that.
	ifWidthKnown *tracker
	series       Series
	run          *counterRun
	// past is the run before a restart, whose last packets may still arrive for some rows.
	past     *counterRun
	pastRows int
	held     []packet
}

// guessing is a tracker for a width that the log has yet to prove.
func guessing(bits int) *tracker {
	return &tracker{bits: bits, ifWidthKnown: &tracker{bits: bits, widthKnown: true}}
}

// follow feeds a packet, and returns the tracker to go on with.
func (t *tracker) follow(p packet) *tracker {
	if !t.countsOn(p) {
		t.feed(p)
	}
	if t.ifWidthKnown != nil {
		if t.ifWidthKnown.follow(p); t.series.Wraps > 0 {
			return t.ifWidthKnown
		}
	}
	return t
}

func (t *tracker) proven() bool { return t.widthKnown || t.series.Wraps > 0 }

// distance is how many counts a packet is ahead of a run's highest, allowing for a wrap.
func (t *tracker) distance(l *counterRun, p packet) int64 {
	by := p.seq - l.latest.seq
	if t.bits > 53 {
		return by
	}
	size := int64(1) << t.bits
	if outage, found := t.outage(l, p, size); found {
		return outage
	}
	// A restart looks like a wrap with losses, so a guessed width needs a close fit at first.
	reach := min(size/2, window)
	if !t.proven() {
		reach = min(size/16, window/4)
	}
	switch {
	case by < 0 && by+size <= reach:
		return by + size
	case by > 0 && size-by < min(reach, size/4) && l.high+by-size >= l.first-near && (size-by <= 16 || !l.older(p)):
		return by - size
	}
	return by
}

// outage finds the distance of a packet after a long silence, across any number of wraps: the one
// at which its counter is where the send times lead one to expect it.
func (t *tracker) outage(l *counterRun, p packet, size int64) (by int64, found bool) {
	const enough, long = 8, 16
	if l.high-l.first < enough || !l.older(p) {
		return 0, false
	}
	expected := p.sent.Since(l.latest.sent) / l.latest.sent.Since(l.began) * float64(l.high-l.first)
	if !(expected > long && expected < 1<<53) {
		return 0, false
	}
	by = exact.Mod(p.seq-l.latest.seq, size)
	if t.proven() {
		by += size * int64(math.Round((expected-float64(by))/float64(size)))
	}
	return by, by > 0 && math.Abs(expected-float64(by)) <= min(2+expected/50, float64(size)/16)
}

// older reports whether the run's latest packet was sent before p.
func (l *counterRun) older(p packet) bool { return l.latest.sent.Compare(p.sent) < 0 }

// countsOn is the short way of feed for the usual packet: the next one, with no send time and nothing in doubt.
func (t *tracker) countsOn(p packet) bool {
	l := t.run
	if l == nil || p.seq != l.latest.seq+1 || p.sent != (clock.Instant{}) || t.past != nil || len(t.held) > 0 {
		return false
	}
	l.take(p, 1)
	return true
}

func (t *tracker) feed(p packet) {
	if t.run == nil {
		t.run = newCounterRun(&t.series, p)
		return
	}
	by := t.distance(t.run, p)
	if t.past != nil && t.straggles(p, by) {
		return
	}
	switch {
	case by > 0:
		t.release()
		t.run.take(p, by)
	case t.suspect(p, by):
		t.held = append(t.held, p)
		if t.restarted(false) {
			t.restart()
		} else if len(t.held) >= 4*near {
			t.release()
		}
	default:
		t.run.take(p, by)
	}
}

// straggles gives a packet to the run before the restart, if it fits there and not here.
func (t *tracker) straggles(p packet, by int64) bool {
	before := t.distance(t.past, p)
	late := max(before, -before) < near && max(by, -by) > near && !t.run.older(p)
	if late {
		t.past.take(p, before)
	}
	if t.pastRows--; t.pastRows == 0 {
		t.past.end()
		t.past = nil
	}
	return late
}

// suspect reports whether a packet that is not ahead could be the start of a new run, or go on with one.
func (t *tracker) suspect(p packet, by int64) bool {
	if n := len(t.held); n > 0 && p.seq > t.held[n-1].seq && p.seq-t.held[n-1].seq <= near/4 {
		return true
	}
	return by < 0 && (t.low(p) || by <= -window || t.run.older(p))
}

func (t *tracker) low(p packet) bool { return p.seq <= t.run.latest.seq/2 }

// restarted weighs the held packets. At the end of the log, or with send times, fewer are enough.
func (t *tracker) restarted(atEnd bool) bool {
	var evidence []int64
	for _, p := range t.held {
		if !t.run.misses(t.distance(t.run, p)) && !slices.Contains(evidence, p.seq) {
			evidence = append(evidence, p.seq)
		}
	}
	if len(evidence) == 0 {
		return false
	}
	first, enough := t.held[0], 4
	timed := t.low(first) && t.run.older(first)
	if atEnd && (timed || t.distance(t.run, first) < -near) {
		enough = 1
	} else if atEnd || timed {
		enough = 2
	}
	return len(evidence) >= enough
}

func (t *tracker) release() {
	for _, p := range t.held {
		t.run.take(p, t.distance(t.run, p))
	}
	t.held = t.held[:0]
}

func (t *tracker) restart() {
	if t.past != nil {
		t.past.end()
	}
	t.series.Restarts++
	t.past, t.pastRows = t.run, 2*near
	slices.SortStableFunc(t.held, func(a, b packet) int { return cmp.Compare(a.seq, b.seq) })
	t.run = newCounterRun(&t.series, t.held[0])
	for _, p := range t.held[1:] {
		if by := p.seq - t.run.latest.seq; by <= near || t.past.older(p) {
			t.run.take(p, by)
		} else {
			t.past.take(p, t.distance(t.past, p))
		}
	}
	t.held = t.held[:0]
}

func (t *tracker) finish() *Series {
	if t.restarted(true) {
		t.restart()
	}
	t.release()
	if t.run.end(); t.past != nil {
		t.past.end()
	}
	t.series.mayHideOutage = t.proven() && (t.bits <= 16 && t.series.Restarts > 0 || t.bits <= 8 && t.series.replayed >= 8)
	return &t.series
}

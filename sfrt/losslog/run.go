package losslog

import "github.com/sfrt/sfrt/sfrt/losslog/internal/clock"

const (
	// window is how many counts a packet may be behind and still be placed.
	window = 4096
	// near is how far apart two counters may be and still belong to one run of the sender.
	near = 64
)

// counterRun is the packets between two restarts. Positions are the counter with its wraps added.
type counterRun struct {
	series *Series
	// latest is the packet at the position high, the highest so far.
	latest      packet
	began       clock.Instant
	first, high int64
	// Positions below settled are counted; lostInRow is the losses that end there.
	settled, lostInRow int64
	// replayed duplicates have come since high became replayAt.
	replayed, replayAt int64
	got                [window / 64]uint64
}

func newCounterRun(series *Series, p packet) *counterRun {
	// Starting above 0 leaves room for packets from before the first.
	const start = 2 * window
	l := &counterRun{series: series, latest: p, began: p.sent, first: start, high: start, settled: start}
	l.mark(start)
	return l
}

func (l *counterRun) bit(position int64) (word *uint64, mask uint64) {
	return &l.got[uint64(position)%window/64], 1 << (uint64(position) % 64)
}

func (l *counterRun) mark(position int64) {
	word, mask := l.bit(position)
	*word |= mask
	l.series.Received++
}

// misses reports whether the packet some counts from the highest is one that is still awaited.
func (l *counterRun) misses(by int64) bool {
	word, mask := l.bit(l.high + by)
	return l.high+by >= l.settled && *word&mask == 0
}

// take places a packet that is some counts from the highest.
func (l *counterRun) take(p packet, by int64) {
	position := l.high + by
	switch {
	case by > 0:
		if p.seq < l.latest.seq {
			l.series.Wraps++
		}
		if by == 1 {
			l.series.steps++
		}
		l.settle(position - window + 1)
		l.high, l.latest = position, p
		l.mark(position)
	case position < l.settled && (l.settled > l.first || by <= -window || l.first-position > near):
		l.series.stale++
	case position < l.settled || l.misses(by):
		l.first, l.settled = min(l.first, position), min(l.settled, position)
		l.series.Late++
		l.mark(position)
	default:
		if l.replayAt != l.high {
			l.replayAt, l.replayed = l.high, 0
		}
		l.replayed++
		l.series.Duplicates, l.series.replayed = l.series.Duplicates+1, max(l.series.replayed, l.replayed)
	}
}

// settle counts the positions below a limit, which no packet can fill any more.
func (l *counterRun) settle(limit int64) {
	for ; l.settled < limit; l.settled++ {
		if l.settled > l.high {
			l.lostInRow, l.settled = l.lostInRow+limit-l.settled, limit
			return
		}
		word, mask := l.bit(l.settled)
		if *word&mask == 0 {
			l.lostInRow++
		} else if *word &^= mask; l.lostInRow > 0 {
			l.series.addRun(l.lostInRow)
			l.lostInRow = 0
		}
	}
}

func (l *counterRun) end() { l.settle(l.high + 1) }

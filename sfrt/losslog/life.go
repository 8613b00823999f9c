package losslog

const (
	// window is how many counts a packet may be behind and still be placed.
	window = 4096
	// near is how far apart two counters may be and still belong to one run of the sender.
	near = 64
)

// life is the packets between two restarts. Positions are the counter with its wraps added.
type life struct {
	series *Series
	// latest is the packet at the position high, the highest so far.
	latest      packet
	began       instant
	first, high int64
	// Positions below settled are counted; run is the losses that end there.
	settled, run int64
	// replayed duplicates have come since high became replayAt.
	replayed, replayAt int64
	got                [window / 64]uint64
}

func newLife(series *Series, p packet) *life {
	// Starting above 0 leaves room for packets from before the first.
	const start = 2 * window
	l := &life{series: series, latest: p, began: p.sent, first: start, high: start, settled: start}
	l.mark(start)
	return l
}

func (l *life) bit(position int64) (word *uint64, mask uint64) {
	return &l.got[uint64(position)%window/64], 1 << (uint64(position) % 64)
}

func (l *life) mark(position int64) {
	word, mask := l.bit(position)
	*word |= mask
	l.series.Received++
}

// misses reports whether the packet some counts from the highest is one that is still awaited.
func (l *life) misses(by int64) bool {
	word, mask := l.bit(l.high + by)
	return l.high+by >= l.settled && *word&mask == 0
}

// take places a packet that is some counts from the highest.
func (l *life) take(p packet, by int64) {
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
func (l *life) settle(limit int64) {
	for ; l.settled < limit; l.settled++ {
		if l.settled > l.high {
			l.run, l.settled = l.run+limit-l.settled, limit
			return
		}
		word, mask := l.bit(l.settled)
		if *word&mask == 0 {
			l.run++
		} else if *word &^= mask; l.run > 0 {
			l.series.addRun(l.run)
			l.run = 0
		}
	}
}

func (l *life) end() { l.settle(l.high + 1) }

// Package gaps measures the times between a sender's arrivals, in constant memory.
package gaps

import (
	"time"

	"github.com/sfrt/sfrt/sfrt/losslog/internal/counter"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// So many rising counters below the highest are a new count, and no late packets.
const newCount = 4

// Meter measures the gaps of one stream. Only a packet with a new counter ends a gap, since a
// duplicate or a late packet does not start a receiver's timer again.
type Meter struct {
	Histogram
	// Longest ends at LongestPlace, LongestAfter after the first arrival.
	Longest      time.Duration
	LongestPlace int64
	LongestAfter time.Duration
	// Span is the sum of all gaps.
	Span time.Duration
	// Trips counts the gaps above each timer.
	Trips []int64
	// Falls are where the time goes back; DeepestFall is the most that it does.
	Falls       source.Tally
	DeepestFall time.Duration
	// Last is the latest arrival that was counted.
	Last time.Duration

	timers  []time.Duration
	budget  *Budget
	started bool
	highest int64
	behind  []arrival // rising counters below the highest
}

type arrival struct {
	counter, place int64
	time           time.Duration
}

// NewMeter counts trips for some timers.
func NewMeter(timers []time.Duration, budget *Budget) *Meter {
	return &Meter{timers: timers, Trips: make([]int64, len(timers)), budget: budget}
}

// Take measures up to the next arrival.
func (m *Meter) Take(p *source.Packet) {
	a := arrival{p.Counter, p.Place, p.Arrived}
	if !m.started {
		m.started = true
		m.highest = a.counter
		m.Last = a.time
		return
	}
	ahead := counter.Distance(m.highest, a.counter)
	if ahead > 0 || p.Restart || !p.Stream.Counted {
		m.behind = m.behind[:0]
		m.endGap(a)
	} else if ahead < 0 {
		m.hold(a)
	}
}

func (m *Meter) hold(a arrival) {
	if len(m.behind) > 0 {
		step := counter.Distance(m.behind[len(m.behind)-1].counter, a.counter)
		if step == 0 {
			return
		}
		if step < 0 {
			m.behind = m.behind[:0]
		}
	}
	m.behind = append(m.behind, a)
	if len(m.behind) == newCount {
		m.countHeld()
	}
}

func (m *Meter) countHeld() {
	for _, a := range m.behind {
		m.endGap(a)
	}
	m.behind = m.behind[:0]
}

// Finish counts the packets that the log ends before telling from late ones, if they follow the longest silence.
func (m *Meter) Finish() {
	if len(m.behind) > 0 && m.behind[0].time-m.Last > m.Longest {
		m.countHeld()
	}
}

func (m *Meter) endGap(a arrival) {
	gap := a.time - m.Last
	m.Last = a.time
	m.highest = a.counter
	if gap < 0 {
		m.Falls.Add(a.place)
		m.DeepestFall = max(m.DeepestFall, -gap)
		return
	}
	m.Add(gap, m.budget)
	m.Span = max(m.Span, m.Span+gap) // it stops short of an overflow
	if gap > m.Longest || m.Count == 1 {
		m.Longest = gap
		m.LongestPlace = a.place
		m.LongestAfter = m.Span
	}
	for i, timer := range m.timers {
		if gap > timer {
			m.Trips[i]++
		}
	}
}

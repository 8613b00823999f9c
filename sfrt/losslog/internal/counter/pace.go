package counter

import (
	"time"

	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// pace learns from the times of arrival how fast a sender counts, and whether it does so steadily.
// Only for a steady sender does a silence tell how many packets it hides.
type pace struct {
	started bool
	counter int64
	arrived time.Duration
	// The counter rose by steps in elapsed nanoseconds, over some samples, of which some kept the pace.
	steps, elapsed   float64
	samples, regular int64
}

func (p *pace) steady() bool { return p.samples >= 8 && 5*p.regular >= 4*p.samples }

// silence is the updates that a steady sender had time for before an arrival, and 0 for another sender.
func (p *pace) silence(arrival *source.Packet) float64 {
	step := float64(Distance(p.counter, arrival.Counter))
	waited := float64(arrival.Arrived - p.arrived)
	first := !p.started
	p.started = true
	p.counter = arrival.Counter
	p.arrived = arrival.Arrived
	if first || waited <= 0 {
		return 0
	}
	updates := step
	if p.elapsed > 0 {
		updates = waited * p.steps / p.elapsed
	}
	steady := p.steady()
	isPause := steady && updates > step+Close
	if step >= 1 && step <= Close && !isPause {
		p.steps += step
		p.elapsed += waited
		p.samples++
		if updates > step/2 && updates < step*3/2 {
			p.regular++
		}
	}
	if !steady {
		return 0
	}
	return updates
}

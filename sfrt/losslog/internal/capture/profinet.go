package capture

import (
	"math"
	"slices"
	"time"

	"github.com/sfrt/sfrt/sfrt/losslog/internal/counter"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

const (
	// The cycle counter has 16 bits, and counts in units of 31.25 µs. So it wraps about every 2 s.
	cycleTurn = 1 << 16
	// So many frames of a stream show the counter's step.
	stepSample = 32
)

// payload is the bytes of a PROFINET frame.
type payload struct {
	// data starts at the frame ID. ethernet is the whole frame, if it came over Ethernet.
	data, ethernet []byte
}

// profinet reads a cyclic frame of PROFINET RT or IRT. Alarms, discovery and synchronisation have other frame IDs.
func (d *decoder) profinet(data, from, to []byte) outcome {
	if len(data) < 6 {
		return otherFrame
	}
	id := big.Uint16(data)
	if id < 0x0100 || id > 0xfbff {
		return otherFrame
	}
	d.key.kind = profinet
	if !d.whole {
		d.key.kind = profinetUncounted
	}
	d.key.id = uint32(id)
	d.key.from.set(from)
	d.key.to.set(to)
	d.payload.data = data
	return arrival
}

// cycles turns the cycle counter of a stream into a counter that rises by 1 with each frame, and never wraps.
type cycles struct {
	stream *source.Stream
	// endsInFCS says that the capture has kept the Ethernet checksum, as some taps do.
	endsInFCS, started, wasValid bool
	// held are the first frames, until they have shown the step and the interval.
	held     []source.Packet
	step     int64
	interval time.Duration

	counting        bool
	cycle, position int64
	arrived         time.Duration
	// irregular are the frames whose counter has moved by no whole number of steps.
	frames    int64
	irregular source.Tally
}

// read takes the cycle counter from the end of a frame, and reports whether the frame is one that a receiver would take.
func (c *cycles) read(frame *payload, p *source.Packet) bool {
	const dataValid = 0x04
	if !c.started {
		c.started = true
		c.endsInFCS = endsInCRC32(frame.ethernet)
	}
	data := frame.data
	if c.endsInFCS {
		if len(data) < 10 || !endsInCRC32(frame.ethernet) {
			return false
		}
		data = data[:len(data)-4]
	}
	trailer := data[len(data)-4:] // the cycle counter, the data status and the transfer status
	p.Counter = int64(big.Uint16(trailer))
	valid := trailer[2]&dataValid != 0 && trailer[3] == 0
	c.wasValid = c.wasValid || valid
	return valid || !c.wasValid
}

// hold keeps a packet back. Once there are enough, it adds them all to those that are ready.
func (c *cycles) hold(p *source.Packet, ready []source.Packet) []source.Packet {
	c.held = append(c.held, *p)
	if len(c.held) < stepSample {
		return ready
	}
	return c.release(ready)
}

func (c *cycles) release(ready []source.Packet) []source.Packet {
	if c.step != 0 {
		return ready
	}
	c.findStep()
	for i := range c.held {
		c.count(&c.held[i])
	}
	ready = append(ready, c.held...)
	c.held = nil
	return ready
}

// findStep takes the least rise that comes often, since a larger step would hide losses. A sender whose
// counter jitters has many rises close to that one, and the step is the middle of those.
func (c *cycles) findStep() {
	var rises []int64
	for i := 1; i < len(c.held); i++ {
		rise := int64(uint16(c.held[i].Counter - c.held[i-1].Counter))
		if rise > 0 {
			rises = append(rises, rise)
		}
	}
	c.step = 1
	if len(rises) == 0 {
		return
	}
	slices.Sort(rises)
	least := rises[len(rises)/8]
	similar, _ := slices.BinarySearch(rises, least*3/2+1)
	c.step = rises[similar/2]

	var intervals []time.Duration
	for i := 1; i < len(c.held); i++ {
		steps := c.steps(int64(uint16(c.held[i].Counter - c.held[i-1].Counter)))
		if steps > 0 {
			intervals = append(intervals, (c.held[i].Arrived-c.held[i-1].Arrived)/time.Duration(steps))
		}
	}
	slices.Sort(intervals)
	c.interval = intervals[len(intervals)/2]
	// Where the times agree with the standard's unit, that is more exact than they are.
	nominal := time.Duration(c.step) * 31250
	if c.interval > nominal*3/4 && c.interval < nominal*5/4 {
		c.interval = nominal
	}
}

func (c *cycles) steps(rise int64) int64 { return (rise + c.step/2) / c.step }

// count replaces a packet's cycle counter by its position.
func (c *cycles) count(p *source.Packet) {
	cycle := p.Counter
	if !c.counting {
		c.counting = true
		c.cycle = cycle
		c.arrived = p.Arrived
		// Starting far above 0 keeps a late frame from looking like a restart.
		c.position = 1 << 40
	}
	c.frames++
	rise := int64(uint16(cycle - c.cycle))
	waited := p.Arrived - c.arrived
	steps := int64(1)
	switch {
	case rise == c.step && waited <= 2*c.interval:
	case c.restarts(cycle, rise, waited):
		p.Restart = true
		c.cycle = cycle - c.step
		rise = c.step
	default:
		rise = c.withTurns(rise, waited)
		steps = c.steps(rise)
	}
	if rise < 0 {
		p.Counter = c.position - c.steps(-rise)
		return
	}
	if rise != c.step && rise > 0 && !c.isRegular(rise) {
		c.irregular.Add(p.Place)
		steps = max(steps, 1)
	}
	if c.cycle+rise >= cycleTurn {
		c.stream.Wraps += (c.cycle + rise) / cycleTurn
	}
	c.cycle = cycle
	c.arrived = p.Arrived
	c.position = min(c.position+steps, counter.Largest)
	p.Counter = c.position
}

// restarts reports whether the counter is at its start although there was no time to count up to its wrap.
func (c *cycles) restarts(cycle, rise int64, waited time.Duration) bool {
	if cycle > c.step || c.steps(cycleTurn-rise) <= counter.Close {
		return false
	}
	steps := c.steps(rise)
	return steps > counter.Close && float64(waited) < float64(steps)*float64(c.interval)/2
}

// withTurns adds to a rise the whole turns that a wait has room for. A frame that is a little behind gives a fall.
func (c *cycles) withTurns(rise int64, waited time.Duration) int64 {
	expected := 0.0
	if c.interval > 0 {
		expected = min(float64(waited)/float64(c.interval)*float64(c.step), 1<<50)
	}
	turns := int64(math.Floor((expected-float64(rise))/cycleTurn + 0.125))
	isBehind := cycleTurn-rise <= min(64*c.step, cycleTurn/4)
	if turns < 0 && isBehind {
		return rise - cycleTurn
	}
	return rise + max(turns, 0)*cycleTurn
}

func (c *cycles) isRegular(rise int64) bool {
	off := rise - c.steps(rise)*c.step
	return 4*max(off, -off) <= c.step
}

func (c *cycles) report() {
	if 20*c.irregular.Count > c.frames {
		c.stream.Doubt("the cycle counter moves by no whole number of its usual steps of %d %s, so its losses are rough. "+
			"Export the times with tshark, and go by their gaps", c.step, c.irregular.Where("frame"))
	} else if c.irregular.Count > 0 {
		c.stream.Warn("the cycle counter moves by no whole number of its steps %s, as when a connection is made anew; "+
			"the cycles between are taken as lost", c.irregular.Where("frame"))
	}
}

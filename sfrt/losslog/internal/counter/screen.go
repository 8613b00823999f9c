package counter

import "github.com/sfrt/sfrt/sfrt/losslog/internal/source"

// Screen keeps back a packet with a wild counter between two that fit, as a corrupted frame has.
type Screen struct {
	// Follower is the one that the good packets go to.
	Follower *Follower
	Wild     source.Tally
	// FirstWild is the counter of the first such packet.
	FirstWild int64

	started       bool
	last, highest int64
	// held is far from the last counter, so the packet after it must tell.
	held *source.Packet
	// recent are where the count stood before its latest jumps. A packet close to one of them belongs
	// to that count, as after some late packets or a restart. They are forgotten after Close calm packets.
	recent []int64
	calm   int
	// reordered says that packets have come far behind before, so that another is no surprise.
	reordered bool
}

// Take passes on the packets that have proved good, in their order.
func (s *Screen) Take(p *source.Packet, pass func(*source.Packet)) {
	if s.held != nil && !p.Restart && s.isWild(s.held.Counter, p.Counter) {
		if s.Wild.Count == 0 {
			s.FirstWild = s.held.Counter
		}
		s.Wild.Add(s.held.Place)
		s.remember(s.held.Counter)
		s.held = nil
	}
	if s.held != nil {
		s.Flush(pass)
	}
	if abs(p.Counter-s.last) > Close && s.started && !p.Restart && abs(s.jump(p.Counter)) > Close {
		s.held = new(*p)
		return
	}
	s.calm++
	s.started = true
	s.last = p.Counter
	s.highest = max(s.highest, p.Counter)
	pass(p)
}

// Flush passes on the packet that is still held.
func (s *Screen) Flush(pass func(*source.Packet)) {
	if s.held == nil {
		return
	}
	s.remember(s.last)
	s.last = s.held.Counter
	s.highest = max(s.highest, s.last)
	pass(s.held)
	s.held = nil
}

// jump is how far a counter is from the last. One far above all before it has not come round a wrap.
func (s *Screen) jump(counter int64) int64 {
	if counter > 2*s.highest {
		return counter - s.last
	}
	return Distance(s.last, counter)
}

func (s *Screen) remember(counter int64) {
	const most = 4
	if s.calm > Close {
		s.recent = s.recent[:0]
	}
	if len(s.recent) == most {
		s.recent = s.recent[1:]
	}
	s.recent = append(s.recent, counter)
	s.calm = 0
}

func (s *Screen) isWild(counter, next int64) bool {
	step := Distance(s.last, next)
	if step < 0 || step > Close || abs(next-counter) <= Close {
		return false
	}
	for _, earlier := range s.recent {
		sameWildValue := counter == earlier && counter == s.FirstWild
		if s.calm <= Close && abs(counter-earlier) <= Close && !sameWildValue {
			return false
		}
	}
	// Packets do overtake each other. One that stands just where a packet is missing is less likely to have.
	inPlaceOfMissing := step == 2
	by, awaited := s.Follower.locate(counter)
	switch {
	case abs(by) <= Close:
		return false
	case by < 0 && by > -Window:
		isWild := inPlaceOfMissing && !awaited && by < -near && !s.reordered
		s.reordered = !isWild
		return isWild
	}
	return inPlaceOfMissing || abs(by) > near
}

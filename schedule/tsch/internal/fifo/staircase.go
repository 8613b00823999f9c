package fifo

import (
	"math"
	"slices"
)

// floorDiv is a / b rounded down, also for a negative a.
func floorDiv(a, b int) int {
	if a < 0 {
		return (a - b + 1) / b
	}
	return a / b
}

// cells are a queue's cells. They repeat for ever in both directions, and number 0 is the first at
// or after slot 0.
type cells struct {
	period int
	slots  []int // ascending, within one period
}

// slot is when a cell starts.
func (c cells) slot(cell int) int {
	round := floorDiv(cell, len(c.slots))
	return round*c.period + c.slots[cell-round*len(c.slots)]
}

// next is the number of the first cell that starts at or after a slot boundary.
func (c cells) next(ready int) int {
	round := floorDiv(ready, c.period)
	i, _ := slices.BinarySearch(c.slots, ready-round*c.period)
	return round*len(c.slots) + i
}

// staircase tells, for the slot boundary at which a frame is ready, the slot in which it is sent.
// It never falls, and repeats with the slotframe: from ready[i] on, the answer is sent[i].
// Both lists rise strictly, and span less than one period.
type staircase struct {
	period      int
	ready, sent []int
}

// staircaseOf sends a frame in the latest cell whose entry in oldest is not after its ready time.
// The entries must not fall, from the last cell of one period to the first of the next either.
func staircaseOf(c cells, oldest []int) staircase {
	s := newStaircase(c.period, len(oldest))
	for cell, ready := range oldest {
		following := oldest[0] + c.period
		if cell+1 < len(oldest) {
			following = oldest[cell+1]
		}
		if ready < following {
			s.add(ready, c.slots[cell])
		}
	}
	return s
}

// unhindered sends each frame in the next cell.
func unhindered(c cells) staircase {
	s := newStaircase(c.period, len(c.slots))
	for cell, slot := range c.slots {
		s.add(c.slot(cell-1)+1, slot)
	}
	return s
}

func newStaircase(period, room int) staircase {
	both := make([]int, 2*room)
	return staircase{period, both[:0:room], both[room:room]}
}

func (s *staircase) add(ready, sent int) {
	s.ready = append(s.ready, ready)
	s.sent = append(s.sent, sent)
}

func (s staircase) exists() bool { return s.ready != nil }

// covers reports whether s is nowhere earlier than the other.
func (s staircase) covers(other staircase) bool {
	for i, ready := range other.ready {
		if s.at(ready) < other.sent[i] {
			return false
		}
	}
	return true
}

// at is the slot in which a frame is sent.
func (s staircase) at(ready int) int {
	shift := floorDiv(ready-s.ready[0], s.period) * s.period
	i, _ := slices.BinarySearch(s.ready, ready-shift+1)
	return s.sent[i-1] + shift
}

// firstReaching is the earliest ready time for which a frame is sent in a slot or later.
func (s staircase) firstReaching(slot int) int {
	shift := floorDiv(slot-s.sent[0], s.period) * s.period
	i, _ := slices.BinarySearch(s.sent, slot-shift)
	if i == len(s.sent) {
		return s.ready[0] + shift + s.period
	}
	return s.ready[i] + shift
}

// then chains two hops: a frame is ready for the next some slots after the one that sent it.
func (s staircase) then(transit int, next staircase) staircase {
	chained := newStaircase(s.period, min(len(s.ready), len(next.ready)))
	sent := next.at(s.sent[0] + transit)
	for end := sent + s.period; sent < end; {
		chained.add(s.firstReaching(next.firstReaching(sent)-transit), sent)
		following := s.firstReaching(next.firstReaching(sent+1) - transit)
		sent = next.at(s.at(following) + transit)
	}
	return chained
}

// later is the staircase for frames that count as ready some slots after they are.
func (s staircase) later(slots int) staircase {
	moved := newStaircase(s.period, len(s.ready))
	for i, ready := range s.ready {
		moved.add(ready-slots, s.sent[i])
	}
	return moved
}

// orLater takes the later of two staircases at each ready time.
func (s staircase) orLater(other staircase) staircase {
	joined := newStaircase(s.period, len(s.ready)+len(other.ready))
	at := func(ready int) int { return max(s.at(ready), other.at(ready)) }
	sent := at(0)
	for end := sent + s.period; sent < end; {
		joined.add(min(s.firstReaching(sent), other.firstReaching(sent)), sent)
		sent = at(min(s.firstReaching(sent+1), other.firstReaching(sent+1)))
	}
	return joined
}

// longestWait is the most slots from ready to sent, and the ready time that has it.
func (s staircase) longestWait() (wait, ready int) {
	wait = math.MinInt
	for i := range s.ready {
		if s.sent[i]-s.ready[i] > wait {
			wait = s.sent[i] - s.ready[i]
			ready = s.ready[i]
		}
	}
	return wait, ready
}

// shortestWait is the fewest slots from ready to sent.
func (s staircase) shortestWait() int {
	last := len(s.ready) - 1
	wait := s.sent[last] - (s.ready[0] + s.period - 1)
	for i := range last {
		wait = min(wait, s.sent[i]-(s.ready[i+1]-1))
	}
	return wait
}

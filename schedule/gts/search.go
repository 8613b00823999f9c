package gts

import (
	"cmp"
	"encoding/binary"
	"slices"
)

const (
	// searchSteps bounds the work of each search.
	searchSteps = 20_000_000
	// searchedStart is how many superframes are searched where the hyperperiod is too long.
	searchedStart = 2000
)

// search looks for a table where EDF gives none. Without one, noneExists says whether that is proved.
func (p *problem) search() (found plan, noneExists bool) {
	s := &searcher{problem: p, due: make([]int, len(p.tasks)), failed: map[string]bool{}, steps: searchSteps}
	// Without a hyperperiod, the search can only prove that no table even starts.
	s.length = cmp.Or(p.hyperperiod, searchedStart)
	for i, t := range p.tasks {
		s.due[i] = t.window
	}
	filled := s.superframe(0)
	switch {
	case filled && p.hyperperiod > 0:
		return s.plan, false
	case !filled && s.steps > 0:
		return nil, true
	}
	for _, base := range []int{0, 1, 3, 5, 7} {
		found = p.strictlyPeriodic(base)
		if found != nil {
			return found, false
		}
	}
	return nil, false
}

// searcher backtracks over the superframes in order. It tries only full superframes, since an
// earlier grant never harms, and remembers the states that failed.
type searcher struct {
	*problem
	length int
	// due is, for each task, the end of the window of its next grant.
	due    []int
	failed map[string]bool
	steps  int
	plan   plan
}

// superframe reports whether the table can be filled from this superframe on.
func (s *searcher) superframe(frame int) bool {
	if frame == s.length {
		s.plan = make(plan, s.length)
		return true
	}
	s.steps -= 1 + 4*len(s.tasks)
	if s.steps <= 0 {
		return false
	}
	var waiting []int
	// The state is a bit for each task that waits, and the superframe.
	state := binary.AppendUvarint(make([]byte, (len(s.tasks)+7)/8), uint64(frame))
	for i, t := range s.tasks {
		if s.due[i]-t.window <= frame {
			waiting = append(waiting, i)
			state[i/8] |= 1 << (i % 8)
		}
	}
	if s.failed[string(state)] {
		return false
	}
	slices.SortFunc(waiting, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.due[a], s.due[b]), cmp.Compare(s.tasks[b].slots, s.tasks[a].slots),
			cmp.Compare(s.tasks[a].window, s.tasks[b].window), cmp.Compare(a, b))
	})
	if s.roomSuffices(frame, waiting) && s.choose(frame, waiting, 0, nil) {
		return true
	}
	s.failed[string(state)] = true
	return false
}

// roomSuffices holds all that falls due by each of the next deadlines against the room until then.
func (s *searcher) roomSuffices(frame int, waiting []int) bool {
	const maxDeadlines = 16
	var until, tried int
	for _, w := range waiting {
		if s.due[w] == until {
			continue
		}
		tried++
		if tried > maxDeadlines {
			break
		}
		until = s.due[w]
		s.steps -= len(s.tasks)
		var slots, grants int
		for i, t := range s.tasks {
			if s.due[i] <= until {
				n := 1 + (until-s.due[i])/t.window
				slots += n * t.slots
				grants += n
			}
		}
		if slots > s.room*(until-frame) || grants > maxGTSs*(until-frame) {
			return false
		}
	}
	return true
}

// choose adds waiting tasks from an index on to those that the superframe holds, and goes on.
func (s *searcher) choose(frame int, waiting []int, from int, held []int) bool {
	for i := from; i < len(waiting); i++ {
		s.steps--
		if s.steps <= 0 {
			return false
		}
		next := waiting[i]
		// Of two tasks that are alike, the later is never taken in place of the earlier.
		twin := i > from && s.alike(waiting[i-1], next)
		if !twin && s.fits(held, next) && s.choose(frame, waiting, i+1, append(slices.Clip(held), next)) {
			return true
		}
		if s.due[next] == frame+1 {
			return false
		}
	}
	s.steps -= len(waiting)
	if slices.ContainsFunc(waiting, func(w int) bool { return s.fits(held, w) }) {
		return false
	}
	for _, h := range held {
		s.due[h] += s.tasks[h].window
	}
	if s.superframe(frame + 1) {
		s.plan[frame] = held
		return true
	}
	for _, h := range held {
		s.due[h] -= s.tasks[h].window
	}
	return false
}

// alike reports whether two tasks can change places in any table.
func (s *searcher) alike(a, b int) bool {
	x := s.tasks[a]
	y := s.tasks[b]
	ownPorts := s.users[x.port] == 1 && s.users[y.port] == 1
	return x.slots == y.slots && x.window == y.window && (x.port == y.port || ownPorts)
}

package gts

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// searchSteps bounds the work of each search.
const searchSteps = 20_000_000

// search looks for a table where EDF gives none. Without one, proved says whether none exists.
func (p *problem) search() (found plan, proved bool) {
	s := &searcher{problem: p, due: make([]int, len(p.tasks)), failed: map[string]bool{}, steps: searchSteps}
	// Without a hyperperiod, the search can only prove that no table even starts.
	s.length = cmp.Or(p.hyperperiod, 2000)
	for i, t := range p.tasks {
		s.due[i] = t.window
	}
	switch {
	case s.superframe(0) && p.hyperperiod > 0:
		return s.plan, false
	case s.plan == nil && s.steps > 0:
		return nil, true
	}
	for _, base := range []int{0, 1, 3, 5, 7} {
		if found := p.strictlyPeriodic(base); found != nil {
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

func (s *searcher) superframe(frame int) bool {
	if frame == s.length {
		s.plan = make(plan, s.length)
		return true
	}
	if s.steps -= 1 + 4*len(s.tasks); s.steps <= 0 {
		return false
	}
	var waiting []int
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
	const mostDeadlines = 16
	until, tried := 0, 0
	for _, w := range waiting {
		if s.due[w] == until {
			continue
		}
		if tried++; tried > mostDeadlines {
			break
		}
		until = s.due[w]
		s.steps -= len(s.tasks)
		slots, grants := 0, 0
		for i, t := range s.tasks {
			if s.due[i] <= until {
				n := 1 + (until-s.due[i])/t.window
				slots, grants = slots+n*t.slots, grants+n
			}
		}
		if slots > s.room*(until-frame) || grants > mostGTSs*(until-frame) {
			return false
		}
	}
	return true
}

// choose adds waiting tasks from an index on to those that the superframe holds, and goes on.
func (s *searcher) choose(frame int, waiting []int, from int, held []int) bool {
	for i := from; i < len(waiting); i++ {
		if s.steps--; s.steps <= 0 {
			return false
		}
		next := waiting[i]
		// Of two tasks that are alike, the later is never taken in place of the earlier.
		twin := i > from && s.alike(waiting[i-1], next)
		if !twin && s.fits(held, next) && s.choose(frame, waiting, i+1, append(held[:len(held):len(held)], next)) {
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

func (s *searcher) alike(a, b int) bool {
	x, y := s.tasks[a], s.tasks[b]
	return x.slots == y.slots && x.window == y.window && (x.port == y.port || s.users[x.port] == 1 && s.users[y.port] == 1)
}

// strictlyPeriodic gives each task every q-th superframe, first fit. With q no longer than its
// window, each window holds a grant. The periods q are base times a power of two, or 1, so the
// table is short whatever the hyperperiod; a base of 0 keeps the windows as they are.
func (p *problem) strictlyPeriodic(base int) plan {
	periods, order := make([]int, len(p.tasks)), make([]int, len(p.tasks))
	length := 1
	for i, t := range p.tasks {
		order[i], periods[i] = i, 1
		for q := base; base > 0 && q <= min(t.window, longestTable); q *= 2 {
			periods[i] = q
		}
		if length = max(length, periods[i]); base == 0 {
			periods[i] = t.window
		}
	}
	if base == 0 {
		length = p.hyperperiod
	}
	if length == 0 {
		return nil
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(periods[a], periods[b]), cmp.Compare(p.tasks[b].slots, p.tasks[a].slots))
	})
	found, steps := make(plan, length), searchSteps
	free := func(task, offset int) bool {
		for frame := offset; frame < length; frame += periods[task] {
			if steps--; !p.fits(found[frame], task) {
				return false
			}
		}
		return true
	}
	for _, task := range order {
		offset := 0
		for !free(task, offset) {
			if offset++; offset == periods[task] || steps <= 0 {
				return nil
			}
		}
		for frame := offset; frame < length; frame += periods[task] {
			found[frame] = append(found[frame], task)
		}
	}
	return found
}

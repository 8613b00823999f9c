package gts

import (
	"cmp"
	"slices"
)

// strictlyPeriodic gives each task every q-th superframe, first fit. With q no longer than its
// window, each window holds a grant. It returns nil where a task finds no place.
func (p *problem) strictlyPeriodic(base int) plan {
	periods, length := p.periods(base)
	if length == 0 {
		return nil
	}
	order := make([]int, len(p.tasks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(periods[a], periods[b]), cmp.Compare(p.tasks[b].slots, p.tasks[a].slots))
	})
	found := make(plan, length)
	steps := searchSteps
	fitsAt := func(task, offset int) bool {
		for frame := offset; frame < length; frame += periods[task] {
			steps--
			if !p.fits(found[frame], task) {
				return false
			}
		}
		return true
	}
	for _, task := range order {
		offset := 0
		for !fitsAt(task, offset) {
			offset++
			if offset == periods[task] || steps <= 0 {
				return nil
			}
		}
		for frame := offset; frame < length; frame += periods[task] {
			found[frame] = append(found[frame], task)
		}
	}
	return found
}

// periods rounds each task's window down to base times a power of two, or to 1, so that the table is
// short whatever the hyperperiod. A base of 0 keeps the windows as they are. The length of the table
// is 0 where it would be too long.
func (p *problem) periods(base int) (periods []int, length int) {
	periods = make([]int, len(p.tasks))
	if base == 0 {
		for i, t := range p.tasks {
			periods[i] = t.window
		}
		return periods, p.hyperperiod
	}
	length = 1
	for i, t := range p.tasks {
		periods[i] = 1
		for q := base; q <= min(t.window, maxSuperframes); q *= 2 {
			periods[i] = q
		}
		length = max(length, periods[i])
	}
	return periods, length
}

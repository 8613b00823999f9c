package fifo

import (
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
)

// minShare is the least share of a queue's frames, as one in so many, for which an input or a class
// gets a view of its own. A smaller one would gain little from it.
const minShare = 8

// boundQueue works out one queue from the bounds of those that feed it.
func (b *Bounds) boundQueue(q *Queue, own cells) *queueBounds {
	n := b.network
	result := &queueBounds{cells: own, output: noBucket}
	if len(own.slots) < q.Need || slices.ContainsFunc(q.inputs, func(in *input) bool { return !b.Bounded(in.from) }) {
		return result
	}
	classes := make([]classBounds, len(q.classes))
	common := b.newView(q, own, nil, nil)
	if len(common.sources) == 0 {
		result.classes = classes
		return result
	}
	oldest := common.oldest()
	earliest := unhindered(own)
	latest := staircaseOf(own, oldest)
	if q.local != nil {
		classes[q.local.index] = classBounds{earliest, latest}
		if len(q.inputs) > 0 {
			// A relay that is quicker than it may be puts a frame ahead of one that is released meanwhile.
			classes[q.local.index].latest = latest.later(n.Forwarding)
		}
	}
	allFrames := n.framesIn(n.Slots, q.classes...)
	matters := func(part ...*class) bool { return minShare*n.framesIn(n.Slots, part...) >= allFrames }
	for _, in := range q.inputs {
		ofInput := oldest
		latestOfInput := latest
		if n.Tries > 1 && matters(in.classes...) {
			ofInput = tighter(oldest, b.newView(q, own, in, nil).oldest())
			latestOfInput = staircaseOf(own, ofInput)
		}
		// Where every cell upstream may bring a frame, nothing is learnt from when they were released.
		saturated := b.saturated(in, n.Tries)
		for _, c := range in.classes {
			before := b.of(c.before)
			if !before.latest.exists() {
				continue
			}
			latestOfClass := latestOfInput
			if !saturated && matters(c) {
				latestOfClass = staircaseOf(own, tighter(ofInput, b.oldestOfClass(q, own, c)))
			}
			classes[c.index] = classBounds{before.earliest.then(1, earliest), before.latest.then(n.transit(), latestOfClass)}
			b.Work += 8 * len(classes[c.index].latest.ready)
		}
	}
	if slices.ContainsFunc(classes, n.tooLate) {
		return result
	}
	result.classes = classes
	// A frame takes room before it is ready: while a relay works on it, or from within the slot before.
	early := 0
	if len(q.inputs) > 0 {
		early = n.Forwarding
	}
	result.backlog = n.backlog(own, oldest, early)
	result.unalignedBacklog = result.backlog
	if q.local != nil && early == 0 {
		result.unalignedBacklog = n.backlog(own, oldest, 1)
	}
	return result
}

// oldestOfClass is [view.oldest] for the frames of one class.
func (b *Bounds) oldestOfClass(q *Queue, own cells, c *class) []int {
	oldest := b.newView(q, own, nil, c).oldest()
	if c.flows == 1 {
		return oldest
	}
	spaced := b.newView(q, own, nil, c)
	spaced.round = spaced.findRound()
	if spaced.round == 0 {
		return oldest
	}
	spaced.neverCloses = true
	spaced.sources[0] = oneByOne{atTheLatest{b, c}, spaced.round}
	return tighter(oldest, spaced.oldest())
}

func (n *Network) tooLate(c classBounds) bool {
	if !c.latest.exists() {
		return false
	}
	wait, _ := c.latest.longestWait()
	return n.SlotLength.Times(wait) > maxDelay
}

// saturated reports whether an input's flows are sure to release enough frames to take every one of
// its cells, at so many cells a frame.
func (b *Bounds) saturated(in *input, cellsPerFrame int) bool {
	n := b.network
	frames := 0
	for _, c := range in.classes {
		for _, r := range c.rates {
			frames += r.flows * int(n.SlotLength.Times(n.Slots*cellsPerFrame)/r.interval)
		}
	}
	return frames >= len(b.queues[in.from.Index].cells.slots)
}

// tighter combines two answers of [view.oldest] that both hold. It reuses the second.
func tighter(first, second []int) []int {
	for cell, ready := range first {
		second[cell] = max(second[cell], ready)
	}
	return second
}

// backlog counts, for each cell, the frames that can be waiting together with the oldest one that
// this cell may send. Frames take room from so many slots early.
func (n *Network) backlog(own cells, oldest []int, early int) int {
	frames := 1
	for cell, ready := range oldest {
		toServe := cell + 1 - own.next(ready-early)
		frames = max(frames, exact.CeilDiv(max(toServe, 0), n.Tries))
	}
	return frames
}

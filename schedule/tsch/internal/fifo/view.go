package fifo

import (
	"math"
	"slices"
)

const (
	// Neighbouring cells share a window where the queue is long or has many flows. That makes a frame
	// later by at most one cell in precision of those which the longest queue, or a frame of each flow, takes.
	precision = 32
	// maxFrames is about how many frames all windows of a view follow one by one.
	maxFrames = 1 << 16
	// maxRound is the most slotframes over which a pattern of arrivals is looked for.
	maxRound = 64
)

// view is a queue as some of its frames meet it.
//
// The common view holds for every frame, and lets each other frame be as early or as late as it can.
// But the frames ahead of one on its own route cannot be worse for it than if they too took all
// the time they may. So a view for one input spaces that input's frames by their tries, and a view
// for one class has that class's frames arrive at their latest. This keeps a burst from being paid
// for again on every hop. Every view is a bound, so the tightest is taken.
type view struct {
	*Bounds
	queue *Queue
	cells cells
	// sources starts with that of the view's class, if it has one.
	sources []source
	// neverCloses says that a source only counts frames, so that a gap in it does not show the queue empty.
	neverCloses bool
	// round is a number of slots in which the queue can serve all that is released in as many.
	// It is 0 where there is none, and -1 until it is needed.
	round int
	// longestQueue is about the most cells that a frame of the windows so far had to wait for, and
	// lastSpan the slots that the latest window had to be followed for, unless it closed.
	longestQueue, lastSpan int
}

// newView makes the view for an input, for a class, or with neither the common one.
func (b *Bounds) newView(q *Queue, own cells, ofInput *input, ofClass *class) *view {
	v := &view{Bounds: b, queue: q, cells: own, round: -1}
	if ofClass != nil {
		v.sources = append(v.sources, atTheLatest{b, ofClass})
	}
	if q.local != nil {
		v.sources = append(v.sources, released{b, q.local})
	}
	for _, in := range q.inputs {
		spacing := 1
		if in == ofInput {
			spacing = b.network.Tries
		}
		source := b.newForwarded(in, spacing, ofClass)
		if len(source.classes) > 0 {
			v.sources = append(v.sources, source)
		}
	}
	return v
}

// oldest has, for each cell of a slotframe, the earliest ready time of a frame that may still be in
// the queue when that cell starts.
func (v *view) oldest() []int {
	count := len(v.cells.slots)
	oldest := make([]int, count)
	for cell := range oldest {
		oldest[cell] = math.MaxInt / 2
	}
	line := math.MaxInt
	for cell := 0; cell < count; {
		group := 1 + max(v.longestQueue, v.network.Tries*len(v.queue.Visits))/precision
		w := window{opens: v.cells.slot(cell-1) + 1, firstCell: min(cell+group, count) - 1}
		frameLimit := max(32*len(v.queue.Visits), maxFrames*group/count)
		end, done := v.follow(w, frameLimit, oldest)
		if !done {
			line = min(line, v.lineAfter(w, end))
		}
		cell += group
	}
	if line != math.MaxInt {
		for cell := range oldest {
			oldest[cell] = min(oldest[cell], floorDiv(line+cell*v.cells.period, count))
		}
	}
	// What may wait for a later cell is still there at this one.
	following := slices.Min(oldest) + v.cells.period
	for cell := range slices.Backward(oldest) {
		oldest[cell] = min(oldest[cell], following)
		following = oldest[cell]
	}
	v.Work += count
	return oldest
}

// window is a busy window: the queue is empty until it opens, and sends from firstCell on.
type window struct {
	opens, firstCell int
}

// follow enters a window's frames in oldest. It is done once the queue has run empty, or nothing
// new can come. Otherwise it has followed the frames that are ready before end.
func (v *view) follow(w window, frameLimit int, oldest []int) (end int, done bool) {
	tries := v.network.Tries
	end = v.cells.slot(w.firstCell+tries*len(v.queue.Visits)-1) + 1
	end = max(end, w.opens+v.lastSpan)
	v.lastSpan = 0
	for {
		arrivals := v.room.arrivals[:0]
		steadyFrom := w.opens
		for _, s := range v.sources {
			var steady int
			arrivals, steady = s.arrivals(arrivals, w.opens, end)
			steadyFrom = max(steadyFrom, steady)
		}
		slices.Sort(arrivals)
		v.room.arrivals = arrivals
		v.Work += 4*len(arrivals) + 4*len(v.sources)

		// The window lasts while each frame is ready before the one ahead of it has left.
		busyUntil := v.cells.slot(w.firstCell)
		for i, ready := range arrivals {
			if ready > busyUntil && !v.neverCloses {
				return end, true
			}
			lastTry := w.firstCell + tries*(i+1) - 1
			rounds := lastTry / len(oldest)
			cell := lastTry - rounds*len(oldest)
			oldest[cell] = min(oldest[cell], ready-rounds*v.cells.period)
			busyUntil = v.cells.slots[cell] + rounds*v.cells.period
		}
		if len(arrivals) > 0 {
			v.longestQueue = max(v.longestQueue, v.cells.next(busyUntil)-v.cells.next(end))
		}
		switch {
		case busyUntil < end && !v.neverCloses:
			return end, true
		case len(arrivals) == 0:
		case v.repeats(max(steadyFrom, arrivals[0]), end):
			v.lastSpan = end - w.opens
			return end, true
		case len(arrivals) > frameLimit:
			v.lastSpan = end - w.opens
			return end, false
		}
		end += end - w.opens
	}
}

// repeats reports whether a whole round lies between two times. If arrivals are steady from the
// first, no frame after the second then waits longer than one a round before it.
func (v *view) repeats(from, to int) bool {
	if v.round < 0 {
		v.round = v.findRound()
	}
	return v.round > 0 && from <= to-v.round
}

func (v *view) findRound() int {
	for slotframes := 1; slotframes <= maxRound; slotframes++ {
		frames := 0
		for _, s := range v.sources {
			frames += s.framesPer(slotframes)
		}
		v.Work += len(v.queue.classes)
		if frames*v.network.Tries <= slotframes*len(v.cells.slots) {
			return slotframes * v.cells.period
		}
	}
	return 0
}

// lineAfter covers the frames of a window that are ready from end on. At most a burst of frames,
// each flow's with its jitter, is there by then, and the rest come no faster than the queue sends.
// So one that is sent in cell c was ready no earlier than (line + c x slots) / cells in a slotframe.
func (v *view) lineAfter(w window, end int) (line int) {
	n := v.network
	burst := len(v.queue.Visits)
	for _, c := range v.queue.classes {
		burst += n.framesIn(end-w.opens+v.jitter(c), c)
	}
	v.Work += 4 * len(v.queue.classes)
	return (end-1)*len(v.cells.slots) + (1-w.firstCell-n.Tries*burst)*n.Slots
}

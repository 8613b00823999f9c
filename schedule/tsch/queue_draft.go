package tsch

import (
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
)

// draft is a table for queues that has no conflict, and whose changes can be taken back.
type draft struct {
	*queueProblem
	// table has the ascending slots of each queue. A change replaces a queue's list, since bounds refer to it.
	table [][]int
	// inSlot has the queues that send in each slot, and held the number of each node's cells.
	inSlot  [][]int
	held    []int
	changes []change
}

// change is a cell that was added or removed.
type change struct {
	queue, slot int
	added       bool
}

func (p *queueProblem) newDraft(table [][]int) *draft {
	d := &draft{queueProblem: p, table: slices.Clone(table), inSlot: make([][]int, p.slots), held: make([]int, len(p.names))}
	for queue, slots := range table {
		for _, slot := range slots {
			d.inSlot[slot] = append(d.inSlot[slot], queue)
		}
		for _, node := range p.queues[queue].ends {
			d.held[node] += len(slots)
		}
		p.steps -= len(slots)
	}
	return d
}

func (d *draft) add(queue, slot int) { d.record(change{queue, slot, true}) }

func (d *draft) remove(queue, slot int) { d.record(change{queue, slot, false}) }

func (d *draft) record(c change) {
	d.apply(c)
	d.changes = append(d.changes, c)
}

func (d *draft) apply(c change) {
	slots := d.table[c.queue]
	i, _ := slices.BinarySearch(slots, c.slot)
	count := 1
	if c.added {
		d.table[c.queue] = slices.Concat(slots[:i], []int{c.slot}, slots[i:])
		d.inSlot[c.slot] = append(d.inSlot[c.slot], c.queue)
	} else {
		count = -1
		d.table[c.queue] = slices.Concat(slots[:i], slots[i+1:])
		d.inSlot[c.slot] = slices.DeleteFunc(d.inSlot[c.slot], func(queue int) bool { return queue == c.queue })
	}
	for _, node := range d.queues[c.queue].ends {
		d.held[node] += count
	}
	d.steps -= 10 + len(slots)/4
}

// commit makes the changes so far final.
func (d *draft) commit() { d.changes = d.changes[:0] }

// undo takes back the changes since the last commit.
func (d *draft) undo() {
	for _, c := range slices.Backward(d.changes) {
		c.added = !c.added
		d.apply(c)
	}
	d.commit()
}

func (d *draft) shareANode(a, b int) bool {
	ends := d.queues[a].ends
	return slices.Contains(ends[:], d.queues[b].ends[0]) || slices.Contains(ends[:], d.queues[b].ends[1])
}

// isFree reports whether a slot has a channel and both radios for a queue.
func (d *draft) isFree(queue, slot int) bool {
	others := d.inSlot[slot]
	d.steps -= 1 + len(others)
	inTheWay := func(other int) bool { return d.shareANode(queue, other) }
	return len(others) < d.channels && !slices.ContainsFunc(others, inTheWay) && !d.reserved(slot)
}

// canGrow reports whether both nodes of a queue can hold another cell.
func (d *draft) canGrow(queue int) bool {
	ends := d.queues[queue].ends
	return max(d.held[ends[0]], d.held[ends[1]]) < min(cellsPerNode(d.frame), d.usable())
}

// hasSpare reports whether a queue has more cells than it needs at the least.
func (d *draft) hasSpare(queue int) bool { return len(d.table[queue]) > d.queues[queue].least }

// addNear gives a queue the free slot that is nearest to the given one, if there is any.
func (d *draft) addNear(queue, slot int) bool {
	for distance := 0; distance <= d.slots/2; distance++ {
		for _, near := range [...]int{slot + distance, slot - distance} {
			if d.isFree(queue, exact.Mod(near, d.slots)) {
				d.add(queue, exact.Mod(near, d.slots))
				return true
			}
		}
	}
	return false
}

// force gives a queue a cell in a slot. Each cell that is in the way goes to the free slot that is
// nearest to elsewhere, or now and then is dropped. It reports whether the draft is still valid.
func (d *draft) force(queue, slot, elsewhere int) bool {
	if d.reserved(slot) || slices.Contains(d.inSlot[slot], queue) {
		return false
	}
	evicted := slices.DeleteFunc(slices.Clone(d.inSlot[slot]), func(other int) bool { return !d.shareANode(queue, other) })
	if len(evicted) == 0 && len(d.inSlot[slot]) >= d.channels {
		evicted = append(evicted, d.inSlot[slot][d.random.IntN(len(d.inSlot[slot]))])
	}
	for _, other := range evicted {
		if d.queues[other].isKept(slot) {
			return false
		}
		d.remove(other, slot)
	}
	d.add(queue, slot)
	for _, other := range evicted {
		mayDrop := len(d.table[other]) >= d.queues[other].least
		if mayDrop && d.random.IntN(3) == 0 {
			continue
		}
		if !d.addNear(other, elsewhere) && !mayDrop {
			return false
		}
	}
	for _, node := range d.queues[queue].ends {
		if d.held[node] > cellsPerNode(d.frame) && !d.dropSpareAt(node) {
			return false
		}
	}
	return true
}

// dropSpareAt removes a cell of a node from a queue that can do without it.
func (d *draft) dropSpareAt(node int) bool {
	first := d.random.IntN(len(d.queues))
	for i := range d.queues {
		queue := (first + i) % len(d.queues)
		d.steps--
		if slices.Contains(d.queues[queue].ends[:], node) && d.hasSpare(queue) {
			_, removed := d.removeAny(queue)
			return removed
		}
	}
	return false
}

// removeAny removes a random cell of a queue, unless that one is kept.
func (d *draft) removeAny(queue int) (slot int, removed bool) {
	slot = d.anyCell(queue)
	if d.queues[queue].isKept(slot) {
		return slot, false
	}
	d.remove(queue, slot)
	return slot, true
}

func (d *draft) anyCell(queue int) (slot int) {
	return d.table[queue][d.random.IntN(len(d.table[queue]))]
}

// middleOfWidestGap is the slot that a queue's cells leave the most alone.
func (d *draft) middleOfWidestGap(queue int) int {
	gap, afterSlot := widestGap(d.table[queue], d.slots)
	d.steps -= len(d.table[queue])
	return (afterSlot + gap/2) % d.slots
}

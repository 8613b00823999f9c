package tsch

import "slices"

// board counts what each node, and the channels as a whole, do in each slot.
type board struct {
	channels int
	air      track
	nodes    []track
}

// spot is one slot of a track. Its weight grows while the repair finds it in conflict.
type spot struct {
	used, weight int32
}

const pageSize = 32

// track holds only the pages that were written, since a plant has thousands of nodes that each
// use a few of thousands of slots.
type track struct {
	first int
	pages []*[pageSize]spot
}

func (t *track) get(slot int) spot {
	page := slot/pageSize - t.first
	if page < 0 || page >= len(t.pages) || t.pages[page] == nil {
		return spot{}
	}
	return t.pages[page][slot%pageSize]
}

func (t *track) at(slot int) *spot {
	page := slot / pageSize
	if t.pages == nil {
		t.first = page
	} else if page < t.first {
		t.pages = slices.Insert(t.pages, 0, make([]*[pageSize]spot, t.first-page)...)
		t.first = page
	}
	for page-t.first >= len(t.pages) {
		t.pages = append(t.pages, nil)
	}
	if t.pages[page-t.first] == nil {
		t.pages[page-t.first] = new([pageSize]spot)
	}
	return &t.pages[page-t.first][slot%pageSize]
}

// reset clears the board and all flows but the kept ones.
func (p *problem) reset() {
	p.board = &board{channels: p.channels, nodes: make([]track, len(p.names))}
	p.cursor = 0
	for _, slot := range p.frame.Reserved {
		p.board.air.at(slot).used = int32(p.channels)
	}
	for _, f := range p.flows {
		if f.kept {
			p.board.addAll(f, f.cells, 1)
		} else {
			f.cells = nil
		}
	}
}

// setCells replaces a flow's cells, on the board too.
func (p *problem) setCells(f *flow, cells [][]int) {
	p.board.addAll(f, f.cells, -1)
	f.cells = cells
	p.board.addAll(f, f.cells, 1)
}

// add puts a cell on the board, or with a count of -1 takes it off.
func (b *board) add(f *flow, hop, slot int, count int32) {
	b.air.at(slot).used += count
	b.nodes[f.route[hop]].at(slot).used += count
	b.nodes[f.route[hop+1]].at(slot).used += count
}

func (b *board) addAll(f *flow, cells [][]int, count int32) {
	for hop, slots := range cells {
		for _, slot := range slots {
			b.add(f, hop, slot, count)
		}
	}
}

func (b *board) isFree(f *flow, hop, slot int) bool { return b.cost(f, hop, slot, 0) == 0 }

// cost weighs the conflicts of a cell in a slot: 0 where it is free. With own = 1, the cell is
// already on the board.
func (b *board) cost(f *flow, hop, slot int, own int32) (cost int) {
	if s := b.air.get(slot); int(s.used-own) >= b.channels {
		cost += 1 + int(s.weight)
	}
	if s := b.nodes[f.route[hop]].get(slot); s.used > own {
		cost += 1 + int(s.weight)
	}
	if s := b.nodes[f.route[hop+1]].get(slot); s.used > own {
		cost += 1 + int(s.weight)
	}
	return cost
}

// blame raises the weight of each conflict that a cell on the board is in.
func (b *board) blame(f *flow, hop, slot int) {
	if s := b.air.at(slot); int(s.used) > b.channels {
		s.weight++
	}
	for _, node := range f.ends(hop) {
		if s := b.nodes[node].at(slot); s.used > 1 {
			s.weight++
		}
	}
}

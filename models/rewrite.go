package models

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sfrt/sfrt/internal/tomltree"
)

// WithoutCells is the document as if it had no TSCH cells, valid or not, so that they can be planned anew.
func (doc *Document) WithoutCells() *Document {
	if doc == nil {
		return nil
	}
	bare := *doc
	bare.dropCells = true
	return &bare
}

// Rewrite returns the file with "slots" and "cells" of the given networks set to those of their
// new tables. Every other byte stays as it was, and so do the encoding and the line ends.
func (d *Description) Rewrite(tables map[*Network]*TSCH) ([]byte, error) {
	if err := d.Verify(); err != nil {
		return nil, err
	}
	for n := range tables {
		if !slices.Contains(d.Networks, n) || n.TSCH == nil {
			return nil, errors.New("cells can be written only for a TSCH network of the same description")
		}
	}
	doc := d.Document
	editor := tomltree.NewEditor(doc.text)
	for _, n := range d.Networks {
		t := tables[n]
		if t == nil {
			continue
		}
		if i := slices.IndexFunc(t.Cells, func(c Cell) bool { return !c.isOn(n) }); i >= 0 {
			return nil, fmt.Errorf("the cell in slot %d belongs to no hop of a flow on %s", t.Cells[i].Slot, n.key)
		}
		inFile := named(doc.root.Child(networkSection.name), n.Name)
		if inFile == nil || !setSlots(editor, inFile, n, t.Slots) || !doc.setCells(editor, inFile, n, t.Cells) {
			return nil, fmt.Errorf("the cells of %s cannot be written, since the file does not have that network", n.key)
		}
	}
	return doc.encoding.Encode(editor.String())
}

func (c Cell) isOn(n *Network) bool {
	return c.Flow != nil && c.Flow.Network == n && c.Hop >= 1 && c.Hop <= c.Flow.Hops()
}

func setSlots(editor *tomltree.Editor, inFile *tomltree.Node, n *Network, slots int) bool {
	unchanged := slots == n.TSCH.Slots && n.node.Child(slotsKey.name).Setting == 0
	return unchanged || editor.Set(inFile, slotsKey.name, strconv.Itoa(slots))
}

// setCells adds to the file's own list where that is kept whole, so that the comments in it stay.
func (doc *Document) setCells(editor *tomltree.Editor, inFile *tomltree.Node, n *Network, cells []Cell) bool {
	old := n.TSCH.Cells
	fromFile := len(old) > 0 && n.node.Child(cellsKey.name).Setting == 0
	if fromFile && len(cells) >= len(old) && slices.Equal(cells[:len(old)], old) {
		added := cells[len(old):]
		if len(added) == 0 || editor.Append(inFile.Child(cellsKey.name), doc.cellLines(added)) {
			return true
		}
	}
	return editor.Set(inFile, cellsKey.name, "[\n"+doc.cellLines(cells)+"]")
}

func (doc *Document) cellLines(cells []Cell) string {
	plain := func(r rune) bool { return unicode.IsPrint(r) && doc.encoding.Holds(r) }
	var b strings.Builder
	for _, c := range cells {
		owner := fmt.Sprintf("link = %s, hop = %d", tomltree.Quote(c.Flow.Name, plain), c.Hop)
		if c.ByNodes {
			owner = fmt.Sprintf("from = %s, to = %s", tomltree.Quote(c.Sender(), plain), tomltree.Quote(c.Receiver(), plain))
		}
		fmt.Fprintf(&b, "  { slot = %d, channel = %d, %s },\n", c.Slot, c.Channel, owner)
	}
	return b.String()
}

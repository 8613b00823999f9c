package models

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sfrt/sfrt/internal/tomltree"
)

// WithoutCells is the document as if it had no TSCH cells, valid or not, so that they can be planned anew.
func (doc *Document) WithoutCells() *Document {
	bare := *doc
	bare.dropCells = true
	return &bare
}

// Rewrite returns the file with "slots" and "cells" of the given networks set to those of their
// new tables. Every other byte stays as it was, and so do the encoding and the line ends.
func (d *Description) Rewrite(tables map[*Network]*TSCH) ([]byte, error) {
	doc := d.Document
	editor := tomltree.NewEditor(doc.text)
	for _, n := range d.Networks {
		if t := tables[n]; t != nil && !doc.setTable(editor, named(doc.root.Child("network"), n.Name), n, t) {
			return nil, fmt.Errorf("the cells of %s cannot be written, since the file does not have that network", n.key)
		}
	}
	return doc.encoding.Encode(editor.String())
}

func (doc *Document) setTable(editor *tomltree.Editor, table *tomltree.Node, n *Network, t *TSCH) bool {
	if table == nil {
		return false
	}
	unchanged := t.Slots == n.TSCH.Slots && n.node.Child("slots").Setting == 0
	if !unchanged && !editor.Set(table, "slots", strconv.Itoa(t.Slots)) {
		return false
	}
	old := n.TSCH.Cells
	if len(old) > 0 && n.node.Child("cells").Setting == 0 && len(t.Cells) >= len(old) && slices.Equal(t.Cells[:len(old)], old) {
		if len(t.Cells) == len(old) || editor.Append(table.Child("cells"), doc.cellLines(t.Cells[len(old):])) {
			return true
		}
	}
	return editor.Set(table, "cells", "[\n"+doc.cellLines(t.Cells)+"]")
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

package tomltree

import (
	"strings"
	"unicode"
)

// Text writes a table as a TOML document, with each of its values on one line.
func Text(table *Node) string {
	var b strings.Builder
	for _, n := range table.Children {
		b.WriteString(QuoteKey(n.Key) + " = ")
		writeValue(&b, n)
		b.WriteByte('\n')
	}
	return b.String()
}

func writeValue(b *strings.Builder, n *Node) {
	brackets := "[]"
	switch n.Kind {
	case Array:
	case Table:
		brackets = "{}"
	case String:
		b.WriteString(Quote(n.Text, unicode.IsPrint))
		return
	default:
		b.WriteString(n.Text)
		return
	}
	b.WriteByte(brackets[0])
	for i, child := range n.Children {
		if i > 0 {
			b.WriteString(", ")
		}
		if n.Kind == Table {
			b.WriteString(QuoteKey(child.Key) + " = ")
		}
		writeValue(b, child)
	}
	b.WriteByte(brackets[1])
}

// Keeping is a copy of a table or list with only those of its children that keep holds for. The
// children themselves are shared.
func (n *Node) Keeping(keep func(*Node) bool) *Node {
	kept := *n
	kept.Children = nil
	for _, child := range n.Children {
		if keep(child) {
			kept.Children = append(kept.Children, child)
		}
	}
	return &kept
}

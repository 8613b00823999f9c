package tomltree

import (
	"cmp"
	"slices"
	"strings"
)

// Editor changes values in a text and leaves every other byte as it is.
type Editor struct {
	text    string
	newline string
	edits   []edit
}

type edit struct {
	start, end int
	text       string
}

// NewEditor edits the text that the nodes were parsed from. Its lines may end in a bare CR.
func NewEditor(text string) *Editor {
	newline := "\n"
	if i := strings.IndexAny(text, "\r\n"); i >= 0 && text[i] == '\r' {
		newline = "\r"
		if strings.HasPrefix(text[i:], "\r\n") {
			newline = "\r\n"
		}
	}
	return &Editor{text: text, newline: newline}
}

func (e *Editor) replace(start, end int32, text string) {
	e.edits = append(e.edits, edit{int(start), int(end), strings.ReplaceAll(text, "\n", e.newline)})
}

// Set gives a key of the table a value, written as TOML. It reports false where the key is new
// and the table has no pair in the text that it could follow.
func (e *Editor) Set(table *Node, key, value string) bool {
	if old := table.Child(key); old != nil {
		if old.origin == byValue {
			e.replace(old.At, old.end, value)
			return true
		}
		e.drop(old)
	}
	var last *Node
	for _, c := range table.Children {
		if c.origin == byValue {
			last = c
		}
	}
	if last == nil {
		return false
	}
	pair := e.text[last.start:last.KeyAt] + key + " = " + value
	if last.inBraces {
		e.replace(last.end, last.end, ", "+pair)
		return true
	}
	indent := e.text[len(strings.TrimRight(e.text[:last.start], " \t")):last.start]
	end := int32(len(e.text))
	if i := strings.IndexAny(e.text[last.end:], "\r\n"); i >= 0 {
		end = last.end + int32(i)
	}
	e.replace(end, end, "\n"+indent+pair)
	return true
}

// Append adds lines of items, each ending in a comma, to a list in brackets, so that the
// comments in it stay. It reports false for a list of any other form.
func (e *Editor) Append(list *Node, lines string) bool {
	if list == nil || list.Kind != Array || list.origin != byValue || len(list.Children) == 0 {
		return false
	}
	last := list.Children[len(list.Children)-1].end
	b := builder{text: strings.ReplaceAll(e.text[last:list.end], "\r", "\n")}
	if b.text[b.skip(0, "")] != ',' {
		e.replace(last, last, ",")
	}
	closing := int32(len(strings.TrimRight(e.text[:list.end-1], " \t")))
	if c := e.text[closing-1]; c != '\n' && c != '\r' {
		lines = "\n" + lines
	}
	e.replace(closing, closing, lines)
	return true
}

// drop removes the headers and pairs of an array of tables, and keeps the comments among them.
func (e *Editor) drop(n *Node) {
	if n.end > 0 {
		start := int32(len(strings.TrimRight(e.text[:n.start], " \t")))
		end := n.end
		if rest, ok := strings.CutPrefix(strings.TrimLeft(e.text[end:], " \t"), e.newline); ok {
			end = int32(len(e.text) - len(rest))
		}
		e.replace(start, end, "")
	}
	if n.origin != byValue {
		for _, c := range n.Children {
			e.drop(c)
		}
	}
}

// String is the edited text.
func (e *Editor) String() string {
	slices.SortStableFunc(e.edits, func(a, b edit) int { return cmp.Compare(a.start, b.start) })
	var b strings.Builder
	at := 0
	for _, change := range e.edits {
		b.WriteString(e.text[at:change.start])
		b.WriteString(change.text)
		at = change.end
	}
	b.WriteString(e.text[at:])
	return b.String()
}

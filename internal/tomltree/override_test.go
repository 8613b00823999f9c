package tomltree

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestParseKey(t *testing.T) {
	for key, want := range map[string][]string{
		"a.b":          {"a", "b"},
		" a . Tür 1 ":  {"a", "Tür 1"},
		`a."b.c".'d"'`: {"a", "b.c", `d"`},
		`"\u0041"`:     {"A"},
	} {
		got, ok := ParseKey(key)
		assert.True(t, ok, key)
		assert.Equal(t, want, got)
	}
	for _, key := range []string{"", "a.", ".a", "a..b", `a."b`, `"a"=1 #`, "\"a\"=1\nb", strings.Repeat("a.", maxDepth) + "a"} {
		_, ok := ParseKey(key)
		assert.False(t, ok, key)
	}
}

func TestAQuotedKeyReadsBack(t *testing.T) {
	for _, name := range []string{"plain-1", "a.b", `"'\`, " ", "\n\x1b", "門\U000E0001"} {
		got, ok := ParseKey("link." + QuoteKey(name))
		assert.True(t, ok, name)
		assert.Equal(t, []string{"link", name}, got)
	}
}

// outline writes a value with text in angle brackets.
func outline(n *Node) string {
	var parts []string
	for _, c := range n.Children {
		part := outline(c)
		if n.Kind == Table {
			part = c.Key + part
		}
		parts = append(parts, part)
	}
	switch n.Kind {
	case String:
		return "<" + n.Text + ">"
	case Array:
		return "[" + strings.Join(parts, " ") + "]"
	case Table:
		return "{" + strings.Join(parts, " ") + "}"
	}
	return n.Text
}

func TestAValueIsTOMLOrElseText(t *testing.T) {
	for text, want := range map[string]string{
		" 1.50 ":     "1.50",
		"TRUE":       "true",
		"15ms":       "<15ms>",
		`"a\tb"`:     "<a\tb>",
		"":           "<>",
		"2026-01-02": "<2026-01-02>",
		"1 # more":   "<1 # more>",
		"1\nw = 2":   "<1\nw = 2>",
		"[8ms, 1]":   "[<8ms> 1]",
		"[]":         "[]",
		"{a = [1]}":  "{a[1]}",
		"[[8ms]]":    "<[[8ms]]>",
	} {
		assert.Equal(t, want, outline(ParseValue(text)), text)
	}
}

func TestWithLeavesTheTableAsItIs(t *testing.T) {
	table := parse(t, "a = 1\nb = 2\nc = 3")
	other := &Node{Key: "x", Kind: Number, Text: "9"}
	assert.Equal(t, "{a1 x9 c3}", outline(table.With(table.Child("b"), other)))
	assert.Equal(t, "{a1 b2 c3 x9}", outline(table.With(nil, other)))
	assert.Equal(t, "{b2 c3}", outline(table.With(table.Child("a"), nil)))
	assert.Equal(t, "{a1 b2 c3}", outline(table.With(nil, nil)))
	assert.Equal(t, "{a1 b2 c3}", outline(table))
}

func TestMarkReachesEveryNode(t *testing.T) {
	value := ParseValue("{a = [1]}")
	value.Mark(2, 40)
	for _, n := range []*Node{value, value.Child("a"), value.Child("a").Children[0]} {
		assert.Equal(t, []int32{2, 40, 40}, []int32{n.Setting, n.KeyAt, n.At})
	}
}

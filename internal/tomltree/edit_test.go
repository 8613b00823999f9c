package tomltree

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func parse(t *testing.T, text string) *Node {
	t.Helper()
	root, problems := Parse(text)
	require.Empty(t, problems, text)
	return root
}

// assertEdit makes a change to the table "t" with each kind of line ending.
func assertEdit(t *testing.T, before, after string, change func(e *Editor, table *Node) bool) {
	t.Helper()
	for _, newline := range []string{"\n", "\r\n", "\r"} {
		text := strings.ReplaceAll(before, "\n", newline)
		parsed := text
		if newline == "\r" {
			parsed = before
		}
		e := NewEditor(text)
		assert.True(t, change(e, parse(t, parsed).Child("t")), before)
		assert.Equal(t, strings.ReplaceAll(after, "\n", newline), e.String())
	}
	parse(t, after)
}

func TestSetChangesNoOtherByte(t *testing.T) {
	for before, after := range map[string]string{
		"[t]\nk  =  1 # why\nz = 2\n": "[t]\nk  =  9 # why\nz = 2\n",
		"[t]\nK = [\n  1,\n]\n":       "[t]\nK = 9\n",
		"[t]\n\ta = 1 # why\n\n[u]\n": "[t]\n\ta = 1 # why\n\tk = 9\n\n[u]\n",
		"[t]\na = 'é'":                "[t]\na = 'é'\nk = 9",
		"t = { a = 1 }\n":             "t = { a = 1, k = 9 }\n",
		"t.a = 1\nu.a = 2\n":          "t.a = 1\nt.k = 9\nu.a = 2\n",
		"[t]\na = 1\n[[t.k]]\nx = 1\n# note\n[[t.k]]\nx = 2\n[u]\n": "[t]\na = 1\nk = 9\n# note\n[u]\n",
	} {
		assertEdit(t, before, after, func(e *Editor, table *Node) bool { return e.Set(table, "k", "9") })
	}
}

func TestEditsMayComeInAnyOrder(t *testing.T) {
	assertEdit(t, "[t]\na = 1\nb = 2\n", "[t]\na = 10\nb = 20\nc = 3\nd = 4\n", func(e *Editor, table *Node) bool {
		return e.Set(table, "b", "20") && e.Set(table, "c", "3") && e.Set(table, "a", "10") && e.Set(table, "d", "4")
	})
}

func TestAppendKeepsAListsComments(t *testing.T) {
	for before, after := range map[string]string{
		"t.k = [1]\n":                 "t.k = [1,\n  9,\n]\n",
		"t.k = [\n  1, # one\n]\n":    "t.k = [\n  1, # one\n  9,\n]\n",
		"t.k = [\n  1 # a, b]\n  ]\n": "t.k = [\n  1, # a, b]\n  9,\n  ]\n",
	} {
		assertEdit(t, before, after, func(e *Editor, table *Node) bool { return e.Append(table.Child("k"), "  9,\n") })
	}
}

func TestAnEditThatHasNoPlaceIsRefused(t *testing.T) {
	const text = "none = []\nnumber = 1\n[empty]\n[[tables]]\na = 1\n"
	root := parse(t, text)
	e := NewEditor(text)
	assert.False(t, e.Set(root.Child("empty"), "k", "9"))
	for _, key := range []string{"none", "number", "tables", "absent"} {
		assert.False(t, e.Append(root.Child(key), "9,\n"), key)
	}
	assert.Equal(t, text, e.String())
}

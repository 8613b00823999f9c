package celltable

import (
	"maps"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
)

// names finds the description's names in the fields of a table. A field may have gained or lost the
// spaces around a name, and the apostrophe that keeps a spreadsheet from running it as a formula.
type names struct {
	// exact is by how CSV output writes a name, and loose by what is left of that without either.
	exact, loose map[string][]string
}

func newNames() names { return names{exact: map[string][]string{}, loose: map[string][]string{}} }

func loosely(text string) string {
	return strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(text), "'"))
}

// add lets a spelling stand for a name.
func (n names) add(spelling, name string) {
	exact := words.NoFormula(spelling)
	if !slices.Contains(n.exact[exact], name) {
		n.exact[exact] = append(n.exact[exact], name)
	}
	loose := loosely(exact)
	if !slices.Contains(n.loose[loose], name) {
		n.loose[loose] = append(n.loose[loose], name)
	}
}

// find lists the names that a field can stand for.
func (n names) find(field string) []string {
	field = words.Visible(field)
	if n.exact[field] != nil {
		return n.exact[field]
	}
	return n.loose[loosely(field)]
}

func (n names) spellings() []string { return slices.Sorted(maps.Keys(n.loose)) }

package models

import (
	"slices"
	"strings"
)

// Completion is one way to go on with a setting that is being typed.
type Completion struct {
	// Text starts with what was typed. It ends in "." after a table, and in "=" after a key.
	Text    string
	Meaning string
	// Numeric says that it is a key with a [Domain], or a table that may hold one.
	Numeric bool
}

// Complete tells how the start of KEY=VALUE can go on, up to the end of its next part. It offers the
// names in the document, and the keys that each thing takes as it stands. The document may be invalid.
func (doc *Document) Complete(typed string) []Completion {
	if doc == nil || doc.root == nil {
		return nil
	}
	r := newReader(doc, nil)
	r.survey = &survey{typed: typed}
	r.describe()
	var found []Completion
	offered := map[string]bool{}
	for _, c := range r.completions() {
		if strings.HasPrefix(c.Text, typed) && !offered[c.Text] {
			offered[c.Text] = true
			found = append(found, c)
		}
	}
	return found
}

// survey notes the tables that the loader opens, and the keys that it asks for in those on the way to a typed key.
type survey struct {
	typed  string
	tables []string
	asked  []askedKey
}

type askedKey struct {
	dotted string
	row    row
}

func (s *survey) note(f *fields, k anyKey) {
	if f.inList {
		return
	}
	if len(s.tables) == 0 || s.tables[len(s.tables)-1] != f.key {
		s.tables = append(s.tables, f.key)
	}
	if f.key == "" || strings.HasPrefix(s.typed, f.key+".") {
		s.asked = append(s.asked, askedKey{f.Key(k.keyName()), k.row()})
	}
}

func (r *reader) completions() []Completion {
	var all []Completion
	for _, k := range r.survey.asked {
		next := k.dotted + "="
		var further []string
		switch takes := k.row.takes.(type) {
		case namedTables:
			next = k.dotted + "."
			further = r.survey.tablesUnder(next)
			if further == nil {
				continue
			}
		case tables, addressBook:
			next = k.dotted + "."
		case reasons:
			next = k.dotted + "."
			further = between(next, warningNames(), "=")
		case interface{ options() []string }:
			further = between(next, takes.options(), "")
		case texts:
			further = between(next, r.namesFor(k.row), "")
		}
		if !strings.HasPrefix(r.survey.typed, next) {
			all = append(all, Completion{Text: next, Meaning: k.row.meaning, Numeric: isNumeric(k.row)})
		}
		for _, text := range further {
			if strings.HasPrefix(r.survey.typed, next) && text != r.survey.typed {
				all = append(all, Completion{Text: text, Numeric: strings.HasSuffix(text, ".") && isNumeric(k.row)})
			}
		}
	}
	return all
}

func (s *survey) tablesUnder(section string) []string {
	others := func(table string) bool { return !strings.HasPrefix(table, section) }
	return between("", slices.DeleteFunc(slices.Clone(s.tables), others), ".")
}

// namesFor lists the things that a key of text can name.
func (r *reader) namesFor(k row) []string {
	switch k.name {
	case typeKey.name:
		return r.types.names()
	case linkNetworkKey.name:
		return r.networkNames()
	case linkFromKey.name:
		return r.deviceNames([]Role{RoleInput, RoleHost})
	case linkToKey.name:
		return r.deviceNames([]Role{RoleHost, RoleOutput})
	}
	return nil
}

func isNumeric(k row) bool {
	switch k.takes.(type) {
	case times, sums, wholes, decimals, margins, shares, percents:
		return k.name != versionKey.name
	case tables, namedTables:
		return k.name != documentTable.name
	}
	return false
}

func between(before string, texts []string, after string) []string {
	var joined []string
	for _, text := range texts {
		joined = append(joined, before+text+after)
	}
	return joined
}

func (k keywords[T]) options() []string { return asStrings(k.choices) }
func (flags) options() []string         { return []string{"true", "false"} }

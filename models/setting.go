package models

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

// Setting overrides one key of a description, or adds it. It is validated like the file.
type Setting struct {
	Key   string // such as "factors.c4"
	Value string // TOML, in which text needs no quotes: 15ms
}

func (s Setting) String() string { return s.Key + "=" + s.Value }

// ParseSetting splits KEY=VALUE at the first "=" that is not in a quoted part of the key.
func ParseSetting(text string) (Setting, error) {
	for i, c := range text {
		if c != '=' {
			continue
		}
		if _, ok := tomltree.ParseKey(text[:i]); ok {
			return Setting{Key: strings.TrimSpace(text[:i]), Value: text[i+1:]}, nil
		}
	}
	return Setting{}, fmt.Errorf("%s is not KEY=VALUE, such as factors.c4=2", words.Quote(text))
}

// apply returns the tree with the setting that has the given number, from 1, put in.
func (r *reader) apply(root *tomltree.Node, s Setting, number int32) *tomltree.Node {
	refuse := func(broken Rule, format string, args ...any) {
		r.report(Diagnostic{Severity: Error, Rule: broken, Key: s.Key, Line: 1, Message: fmt.Sprintf(format, args...), setting: number})
	}
	path, ok := tomltree.ParseKey(s.Key)
	if !ok {
		refuse(rule.Syntax, "%s is not a key such as factors.c4", words.Quote(s.Key))
		return root
	}
	var put func(table *tomltree.Node, i int) *tomltree.Node
	put = func(table *tomltree.Node, i int) *tomltree.Node {
		old := table.Child(path[i])
		if isName(path, i) {
			old = named(table, path[i])
		}
		child, at := old, table.KeyAt
		if old != nil {
			at = old.KeyAt
		}
		switch {
		case i == len(path)-1:
			child = tomltree.ParseValue(s.Value)
			child.Mark(number, at)
		case old != nil && old.Kind != tomltree.Table:
			refuse(rule.UnknownKey, "%s is %s, which has no keys; set the whole of it", words.Quote(path[i]), old.Kind)
			return table
		case old != nil:
			child = put(old, i+1)
		default:
			if isName(path, i) && r.addsByMistake(path, table) {
				refuse(rule.UnknownKey, "the file has no %s named %s%s", path[0], words.Quote(path[1]), words.Offer(path[1], keysOf(table)))
				return table
			}
			child = put(&tomltree.Node{Setting: number, KeyAt: at, At: at}, i+1)
		}
		child.Key = path[i]
		return table.With(old, child)
	}
	return put(root, 0)
}

// addsByMistake reports whether a setting under a name that the file lacks is a slip. A new thing
// needs several keys, so one alone is. A function needs none, so a misspelt one would go
// unnoticed: beside the file's own functions, a new one must be given its ends.
func (r *reader) addsByMistake(path []string, section *tomltree.Node) bool {
	var keys []string
	for _, s := range r.d.Settings {
		if other, _ := tomltree.ParseKey(s.Key); len(other) > 2 && strings.EqualFold(other[0], path[0]) && other[1] == path[1] {
			keys = append(keys, strings.ToLower(other[2]))
		}
	}
	if strings.EqualFold(path[0], "function") {
		return len(section.Children) > 0 && !slices.Contains(keys, "inputs") && !slices.Contains(keys, "outputs")
	}
	return len(keys) == 1 && keys[0] != "wcdt"
}

func named(table *tomltree.Node, name string) *tomltree.Node {
	if table != nil {
		for _, c := range table.Children {
			if c.Key == name {
				return c
			}
		}
	}
	return nil
}

func keysOf(table *tomltree.Node) []string {
	var keys []string
	for _, c := range table.Children {
		keys = append(keys, c.Key)
	}
	return keys
}

package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

// keywordTables are the top-level tables whose keys are keywords. The keys of all others are names.
var keywordTables = []string{"factors", "document"}

// plainPath is the parts of a key, with its keywords in lower case; nil for text that is no key.
func plainPath(key string) []string {
	path, ok := tomltree.ParseKey(key)
	if !ok {
		return nil
	}
	for i, part := range path {
		if !isName(path, i) {
			path[i] = strings.ToLower(part)
		}
	}
	return path
}

// isName reports whether part i of a key is a name, whose letter case matters.
func isName(path []string, i int) bool {
	return i == 1 && !slices.Contains(keywordTables, strings.ToLower(path[0]))
}

// overrides reports whether a later key replaces anything that an earlier axis sets: the same key, a table that
// holds it, or a key that one of its values holds. A row would then show a value that was not analysed.
func overrides(later string, earlier Axis) bool {
	laterPath := plainPath(later)
	earlierPath := plainPath(earlier.Key)
	shared := min(len(laterPath), len(earlierPath))
	if shared == 0 || !slices.Equal(laterPath[:shared], earlierPath[:shared]) {
		return false
	}
	if len(laterPath) == shared {
		return true
	}
	return slices.ContainsFunc(earlier.Values, func(value string) bool {
		return holds(tomltree.ParseValue(value), laterPath, shared)
	})
}

// holds reports whether a value has the key that a path names from its part i on.
func holds(value *tomltree.Node, path []string, i int) bool {
	if i == len(path) {
		return true
	}
	return value.Kind == tomltree.Table && slices.ContainsFunc(value.Children, func(child *tomltree.Node) bool {
		matches := child.Key == path[i] || !isName(path, i) && strings.EqualFold(child.Key, path[i])
		return matches && holds(child, path, i+1)
	})
}

// variedOnce refuses an axis that overrides one of those before it.
func variedOnce(a Axis, before []Axis) error {
	for _, earlier := range before {
		switch {
		case !overrides(a.Key, earlier):
		case a.Key == earlier.Key:
			return fmt.Errorf("%s is varied twice; list all its values at once", words.Quote(a.Key))
		default:
			return fmt.Errorf("one key is varied twice, by %s and by %s; list all its values at once",
				words.Quote(earlier.Key), words.Quote(a.Key))
		}
	}
	return nil
}

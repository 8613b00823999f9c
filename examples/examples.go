// Package examples holds the commented descriptions that "sfrt init" prints.
package examples

import (
	"embed"
	"slices"
	"strings"
)

//go:embed *.toml
var files embed.FS

// Names lists the examples in alphabetical order.
func Names() (names []string) {
	entries, _ := files.ReadDir(".") // embedded, so it cannot fail
	for _, e := range entries {
		names = append(names, strings.TrimSuffix(e.Name(), ".toml"))
	}
	slices.Sort(names)
	return names
}

// Get is the text of an example, if there is one of that name.
func Get(name string) (string, bool) {
	text, err := files.ReadFile(name + ".toml")
	return string(text), err == nil
}

// Package export turns an analysed TSCH table into source files for a stack.
package export

import (
	"bytes"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
)

// Target is a stack that tables can be exported to.
type Target struct {
	Name string
	// check lists what the stack cannot do of what a network asks.
	check func(*models.Network) []models.Diagnostic
	// write makes the files. Each starts with a comment that has the mark.
	write func(*Deployment) (*Export, error)
}

var targets = []Target{
	contikiNG,
}

// Names lists the targets.
func Names() []string {
	names := make([]string, len(targets))
	for i, t := range targets {
		names[i] = t.Name
	}
	return names
}

// Find is the target with a name.
func Find(name string) (Target, bool) {
	i := slices.Index(Names(), name)
	if i < 0 {
		return Target{}, false
	}
	return targets[i], true
}

// Export is what a target makes of a table.
type Export struct {
	Files []File
	// LeftToDo is what the figures need and the files cannot see to.
	LeftToDo []string
}

// File is one exported file.
type File struct {
	Name    string
	Content []byte
}

// mark tells an exported file, which the next export may replace, from the user's own.
const mark = "Written by sfrt export"

// IsExported reports whether a file's content is that of an earlier export.
func IsExported(content []byte) bool {
	firstLine, _, _ := bytes.Cut(content, []byte("\n"))
	return bytes.Contains(firstLine, []byte(mark))
}

// Check lists all that a TSCH network lacks before its table can be exported.
func (t Target) Check(n *models.Network) []models.Diagnostic {
	return append(missingKeys(n), t.check(n)...)
}

// Write exports a network that has passed Check.
func (t Target) Write(d *Deployment) (*Export, error) { return t.write(d) }

// missingKeys lists the keys without which the analysis is not that of a real stack.
func missingKeys(n *models.Network) []models.Diagnostic {
	var found []models.Diagnostic
	need := func(key, what string) {
		found = append(found, n.Errorf(key, rule.MissingKey, "to be exported, %s needs %s", n.Key(""), what))
	}
	t := n.TSCH
	if len(t.Cells) == 0 {
		need("cells", `"cells"; once it has the other keys, "sfrt schedule FILE -o FILE" plans them and writes them in`)
	}
	if t.Queue != models.QueueFIFO {
		need("queue", `queue = "fifo", since a stock stack keeps one queue for each neighbour`)
	}
	if t.Hopping == nil {
		need("hopping", `"hopping", its sequence of channels, such as [15, 25, 26, 20]`)
	}
	var unaddressed []string
	for _, node := range nodeNames(n) {
		if t.Addresses[node] == nil {
			unaddressed = append(unaddressed, node)
		}
	}
	if unaddressed != nil {
		need("addresses", `"addresses" for `+words.And(words.Quoted(unaddressed))+`, each such as "00:12:4b:00:06:0d:b2:1a"`)
	}
	return found
}

// nodeNames lists the nodes on a network's routes, sorted.
func nodeNames(n *models.Network) []string {
	var names []string
	for _, f := range n.Flows {
		names = append(names, f.Route...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

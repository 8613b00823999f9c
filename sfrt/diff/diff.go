// Package diff compares two descriptions: what a change does to every figure, and whether a
// running network can be switched from the one to the other.
package diff

import (
	"math/big"
	"slices"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// Result is the comparison of an old and a new description.
type Result struct {
	Old, New       *sfrt.Result
	Added, Removed []Thing
	Moves          []Move
	Flips          []Flip
	Switches       []Switch // for each flow that is on a network in both
	// Findings are the new description's, and then those of the switch.
	Findings    []models.Diagnostic
	Assumptions []string
}

// Verdict is Fail where the new description fails, or the switch would trip a watchdog.
func (r *Result) Verdict() sfrt.Verdict { return (&sfrt.Result{Findings: r.Findings}).Verdict() }

// Thing is a function, network, input, host, output, link or flow.
type Thing struct {
	Kind, Name string
}

// Move is a figure that differs. Old or New is nil where the figure does not apply.
type Move struct {
	Thing
	Figure, Unit string
	Old, New     *big.Rat
}

// Flip is a verdict, or a choice such as the method, that differs.
type Flip struct {
	Thing
	What, Old, New string
}

// Compare analyses both descriptions.
func Compare(old, changed *models.Description) (*Result, error) {
	r := &Result{}
	var err error
	if r.Old, err = sfrt.Analyze(old); err != nil {
		return nil, err
	}
	if r.New, err = sfrt.Analyze(changed); err != nil {
		return nil, err
	}
	r.Findings, r.Assumptions = slices.Clone(r.New.Findings), slices.Clone(r.New.Assumptions)
	before, after := sheets(r.Old), sheets(r.New)
	known := map[Thing]*sheet{}
	for _, s := range before {
		known[s.Thing] = s
	}
	for _, s := range after {
		if was := known[s.Thing]; was == nil {
			r.Added = append(r.Added, s.Thing)
		} else {
			r.compare(was, s)
		}
		delete(known, s.Thing)
	}
	for _, s := range before {
		if known[s.Thing] != nil {
			r.Removed = append(r.Removed, s.Thing)
		}
	}
	return r, r.switchOver()
}

// compare needs two sheets of one kind of thing, which list the same figures in the same order.
func (r *Result) compare(was, is *sheet) {
	for i, f := range is.figures {
		if old := was.figures[i].value; (old == nil) != (f.value == nil) || old != nil && old.Cmp(f.value) != 0 {
			r.Moves = append(r.Moves, Move{is.Thing, f.name, f.unit, old, f.value})
		}
	}
	for i, s := range is.states {
		if old := was.states[i].value; old != s.value {
			r.Flips = append(r.Flips, Flip{is.Thing, s.name, old, s.value})
		}
	}
	r.compareDevices(is.Thing, was.devices, is.devices, "covered", "left out")
	r.compareDevices(is.Thing, is.devices, was.devices, "left out", "covered")
}

// compareDevices adds a flip for each of a function's devices that the other version lacks.
func (r *Result) compareDevices(function Thing, devices, others []*models.Device, was, is string) {
	shared := map[string]bool{}
	for _, d := range others {
		shared[d.Name] = true
	}
	for _, d := range devices {
		if !shared[d.Name] {
			r.Flips = append(r.Flips, Flip{function, string(d.Role) + " " + d.Name, was, is})
		}
	}
}

package sfrt

import (
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
)

// assumptions lists what the result's figures rest on.
func (m *model) assumptions(r *Result) []string {
	var list []string
	add := func(when bool, format string, args ...any) {
		if when {
			list = append(list, fmt.Sprintf(format, args...))
		}
	}
	// about adds a sentence that ends in the names which it holds for, if there are any.
	about := func(sentence string, names []string) {
		add(len(names) > 0, "%s: %s.", sentence, words.And(words.Quoted(names)))
	}
	functions := func(match func(*Function) bool) (names []string) {
		for _, f := range r.Functions {
			if match(f) {
				names = append(names, f.Name)
			}
		}
		return names
	}
	entities := func(match func(*Entity) bool) (names []string) {
		for _, e := range r.Entities {
			if match(e) {
				names = append(names, e.Name)
			}
		}
		return names
	}

	add(true, "Every time in the description is a true worst case.")
	for _, s := range m.d.Settings {
		add(true, "The file is read with %s.", s)
	}
	c := m.d.Factors
	add(len(r.Entities) > 0, "The margins are c1 = %s, c2 = %s and c3 = %s. A link loses at most c4 = %d updates in a row; more are a fault.", c.C1, c.C2, c.C3, c.C4)
	about("These have factors of their own", entities(func(e *Entity) bool {
		return e.Device != nil && e.Device.Factors != c || e.Link != nil && e.Link.Factors != c
	}))
	about("One fault happens at a time, and that entity's watchdog finds it", functions(func(f *Function) bool { return f.Method != models.AllFaults }))
	about("A data sheet's WCDT is taken as it is, with no margin", entities(func(e *Entity) bool {
		return e.Device != nil && e.Device.Parts == nil || e.Link != nil && e.Link.WCDT != nil
	}))
	about("No fault is counted in an entity that has no watchdog", entities(func(e *Entity) bool { return e.Watchdog == nil }))
	about("These start as soon as data arrive, and never wait for their cycle", entities(func(e *Entity) bool {
		return e.Device != nil && e.Device.Parts != nil && e.Device.Parts.OnEvent
	}))
	about("The machine's run-down is not counted, since there is no stop_time", functions(func(f *Function) bool { return f.StopTime == 0 }))
	about("Minimum distances follow ISO 13855:2010 for an approach at right angles; reaching over or around is not covered",
		functions(func(f *Function) bool { return f.MinDistance != nil }))
	about("The timeline is an upper bound and not exact, since there were too many phases to follow", functions(func(f *Function) bool { return !f.Timeline.Exact }))
	if slices.ContainsFunc(r.Functions, func(f *Function) bool { return f.TripsPerHour != nil }) {
		add(true, "Trip rates are estimates: links lose updates independently of each other, in runs of geometric length.")
		about("These lose nothing, since they have no loss", entities(func(e *Entity) bool { return e.Link != nil && e.Link.Loss == nil }))
		about("These are updated more often than their sender's data sheet tells, or their timer would always trip",
			entities(func(e *Entity) bool { return e.Timer.RidesOut < 0 && e.Timer.TripsPerHour == nil }))
	}
	inFunction := m.inFunctions()
	about("No function covers these, so no limit is held against them", entities(func(e *Entity) bool { return !inFunction[e] }))
	add(len(r.Networks) > 1, "Networks keep separate clocks and do not disturb each other; a node on two has a radio for each.")
	for _, a := range r.Networks {
		list = append(list, a.Assumptions...)
	}
	return append(list, "sfrt is not a certified tool: have its figures checked, and measure the machine before it is used.")
}

func (m *model) inFunctions() map[*Entity]bool {
	in := make(map[*Entity]bool, len(m.devices)+len(m.links))
	for _, fn := range m.d.Functions {
		for _, l := range fn.Links {
			in[m.links[l.Index]], in[m.devices[l.From.Index]], in[m.devices[l.To.Index]] = true, true, true
		}
	}
	return in
}

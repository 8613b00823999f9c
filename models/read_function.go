package models

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

func (r *reader) readFunctions(things []thing) {
	if len(things) == 0 && len(r.d.Devices) > 0 {
		things = []thing{{Place{doc: r.d.Document, key: "function.all"}, "function", "all"}}
	}
	var g *graph
	if !r.misnamed {
		g = newGraph(r.d)
	}
	for _, t := range things {
		f := r.open(t.Place, "a function")
		errorsBefore := len(r.errors)
		e := ends{r.readDevices(f, "inputs", RoleInput), r.readDevices(f, "hosts", RoleHost), r.readDevices(f, "outputs", RoleOutput)}
		f.needItems("inputs")
		f.needItems("outputs")
		named := len(r.errors) == errorsBefore
		fn := readLimits(f, t.name)
		if g != nil && named && !r.full() && g.trace(f, fn, e) {
			checkMethod(f, fn)
		}
		f.acceptances()
		f.done()
		r.d.Functions = append(r.d.Functions, fn)
	}
}

// readDevices reads a list of devices. It is nil where the key is left out.
func (r *reader) readDevices(f *fields, key string, role Role) []*Device {
	items := f.list(key, `a list of names such as ["a", "b"]`)
	if !f.has(key) {
		return nil
	}
	devices := make([]*Device, 0, len(items))
	listed := map[*Device]bool{}
	for _, n := range items {
		if d := r.device(f, key, n, role); d != nil && listed[d] {
			f.fail(key, n, rule.DuplicateName, "%s is listed twice", words.Quote(d.Name))
		} else if d != nil {
			listed[d] = true
			devices = append(devices, d)
		}
	}
	return devices
}

func readLimits(f *fields, name string) *Function {
	const kilometre = 1_000_000
	fn := &Function{
		Place:            f.Place,
		Name:             name,
		Deadline:         f.time("deadline"),
		Method:           cmp.Or(keyword(f, "method", SingleFault, AllFaults, MIMO), SingleFault),
		StopTime:         or(f.time("stop_time"), 0),
		Speed:            f.decimal("speed", 0, 1000),
		Resolution:       f.positive("resolution_mm", kilometre),
		Distance:         f.decimal("distance_mm", 0, 1000*kilometre),
		TimeBetweenTrips: f.timeWithin("time_between_trips", 1, 100*year),
	}
	if fn.Resolution != nil && fn.Resolution.Cmp(big.NewRat(70, 1)) > 0 {
		f.failKey("resolution_mm", rule.OutOfRange, "a resolution coarser than 70 mm is not covered by the formulas of ISO 13855:2010 that sfrt applies")
	}
	if !f.has("speed") && !f.has("resolution_mm") {
		f.refuse(`there is nothing to hold it against; add "resolution_mm" or "speed"`, "distance_mm")
	}
	return fn
}

// checkMethod reports the keys that the function's paths give no meaning to.
func checkMethod(f *fields, fn *Function) {
	hosts := 0
	for _, d := range fn.Devices {
		if d.Role == RoleHost {
			hosts++
		}
	}
	if fn.Method == MIMO && hosts != 1 {
		f.failKey("method", rule.OutOfRange, `"mimo" is defined for one host, but the function has %d; use "single-fault" or "all-faults"`, hosts)
	}
	if !slices.ContainsFunc(fn.Links, func(l *Link) bool { return l.Loss != nil }) {
		f.refuse(`none of the function's links has a "loss"; "sfrt loss" measures it from a packet log`, "time_between_trips")
	}
}

// item is the item of a list that names a device.
func item(list *tomltree.Node, d *Device) *tomltree.Node {
	if i := slices.IndexFunc(list.Children, func(n *tomltree.Node) bool { return n.Text == d.Name }); i >= 0 {
		return list.Children[i]
	}
	return list
}

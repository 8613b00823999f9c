package sfrt

import (
	"slices"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// faults is how many faults a sum allows for.
type faults int

const (
	noFault faults = iota
	oneFault
	allFaults
)

// longest is, for each number of faults, the longest way from an input to the end of one device.
type longest [3]way

type way struct {
	time models.Time
	link *Entity // by which it comes in; nil at an input
	from faults  // what it allowed for before that link
}

// figures finds a function's three longest paths in one pass over its links, which come in an
// order that settles each sender before its receivers. Of equal paths the first is kept.
func (m *model) figures(f *Function) {
	for _, d := range f.Devices {
		e, l := m.devices[d.Index], &m.longest[d.Index]
		if *l = (longest{{time: -1}, {time: -1}, {time: -1}}); d.Role == models.RoleInput {
			l[noFault].time = e.WCDT.Value
			l[oneFault].time = e.WCDT.Value + e.Delta
			l[allFaults] = l[oneFault]
		}
	}
	for _, l := range f.Links {
		link, to := m.links[l.Index], m.devices[l.To.Index]
		step := link.WCDT.Value.Plus(to.WCDT.Value)
		extend := func(from, into faults, delta models.Time) {
			if t := m.longest[l.From.Index][from].time.Plus(step).Plus(delta); t > m.longest[l.To.Index][into].time {
				m.longest[l.To.Index][into] = way{t, link, from}
			}
		}
		extend(noFault, noFault, 0)
		extend(oneFault, oneFault, 0)
		extend(noFault, oneFault, max(link.Delta, to.Delta))
		extend(allFaults, allFaults, link.Delta.Plus(to.Delta))
	}

	f.NoFault = schedule.Sum("sum of WCDT", wcdts(m.path(f, noFault), 0)...)
	f.Path = m.path(f, oneFault)
	terms := wcdts(f.Path, 1)
	for _, e := range f.Path {
		if e.Delta > 0 && (f.Fault == nil || e.Delta > f.Fault.Delta) {
			f.Fault = e
		}
	}
	if f.Fault != nil {
		terms = append(terms, part(schedule.OfFault, "Delta of "+f.Fault.Name, f.Fault.Delta))
	}
	f.SFRT = schedule.Sum("2.1", terms...)
	path := m.path(f, allFaults)
	terms = wcdts(path, len(path))
	for _, e := range path {
		if e.Delta > 0 {
			terms = append(terms, part(schedule.OfFault, "Delta of "+e.Name, e.Delta))
		}
	}
	f.AllFaults = schedule.Sum("sum of WCDT and Delta", terms...)
}

func part(of schedule.Part, name string, t models.Time) schedule.Term {
	return schedule.Term{Name: name, Count: 1, Time: t, Part: of}
}

func wcdts(path []*Entity, spare int) []schedule.Term {
	terms := make([]schedule.Term, len(path), len(path)+spare)
	for i, e := range path {
		if terms[i] = part(schedule.OfDevice, e.Name, e.WCDT.Value); e.Link != nil {
			terms[i].Part = schedule.OfLink
		}
	}
	return terms
}

// path walks back from the output that is reached last.
func (m *model) path(f *Function, allowed faults) []*Entity {
	var at *models.Device
	for _, d := range f.Devices {
		if d.Role != models.RoleOutput {
			continue
		}
		if at == nil {
			at = d
		}
		if t, best := m.longest[d.Index][allowed].time, m.longest[at.Index][allowed].time; t > best || t == best && d.Index < at.Index {
			at = d
		}
	}
	path := append(make([]*Entity, 0, 5), m.devices[at.Index])
	for w := m.longest[at.Index][allowed]; w.link != nil; w = m.longest[at.Index][w.from] {
		at = w.link.Link.From
		path = append(path, w.link, m.devices[at.Index])
	}
	slices.Reverse(path)
	return path
}

// mimo is equation 3.1, or nil where the function has not exactly one host. Inputs and outputs
// count by their largest (3.4, 3.8, 3.13), links by their sum (3.12, 3.16).
func (m *model) mimo(f *Function) *schedule.Formula {
	type set struct{ wcdt, watchdog models.Time }
	var inputs, host, outputs, links set
	hosts := 0
	for _, d := range f.Devices {
		e, s := m.devices[d.Index], &host
		switch d.Role {
		case models.RoleInput:
			s = &inputs
		case models.RoleOutput:
			s = &outputs
		default:
			hosts++
		}
		s.wcdt, s.watchdog = max(s.wcdt, e.WCDT.Value), max(s.watchdog, e.WCDT.Value+e.Delta)
	}
	if hosts != 1 {
		return nil
	}
	var linkDeltas models.Time
	for _, l := range f.Links {
		links.wcdt, linkDeltas = links.wcdt.Plus(m.links[l.Index].WCDT.Value), linkDeltas.Plus(m.links[l.Index].Delta)
	}
	fault := part(schedule.OfFault, "Delta of the inputs", inputs.watchdog-inputs.wcdt)
	for _, t := range []schedule.Term{part(schedule.OfFault, "Delta of the host", host.watchdog-host.wcdt),
		part(schedule.OfFault, "Delta of the outputs", outputs.watchdog-outputs.wcdt), part(schedule.OfFault, "Delta of all links", linkDeltas)} {
		if t.Time > fault.Time {
			fault = t
		}
	}
	return new(schedule.Sum("3.1", part(schedule.OfDevice, "largest input", inputs.wcdt), part(schedule.OfDevice, "host", host.wcdt),
		part(schedule.OfDevice, "largest output", outputs.wcdt), part(schedule.OfLink, "all links", links.wcdt), fault))
}

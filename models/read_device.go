package models

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

func (r *reader) readDevice(t thing) {
	d := &Device{Place: t.Place, Name: t.name, Index: len(r.d.Devices), Role: Role(t.section), Factors: r.d.Factors}
	f := r.open(t.Place, article(d.Role))
	var terms Terms
	if f.has("wcdt") {
		var wcdt *Time
		wcdt, terms.WCDT = f.sum("wcdt")
		d.WCDT = or(wcdt, 0)
		d.Ack = d.WCDT
		f.refuse(`a device is given by its parts or by its data sheet's "wcdt", never both`,
			"wait", "processing", "sensors", "polled", "controller", "actuators", "trigger")
		f.refuse(`no factor applies to a data sheet's "wcdt"`, "c2", "c3")
	} else {
		d.Parts = readParts(f, d.Role)
		d.Ack = d.Parts.Processing
		f.margins(&d.Factors)
		f.get("wcdt") // to be offered for a slip
	}
	f.losses(&d.Factors)
	if d.Role == RoleInput && (d.Parts == nil || !d.Parts.Polled) {
		f.unused("a link tolerates the losses of its receiver's c4, and an input's own counts only where it is polled", "c4")
	}
	d.Watchdog, terms.Watchdog = f.sum("watchdog")
	if terms.WCDT != nil || terms.Watchdog != nil {
		d.Terms = new(terms)
	}
	d.Ack = or(f.time("ack"), d.Ack)
	d.Node = cmp.Or(f.text("node"), d.Name)
	f.acceptances()
	f.done()
	r.d.Devices = append(r.d.Devices, d)
	r.devices[d.Name] = d
}

// sum reads a time, or a list of times to add up. The terms are nil unless it is a list.
func (f *fields) sum(key string) (total *Time, terms []Time) {
	list := f.node.Child(key)
	if list == nil || list.Kind != tomltree.Array {
		return f.time(key), nil
	}
	f.get(key)
	f.needItems(key)
	total = new(Time)
	for _, n := range list.Children {
		term := or(f.timeOf(key, n, day), 0)
		terms = append(terms, term)
		*total = total.Plus(term)
	}
	if *total > day {
		f.failKey(key, rule.Limit, "the times add up to more than the limit of 24 h")
	}
	return total, terms
}

func article(role Role) string {
	if strings.ContainsAny(string(role[:1]), "aeiou") {
		return "an " + string(role)
	}
	return "a " + string(role)
}

func readParts(f *fields, role Role) *Parts {
	f.need("wait", "processing")
	p := &Parts{}
	if n := f.node.Child("wait"); n != nil && strings.EqualFold(strings.TrimSpace(n.Text), "cycle") {
		f.get("wait")
		f.recordTime("wait", 0, day, nil)
	} else if n != nil && n.Text != "" && !strings.ContainsAny(n.Text, "0123456789") {
		f.fail("wait", f.get("wait"), rule.InvalidTime, `%s is neither a time such as "15ms" nor "cycle"`, words.Quote(n.Text))
		p.Wait = new(Time)
	} else {
		p.Wait = cmp.Or(f.time("wait"), new(Time))
	}
	p.Processing = or(f.time("processing"), 0)
	switch role {
	case RoleInput:
		for _, n := range f.list("sensors", `a list of times such as ["8ms"]`) {
			p.Sensors = append(p.Sensors, or(f.timeOf("sensors", n, day), 0))
		}
		p.Polled = f.flag("polled", false)
	case RoleHost:
		p.Controller = or(f.time("controller"), 0)
	case RoleOutput:
		f.rows("actuators", "an actuator", `{ processing = "1ms", action = "20ms" }`, func(row *fields) {
			row.need("processing", "action")
			p.Actuators = append(p.Actuators, Actuator{or(row.time("processing"), 0), or(row.time("action"), 0)})
		})
	}
	p.OnEvent = keyword(f, "trigger", "cycle", "event") == "event"
	return p
}

// checkNodes refuses a node that could mean two radios, since that would hide their conflicts.
func (r *reader) checkNodes() {
	for _, d := range r.d.Devices {
		if other := r.devices[d.Node]; other != nil && other.Node != d.Node {
			r.report(d.Errorf("node", rule.InvalidName, "%s: %s is a device that itself sits behind the node %s; name that node, or another",
				d.Key("node"), words.Quote(d.Node), words.Quote(other.Node)))
		}
	}
}

// checkDevices reports what only the links can tell about a device.
func (r *reader) checkDevices() {
	if r.misnamed {
		return
	}
	for _, d := range r.d.Devices {
		switch {
		case !r.touched[d]:
			r.misnamed = true
			r.report(d.Errorf("", rule.UnlinkedDevice, "no link touches %s; add a [link.NAME] from or to it, or remove it", d.key))
		case d.Parts != nil && d.Parts.Wait == nil && !r.networked[d]:
			r.report(d.Errorf("wait", rule.NoCycle, `%s is "cycle", but none of the device's links is on a network; give its wait as a time`, d.Key("wait")))
		}
	}
}

// device finds the device that a key or list item names. It must have one of the roles.
func (r *reader) device(f *fields, key string, n *tomltree.Node, roles ...Role) *Device {
	name := f.textOf(key, n)
	d := r.devices[name]
	if d != nil && slices.Contains(roles, d.Role) {
		return d
	}
	wanted := make([]string, len(roles))
	for i, role := range roles {
		wanted[i] = string(role)
	}
	if d != nil {
		f.fail(key, n, rule.WrongRole, "%s is %s, but this key takes %s", words.Quote(name), article(d.Role), article(Role(words.Or(wanted))))
	} else if name != "" && !r.sectionLost {
		f.fail(key, n, rule.UnknownName, "there is no %s named %s%s", words.Or(wanted), words.Quote(name), r.offer(name, func() (names []string) {
			for _, d := range r.d.Devices {
				if slices.Contains(roles, d.Role) {
					names = append(names, d.Name)
				}
			}
			return names
		}))
	}
	return nil
}

// nodeOf is the node of the device with this name, or else the name itself.
func (r *reader) nodeOf(name string) string {
	if d := r.devices[name]; d != nil {
		return d.Node
	}
	return name
}

package models

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

const (
	formatVersion = 1
	mostErrors    = 1000
	// mostCompared bounds the names that are searched for suggestions, over all errors.
	mostCompared = 500_000
)

// reader turns a tree into a Description, and gathers every error on the way.
type reader struct {
	d        *Description
	errors   []Diagnostic
	unit     Time
	times    map[string]Time
	devices  map[string]*Device
	networks map[string]*Network
	flows    map[string]*Flow
	// touched, networked, misnamed and sectionLost keep one slip from causing further errors.
	touched, networked    map[*Device]bool
	misnamed, sectionLost bool
	compared              int
	domains               *domains // nil unless they are asked for
}

// Describe validates the document with the settings applied, later ones over earlier ones.
// Where that fails, the error is an [*InputError].
func (doc *Document) Describe(settings ...Setting) (*Description, error) {
	r := newReader(doc, slices.Clone(settings))
	r.describe()
	if len(r.errors) > 0 {
		return nil, r.d.Invalid(r.errors...)
	}
	return r.d, nil
}

func newReader(doc *Document, settings []Setting) *reader {
	return &reader{
		d:         &Description{Document: doc, Settings: settings},
		times:     map[string]Time{},
		devices:   map[string]*Device{},
		networks:  map[string]*Network{},
		flows:     map[string]*Flow{},
		touched:   map[*Device]bool{},
		networked: map[*Device]bool{},
	}
}

func (r *reader) full() bool { return len(r.errors) > mostErrors }

func (r *reader) report(d Diagnostic) {
	switch {
	case d.Severity == Warning:
		r.d.Warnings = append(r.d.Warnings, d)
	case len(r.errors) == mostErrors:
		d.Rule, d.Message = rule.Limit, fmt.Sprintf("there are more than %d errors; the rest are not shown", mostErrors)
		fallthrough
	case !r.full():
		r.errors = append(r.errors, d)
	}
}

// offer ends a message about an unknown name.
func (r *reader) offer(name string, choices func() []string) string {
	if r.compared > mostCompared {
		return ""
	}
	names := choices()
	r.compared += len(names) + 1
	return words.Offer(name, names)
}

func (r *reader) describe() {
	doc := r.d.Document
	root := doc.root
	for i, s := range r.d.Settings {
		root = r.apply(root, s, int32(i+1))
	}
	top := r.open(Place{doc: doc, node: root}, "the file")
	if version := or(top.wholeOf("version", top.get("version"), 1, math.MaxInt32), 1); version > formatVersion {
		r.errors = nil
		top.failKey("version", rule.Version, "format version %d needs a newer sfrt; this one reads version %d", version, formatVersion)
		return
	}
	r.d.Name = cmp.Or(top.text("name"), filepath.Base(doc.name))
	if top.has("time_unit") {
		r.unit = Millisecond // if it is misspelt, that is one error and not one for each time
	}
	if name := keyword(top, "time_unit", unitNames...); name != "" {
		r.unit = units[name]
	}
	r.readFactors(top)
	top.acceptances()

	networks := r.things(top, "network")
	devices := r.things(top, "input", "host", "output")
	traffic := r.things(top, "link", "flow")
	functions := r.things(top, "function")
	r.sectionLost = top.slipFor("network", "input", "host", "output", "link", "flow") != nil
	r.misnamed = r.misnamed || r.sectionLost
	top.done()

	r.claim(devices, traffic)
	for _, t := range devices {
		r.readDevice(t)
	}
	r.checkNodes()
	tables := make([]*fields, len(networks))
	for i, t := range networks {
		tables[i] = r.readNetwork(t)
	}
	for _, t := range traffic {
		if t.section == "link" {
			r.readLink(t)
		} else {
			r.readFlow(t)
		}
	}
	for i, f := range tables {
		r.finishNetwork(f, r.d.Networks[i])
	}
	r.checkDevices()
	r.readFunctions(functions)
	if len(traffic) == 0 && len(r.errors) == 0 {
		r.report(top.Errorf("", rule.NothingToAnalyse, `the file has no link and no flow; "sfrt init" prints one to start from`))
	}
}

// thing is a named table.
type thing struct {
	Place
	section, name string
}

// things lists the named tables of some sections in file order, those that settings add last.
func (r *reader) things(top *fields, sections ...string) []thing {
	var all []thing
	for _, section := range sections {
		table := top.get(section)
		if !top.expect(section, table, tomltree.Table, "named tables such as ["+section+".NAME]") {
			r.misnamed = r.misnamed || table != nil
			continue
		}
		all = slices.Grow(all, len(table.Children))
		for _, n := range table.Children {
			p := Place{top.doc, n, section + "." + tomltree.QuoteKey(n.Key)}
			switch {
			case n.Kind != tomltree.Table:
				r.misnamed = true
				r.report(p.Errorf("", rule.WrongType, "%s is %s, but each %s is a table with a name: put its keys under [%[3]s.NAME]", p.key, n.Kind, section))
			case strings.TrimSpace(n.Key) == "":
				r.report(p.Errorf("", rule.InvalidName, "this %s has an empty name", section))
			default:
				all = append(all, thing{p, section, n.Key})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b thing) int {
		added := func(t thing) int32 {
			if t.node.Setting > 0 && named(top.doc.root.Child(t.section), t.name) == nil {
				return t.node.Setting
			}
			return 0
		}
		return cmp.Or(cmp.Compare(added(a), added(b)), cmp.Compare(a.node.KeyAt, b.node.KeyAt))
	})
	return all
}

// claim reports each name that two devices, links or flows share.
func (r *reader) claim(devices, traffic []thing) {
	first := make(map[string]Place, len(devices)+len(traffic))
	for _, t := range slices.Concat(devices, traffic) {
		earlier, taken := first[t.name]
		if !taken {
			first[t.name] = t.Place
			continue
		}
		later := t.Place
		if later.node.KeyAt < earlier.node.KeyAt {
			earlier, later = later, earlier
		}
		r.misnamed = true
		r.report(later.Errorf("", rule.DuplicateName, "the name %s is already that of %s on line %d; inputs, hosts, outputs, links and flows share one set of names",
			words.Quote(t.name), earlier.key, t.doc.line(int(earlier.node.KeyAt))))
	}
}

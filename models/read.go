package models

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

const (
	formatVersion = 1
	maxErrors     = 1000
	// maxCompared bounds the names that are searched for suggestions, over all errors.
	maxCompared = 500_000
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
	// errorCount also counts the errors that are not kept.
	errorCount int
	// spare is the memory of a table that has been read.
	spare *fields
	// linked and networked tell, by a device's index, whether it has a link, and one on a network.
	linked, networked []bool
	// misnamed and sectionLost keep one slip from causing further errors.
	misnamed, sectionLost bool
	compared              int
	domains               *domains // nil unless they are asked for
}

// Describe validates the document with the settings applied, later ones over earlier ones.
// Where that fails, the error is an [*InputError].
func (doc *Document) Describe(settings ...Setting) (*Description, error) {
	if doc == nil || doc.root == nil {
		return nil, errNotRead
	}
	r := newReader(doc, slices.Clone(settings))
	r.describe()
	if len(r.errors) > 0 {
		return nil, r.d.Invalid(r.errors...)
	}
	r.d.setSeal()
	return r.d, nil
}

func newReader(doc *Document, settings []Setting) *reader {
	return &reader{
		d:        &Description{Document: doc, Settings: settings},
		times:    map[string]Time{},
		devices:  map[string]*Device{},
		networks: map[string]*Network{},
		flows:    map[string]*Flow{},
	}
}

func (r *reader) full() bool { return len(r.errors) > maxErrors }

func (r *reader) report(d Diagnostic) {
	if d.Severity == Warning {
		r.d.Warnings = append(r.d.Warnings, d)
		return
	}
	r.errorCount++
	if r.full() {
		return
	}
	if len(r.errors) == maxErrors {
		d.Rule = rule.Limit
		d.Message = fmt.Sprintf("there are more than %d errors; the rest are not shown", maxErrors)
	}
	r.errors = append(r.errors, d)
}

// offer ends a message about an unknown name.
func (r *reader) offer(name string, choices func() []string) string {
	if r.compared > maxCompared {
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
	version, _ := top.wholeOf(versionKey, top.get(versionKey), versionKey.takes)
	if version > formatVersion {
		r.errors = nil
		top.failKey(versionKey, rule.Version, "format version %d needs a newer sfrt; this one reads version %d", version, formatVersion)
		return
	}
	r.d.Name = cmp.Or(top.text(titleKey), filepath.Base(doc.name))
	if top.has(timeUnitKey) {
		r.unit = Millisecond // if it is misspelt, that is one error and not one for each time
	}
	if name := keyword(top, timeUnitKey); name != "" {
		r.unit = units[name]
	}
	r.readFactors(top)
	r.readTitleBlock(top)
	top.notes()

	networks := r.things(top, networkSection)
	devices := r.things(top, inputSection, hostSection, outputSection)
	traffic := r.things(top, linkSection, flowSection)
	functions := r.things(top, functionSection)
	r.sectionLost = top.misspellingOf(networkSection, inputSection, hostSection, outputSection, linkSection, flowSection) != nil
	r.misnamed = r.misnamed || r.sectionLost
	top.done()

	r.claim(devices, traffic)
	for _, t := range devices {
		r.readDevice(t)
	}
	r.checkNodes()
	r.linked = make([]bool, len(devices))
	r.networked = make([]bool, len(devices))
	tables := make([]*fields, len(networks))
	for i, t := range networks {
		tables[i] = r.readNetwork(t)
	}
	for _, t := range traffic {
		if t.section == linkSection {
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
		r.report(top.Errorf("", rule.NothingToAnalyse, "the file has no link and no flow"))
	}
}

// thing is a named table.
type thing struct {
	Place
	section *sectionKey
	name    string
}

// things lists the named tables of some sections in file order, those that settings add last.
func (r *reader) things(top *fields, sections ...*sectionKey) []thing {
	var all []thing
	for _, section := range sections {
		table := top.get(section)
		if !top.expect(section, table, tomltree.Table, "named tables such as ["+section.name+".NAME]") {
			r.misnamed = r.misnamed || table != nil
			continue
		}
		all = slices.Grow(all, len(table.Children))
		for _, n := range table.Children {
			p := Place{top.doc, n, section.name + "." + tomltree.QuoteKey(n.Key)}
			switch {
			case n.Kind != tomltree.Table:
				r.misnamed = true
				r.report(p.Errorf("", rule.WrongType, "%s is %s, but each %s is a table with a name: put its keys under [%[3]s.NAME]", p.key, n.Kind, section.name))
			case strings.TrimSpace(n.Key) == "":
				r.report(p.Errorf("", rule.InvalidName, "this %s has an empty name", section.name))
			default:
				all = append(all, thing{p, section, n.Key})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b thing) int {
		added := func(t thing) int32 {
			if t.node.Setting > 0 && named(top.doc.root.Child(t.section.name), t.name) == nil {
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

package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
	"github.com/sfrt/sfrt/sfrt/diff"
)

// Diff shows what a change does.
type Diff struct {
	*diff.Result
}

type diffJSON struct {
	Schema      int            `json:"schema"`
	Verdict     sfrt.Verdict   `json:"verdict"`
	Functions   []responseJSON `json:"functions"`
	Flows       []switchJSON   `json:"flows"`
	Added       []thingJSON    `json:"added"`
	Removed     []thingJSON    `json:"removed"`
	Moved       []moveJSON     `json:"moved"`
	Flipped     []flipJSON     `json:"flipped"`
	Findings    []findingJSON  `json:"findings"`
	Accepted    []acceptedJSON `json:"accepted"`
	Assumptions []string       `json:"assumptions"`
}

type responseJSON struct {
	Name       string        `json:"name"`
	Old        *models.Time  `json:"old_ms"`
	New        *models.Time  `json:"new_ms"`
	OldVerdict *sfrt.Verdict `json:"old_verdict"`
	NewVerdict *sfrt.Verdict `json:"new_verdict"`
}

type switchJSON struct {
	Name  string       `json:"name"`
	Gap   *models.Time `json:"switch_gap_ms"`
	Timer *models.Time `json:"timer_ms"`
}

type thingJSON struct {
	Kind string `json:"kind"`
	Name string `json:"name"`
}

type moveJSON struct {
	thingJSON
	Figure string       `json:"figure"`
	Unit   string       `json:"unit"`
	Old    *json.Number `json:"old"`
	New    *json.Number `json:"new"`
	Change *json.Number `json:"change"`
}

type flipJSON struct {
	thingJSON
	What string `json:"what"`
	Old  string `json:"old"`
	New  string `json:"new"`
}

// newMoveJSON keeps times exact, and gives estimates four digits.
func newMoveJSON(m diff.Move) moveJSON {
	number := func(r *big.Rat) *json.Number {
		if r == nil {
			return nil
		}
		if m.Unit == "%" || m.Unit == "/h" {
			estimate, _ := r.Float64()
			return new(json.Number(fmt.Sprintf("%.4g", estimate)))
		}
		return new(json.Number(exact.Up(r, 6)))
	}
	j := moveJSON{thingJSON: thingJSON(m.Thing), Figure: m.Figure, Unit: m.Unit, Old: number(m.Old), New: number(m.New)}
	if m.Old != nil && m.New != nil {
		j.Change = number(new(big.Rat).Sub(m.New, m.Old))
	}
	return j
}

// responses pairs the functions of both descriptions: the new ones, then those that were removed.
func (v Diff) responses() []responseJSON {
	list := each(v.New.Functions, func(f *sfrt.Function) responseJSON {
		return responseJSON{Name: f.Name, New: &f.Response.Value, NewVerdict: &f.Verdict}
	})
	index := map[string]int{}
	for i, j := range list {
		index[j.Name] = i
	}
	for _, f := range v.Old.Functions {
		i, kept := index[f.Name]
		if !kept {
			i = len(list)
			list = append(list, responseJSON{Name: f.Name})
		}
		list[i].Old = &f.Response.Value
		list[i].OldVerdict = &f.Verdict
	}
	return list
}

func (v Diff) document() diffJSON {
	thing := func(t diff.Thing) thingJSON { return thingJSON(t) }
	return diffJSON{
		Schema:      schema,
		Verdict:     v.Verdict(),
		Functions:   v.responses(),
		Flows:       each(v.Switches, func(s diff.Switch) switchJSON { return switchJSON(s) }),
		Added:       each(v.Added, thing),
		Removed:     each(v.Removed, thing),
		Moved:       each(v.Moves, newMoveJSON),
		Flipped:     each(v.Flips, func(f diff.Flip) flipJSON { return flipJSON{thing(f.Thing), f.What, f.Old, f.New} }),
		Findings:    each(v.Findings, newFindingJSON),
		Accepted:    each(v.New.Accepted, newAcceptedJSON),
		Assumptions: v.Assumptions,
	}
}

func (v Diff) encode(e *json.Encoder) error { return e.Encode(v.document()) }

func (v Diff) sheet() *sheet {
	s := newSheet("record", "kind", "name", "figure", "unit", "old", "new", "change")
	j := v.document()
	add := func(record string, t thingJSON, more ...field) {
		s.add(append(more, textField("record", record), textField("kind", t.Kind), textField("name", t.Name))...)
	}
	for _, t := range j.Added {
		add("added", t)
	}
	for _, t := range j.Removed {
		add("removed", t)
	}
	for _, f := range j.Flipped {
		add("flipped", f.thingJSON, textField("figure", f.What), textField("old", f.Old), textField("new", f.New))
	}
	for _, m := range j.Moved {
		add("moved", m.thingJSON, textField("figure", m.Figure), textField("unit", m.Unit),
			numberField("old", m.Old), numberField("new", m.New), numberField("change", m.Change))
	}
	for _, f := range j.Flows {
		add("switch", thingJSON{"flow", f.Name}, timeField("switch_gap_ms", f.Gap), timeField("timer_ms", f.Timer))
	}
	s.addAccepted(v.New.Accepted)
	s.addNotes(v.Findings, v.Assumptions)
	return s
}

func (t thingJSON) String() string { return t.Kind + " " + t.Name }

func (v Diff) page() *page.Page {
	j := v.document()
	p := &page.Page{Title: fmt.Sprintf("From %s to %s", v.Old.Description.Document.Name(), v.New.Description.Document.Name())}
	p.Add(page.Paragraph{Tone: verdictTone(j.Verdict), Text: fmt.Sprintf("%s: %s. %d added, %d removed, %s moved.",
		shout(j.Verdict), tally(v.Findings, v.New.Functions), len(j.Added), len(j.Removed), words.Count(len(j.Moved), "figure"))})
	section := func(title string, t *page.Table) {
		if len(t.Rows) > 0 {
			p.Section(title)
			p.Add(t)
		}
	}
	section("Verdicts and choices that changed", j.flipTable())
	section("Added and removed", j.thingTable())
	section("Figures that moved", j.moveTable())
	section("Switching while it runs", j.gapTable())
	addNotes(p, v.New, v.Findings, v.Assumptions)
	return p
}

func (j diffJSON) flipTable() *page.Table {
	t := page.NewTable("Of", "What", "Old", "New")
	for _, f := range j.Flipped {
		t.Row(f.String(), f.What, f.Old, f.New)
	}
	return t
}

func (j diffJSON) thingTable() *page.Table {
	t := page.NewTable("Change", "Of")
	for _, thing := range j.Added {
		t.Row("added", thing.String())
	}
	for _, thing := range j.Removed {
		t.Row("removed", thing.String())
	}
	return t
}

func (j diffJSON) moveTable() *page.Table {
	t := page.NewTable("Of", "Figure", ">Old", ">New", ">Change", "Unit")
	show := func(n *json.Number) string { return cmp.Or(optional(n, json.Number.String), "none") }
	for _, m := range j.Moved {
		change := optional(m.Change, json.Number.String)
		if change != "" && change[0] != '-' {
			change = "+" + change
		}
		t.Row(m.String(), m.Figure, show(m.Old), show(m.New), change, m.Unit)
	}
	return t
}

func (j diffJSON) gapTable() *page.Table {
	t := page.NewTable("Flow", ">Switch gap (ms)", ">Timer (ms)", "Watchdog")
	for _, s := range j.Flows {
		switch {
		case s.Gap == nil:
		case s.Timer == nil:
			t.Row(s.Name, up(*s.Gap), "", "")
		case *s.Gap > *s.Timer:
			t.Row(s.Name, up(*s.Gap), down(*s.Timer), "TRIPS")
		default:
			t.Row(s.Name, up(*s.Gap), down(*s.Timer), "holds")
		}
	}
	return t
}

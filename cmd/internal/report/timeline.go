package report

import (
	"encoding/json"
	"fmt"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// Timeline shows each function's worst case, event by event.
type Timeline struct {
	*sfrt.Result
}

type witnessJSON struct {
	Exact  bool        `json:"exact"`
	Stages []stageJSON `json:"stages"`
	Events []eventJSON `json:"events"`
}

type stageJSON struct {
	Entity string      `json:"entity"`
	Start  models.Time `json:"start_ms"`
	End    models.Time `json:"end_ms"`
}

type eventJSON struct {
	At     models.Time `json:"at_ms"`
	Entity string      `json:"entity"`
	Text   string      `json:"text"`
}

func (v Timeline) page() *page.Page {
	p := &page.Page{Title: v.Description.Name}
	if len(v.Functions) == 0 {
		p.Textf("There is no safety function, so there is no timeline: the file has flows only.")
	}
	for _, f := range detailed(p, v.Functions) {
		addTimeline(p, f)
		p.Add(page.Paragraph{Text: functionHeading(f).Text, Tone: verdictTone(f.Verdict)})
	}
	addNotes(p, v.Result, v.Findings, v.Assumptions)
	return p
}

func addTimeline(p *page.Page, f *sfrt.Function) {
	t := f.Timeline
	relation := "within"
	if t.Time > f.NoFault.Value {
		relation = takes(t.Time-f.NoFault.Value) + " over"
	}
	p.Add(page.Heading{Minor: true, Text: fmt.Sprintf("Timeline of %s: %s, %s the formula's %s with no fault", f.Name, takes(t.Time), relation, takes(f.NoFault.Value))})
	chart := &page.Chart{Unit: "ms", Caption: "The longest reaction with no fault, stage by stage",
		Legend: map[page.Fill]string{page.Solid: "a device works", page.Dotted: "it waits for its cycle", page.Light: "on a link"}}
	for _, s := range t.Stages {
		lane := page.Lane{Label: s.Entity.Name, Note: takes(s.End - s.Start), Bars: []page.Bar{{From: axis(s.Start), To: axis(s.End), Fill: page.Light}}}
		if works := axis(s.End - s.Entity.Work); s.Entity.Device != nil {
			lane.Bars = []page.Bar{{From: axis(s.Start), To: works, Fill: page.Dotted}, {From: works, To: axis(s.End)}}
		}
		chart.Lanes = append(chart.Lanes, lane)
	}
	events := page.NewTable(">At (ms)", "Entity", "Event")
	for _, e := range t.Events() {
		events.Row(up(e.At), e.Entity.Name, e.Text)
	}
	p.Add(chart, events)
}

func (v Timeline) encode(e *json.Encoder) error {
	j := newResultJSON(v.Result)
	for i, f := range v.Functions {
		j.Functions[i].Witness = &witnessJSON{f.Timeline.Exact,
			each(f.Timeline.Stages, func(s sfrt.Stage) stageJSON { return stageJSON{s.Entity.Name, s.Start, s.End} }),
			each(f.Timeline.Events(), func(e sfrt.Event) eventJSON { return eventJSON{e.At, e.Entity.Name, e.Text} })}
	}
	return e.Encode(j)
}

func (v Timeline) sheet() *sheet {
	s := newSheet("function", "at_ms", "entity", "event")
	for _, f := range v.Functions {
		for _, e := range f.Timeline.Events() {
			s.add(textField("function", f.Name), timeField("at_ms", &e.At), textField("entity", e.Entity.Name), textField("event", e.Text))
		}
	}
	return s
}

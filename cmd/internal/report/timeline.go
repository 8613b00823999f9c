package report

import (
	"encoding/json"
	"fmt"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/document"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// Timeline shows each function's worst cases, without and with a fault, event by event.
type Timeline struct {
	*sfrt.Result
}

func (v Timeline) page() *page.Page {
	p := &page.Page{Title: v.Description.Name}
	if len(v.Functions) == 0 {
		p.Textf("There is no safety function, so there is no timeline: the file has flows only.")
	}
	for _, f := range detailed(p, v.Functions) {
		addTimelines(p, f)
		p.Add(page.Paragraph{Text: functionHeading(f).Text, Tone: verdictTone(f.Verdict)})
	}
	addNotes(p, v.Result, v.Findings, v.Assumptions)
	return p
}

func addTimelines(p *page.Page, f *sfrt.Function) {
	title := fmt.Sprintf("Timeline of %s: %s with no fault", f.Name, against(f.Timeline, f.NoFault.Value))
	p.Add(page.Heading{Minor: true, Text: title})
	p.Add(stageChart(f.Timeline, "The longest reaction with no fault, stage by stage"), eventTable(f.Timeline))

	faulty := f.FaultTimeline
	title = fmt.Sprintf("Fault timeline of %s: %s; %s", f.Name, against(faulty, f.Figure().Value), faulty.Cause())
	p.Add(page.Heading{Minor: true, Text: title})
	advice := faulty.Advice()
	if len(advice) == 0 {
		return
	}
	p.Add(stageChart(faulty, "The longest reaction with a fault, stage by stage"), eventTable(faulty))
	for _, sentence := range advice {
		p.Textf("%s", sentence)
	}
}

// against sets a timeline beside the formula's figure: "636 ms, 11.595 ms over the formula's 624.405 ms".
func against(t sfrt.Timeline, formula models.Time) string {
	bound, relation := "", "within"
	if !t.Exact {
		bound = "at most "
	}
	if t.Time > formula {
		relation = takes(t.Time-formula) + " over"
	}
	return fmt.Sprintf("%s%s, %s the formula's %s", bound, takes(t.Time), relation, takes(formula))
}

func stageChart(t sfrt.Timeline, caption string) *page.Chart {
	chart := &page.Chart{Unit: "ms", Caption: caption,
		Legend: map[page.Fill]string{page.Solid: "a device works", page.Dotted: "it waits for its cycle", page.Light: "on a link"}}
	for _, s := range t.Stages {
		start, end := axis(s.Start), axis(s.End)
		lane := page.Lane{Label: s.Entity.Name, Note: takes(s.End - s.Start)}
		switch {
		case s.Fault != "":
			chart.Legend[page.Hatched] = "a fault"
			lane.Bars = []page.Bar{{From: start, To: end, Fill: page.Hatched}}
		case s.Entity.Device != nil:
			works := axis(s.End - s.Entity.Work)
			lane.Bars = []page.Bar{{From: start, To: works, Fill: page.Dotted}, {From: works, To: end}}
		default:
			lane.Bars = []page.Bar{{From: start, To: end, Fill: page.Light}}
		}
		chart.Lanes = append(chart.Lanes, lane)
	}
	return chart
}

func eventTable(t sfrt.Timeline) *page.Table {
	events := page.NewTable(">At (ms)", "Entity", "Event")
	for _, e := range t.Events() {
		events.Row(up(e.At), e.Entity.Name, e.Text)
	}
	return events
}

func (v Timeline) encode(e *json.Encoder) error {
	j := v.Document()
	for i, f := range v.Functions {
		j.Functions[i].Witness = new(newWitnessJSON(f.Timeline))
		j.Functions[i].FaultWitness = newFaultWitnessJSON(f.FaultTimeline)
	}
	return e.Encode(j)
}

func newWitnessJSON(t sfrt.Timeline) document.Witness {
	return document.Witness{
		Exact: t.Exact,
		Stages: each(t.Stages, func(s sfrt.Stage) document.Stage {
			return document.Stage{Entity: s.Entity.Name, Start: s.Start, End: s.End}
		}),
		Events: each(t.Events(), func(e sfrt.Event) document.Event {
			return document.Event{At: e.At, Entity: e.Entity.Name, Text: e.Text}
		}),
	}
}

func newFaultWitnessJSON(t sfrt.Timeline) *document.FaultWitness {
	j := &document.FaultWitness{
		Witness: newWitnessJSON(t),
		Cause:   t.Cause(),
		Faults:  []document.Fault{},
		Advice:  append([]string{}, t.Advice()...),
	}
	if t.DeadNode != "" {
		j.DeadNode = &t.DeadNode
	}
	for _, s := range t.Stages {
		fault := document.Fault{Entity: s.Entity.Name, Kind: string(s.Fault)}
		switch s.Fault {
		case "":
			continue
		case sfrt.FaultSilent:
			fault.LastStaleFrame, fault.RunsOut = new(s.End-s.Entity.Timer.Time), &s.End
		case sfrt.FaultLate:
			fault.RunsOut = &s.End
		}
		j.Faults = append(j.Faults, fault)
	}
	return j
}

func (v Timeline) sheet() *sheet {
	s := newSheet("function", "at_ms", "entity", "event", "run")
	add := func(f *sfrt.Function, run string, t sfrt.Timeline) {
		for _, e := range t.Events() {
			s.add(textField("function", f.Name), timeField("at_ms", &e.At), textField("entity", e.Entity.Name),
				textField("event", e.Text), textField("run", run))
		}
	}
	for _, f := range v.Functions {
		add(f, "no fault", f.Timeline)
		add(f, "fault", f.FaultTimeline)
	}
	return s
}

package report

import (
	"fmt"
	"strings"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// explanation is one figure's formula, in words and with its numbers put in.
type explanation struct {
	Of      string `json:"of"`
	Figure  string `json:"figure"`
	Symbols string `json:"symbols"`
	Numbers string `json:"numbers"`
	Value   string `json:"value"`
	Source  string `json:"source"`
}

func (x explanation) String() string {
	text := x.Symbols
	if !strings.HasPrefix(x.Value, x.Numbers+" ") {
		text += " = " + x.Numbers
	}
	if text += " = " + x.Value; x.Source != "" {
		text += " (" + x.Source + ")"
	}
	return text
}

type explainer struct {
	of   string
	list []explanation
}

func (x *explainer) add(figure, symbols, numbers, value, source string) {
	x.list = append(x.list, explanation{x.of, figure, symbols, numbers, value, source})
}

func (x *explainer) formula(figure string, f *schedule.Formula) {
	if f != nil {
		x.add(figure, f.Symbols(), f.Numbers(), f.Value.String(), f.Source)
	}
}

func (x *explainer) length(figure string, l *sfrt.Length, source string) {
	if l != nil {
		x.add(figure, l.Symbols, l.Numbers, exact.Up(l.Millimetres, 9)+" mm", source)
	}
}

// explain lists the formulas of entities and functions, and of those flows that are no links.
func explain(entities []*sfrt.Entity, functions []*sfrt.Function, networks []*schedule.Answer) []explanation {
	x := &explainer{list: []explanation{}}
	links := map[*schedule.Flow]bool{}
	for _, e := range entities {
		x.entity(e)
		links[e.Flow] = true
	}
	for _, f := range functions {
		x.function(f)
	}
	for _, a := range networks {
		for i := range a.Flows {
			if f := &a.Flows[i]; f.Guaranteed && !links[f] {
				x.of = f.Name
				x.formula("worst delay", &f.Delay)
			}
		}
	}
	return x.list
}

func (x *explainer) entity(e *sfrt.Entity) {
	x.of = e.Name
	x.formula("WCDT", &e.WCDT)
	x.formula("least F_WD_Time", e.MinFWDTime)
	x.formula("F_WD_Time", e.FWDTime)
	x.formula("watchdog", e.Watchdog)
	if e.Delta > 0 {
		x.add("Delta", "watchdog - WCDT", e.Watchdog.Value.Milliseconds()+" - "+e.WCDT.Value.Milliseconds(), e.Delta.String(), "")
	}
	if e.Link == nil {
		return
	}
	t := e.Timer
	x.add("timer", t.Source, t.Time.Milliseconds(), t.Time.String(), "")
	if t.TripsPerHour == nil {
		return
	}
	rate, interval := fmt.Sprintf("%.4g an hour", *t.TripsPerHour), e.Interval.String()
	x.add("k", "floor(timer / U) - 1", fmt.Sprintf("floor(%s / %s) - 1", t.Time.Milliseconds(), e.Interval.Milliseconds()), fmt.Sprint(t.RidesOut), "U is the update interval")
	if loss := e.Link.Loss; t.RidesOut >= 0 {
		x.add("trips", "(loss / burst) x (1 - 1 / burst)^k / U", fmt.Sprintf("(%.6g / %.6g) x (1 - 1 / %.6[2]g)^%[3]d / %s", loss.Share, loss.Burst, t.RidesOut, interval), rate, "")
	} else {
		x.add("trips", "1 / U", "1 / "+interval, rate, "at every update")
	}
}

func (x *explainer) function(f *sfrt.Function) {
	x.of = f.Name
	x.formula("no fault", &f.NoFault)
	x.formula("SFRT", &f.SFRT)
	x.formula("all faults", &f.AllFaults)
	x.formula("MIMO", f.MIMO)
	x.formula("timeline", new(schedule.Sum("the witness", each(f.Timeline.Stages, func(s sfrt.Stage) schedule.Term {
		return schedule.Term{Name: s.Entity.Name, Count: 1, Time: s.End - s.Start}
	})...)))
	x.formula("response", &f.Response)
	if f.Slack != nil {
		x.add("slack", "deadline - response", f.Deadline.Milliseconds()+" - "+f.Response.Value.Milliseconds(), f.Slack.String(), "")
	}
	x.length("travel", f.Travel, "")
	x.length("minimum distance", f.MinDistance, "ISO 13855:2010")
}

func addFormulas(p *page.Page, list []explanation) {
	p.Textf(`Times are in ms. Numbered sources are the equations and tables of Pimentel, "Estimating the Safety Function Response Time for Wireless Control Systems" (2015).`)
	t := page.NewTable("Of", "Figure", "Calculation")
	for i, x := range list {
		name := x.Of
		if i > 0 && list[i-1].Of == name {
			name = ""
		}
		t.Row(name, x.Figure, x.String())
	}
	p.Add(t)
}

package report

import (
	"encoding/json"
	"fmt"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/gts"
	"github.com/sfrt/sfrt/schedule/modbus"
	"github.com/sfrt/sfrt/schedule/tdma"
	"github.com/sfrt/sfrt/schedule/tsch"
	"github.com/sfrt/sfrt/sfrt"
)

// maxLanes is how many flows or superframes a chart or a list of them shows.
const maxLanes = 40

// kindView shows what is special to one kind of network.
type kindView interface {
	// addTable adds the network's table; drawn says that the page can show drawings.
	addTable(p *page.Page, drawn bool)
	// addRows adds a row for each cell, grant, slot or poll.
	addRows(add func(...field))
}

func kindOf(a *schedule.Answer) kindView {
	switch t := a.Table.(type) {
	case *tsch.Table:
		return tschView{answer: a, Table: t}
	case *gts.Table:
		return gtsView{a, t}
	case *tdma.Table:
		return tdmaView{a, t}
	case *modbus.Table:
		return modbusView{a, t}
	}
	panic(fmt.Sprintf("the kind %q has no view", a.Table.Kind()))
}

// Schedule shows each network's table, and the figures that follow from it.
type Schedule struct {
	*sfrt.Result
	// CellSources names, by network, the table whose cells stand in for those of the description.
	CellSources map[string]string
}

func (v Schedule) page() *page.Page {
	p := &page.Page{Title: v.Description.Name}
	if len(v.Networks) == 0 {
		p.Textf("There is no network, so there is nothing to schedule.")
	}
	for _, a := range v.Networks {
		addNetworkAs(p, a, v.viewOf(a), false)
	}
	if len(v.Functions) > 0 {
		p.Section("Functions")
		p.Add(functionTable(v.Functions))
	}
	addNotes(p, v.Result, v.Findings, v.Assumptions)
	return p
}

func (v Schedule) viewOf(a *schedule.Answer) kindView {
	view := kindOf(a)
	if slotframe, ok := view.(tschView); ok {
		slotframe.source = v.CellSources[a.Network.Name]
		return slotframe
	}
	return view
}

func addNetwork(p *page.Page, a *schedule.Answer, drawn bool) { addNetworkAs(p, a, kindOf(a), drawn) }

func addNetworkAs(p *page.Page, a *schedule.Answer, view kindView, drawn bool) {
	p.Add(networkHeading(a))
	view.addTable(p, drawn)
	p.Add(flowTable(a, drawn))
}

const numberKey = "A number is that of a flow in the list below."

// flowTable lists a network's flows; numbered, it is the key to a drawing.
func flowTable(a *schedule.Answer, numbered bool) *page.Table {
	t := page.NewTable(">No.", "Flow", "Route", ">Updates (ms)", ">Worst delay (ms)", ">Deadline (ms)")
	for i, f := range a.Flows {
		var number, interval string
		delay := "no guarantee"
		if numbered {
			number = fmt.Sprint(i + 1)
		}
		if f.Guaranteed {
			interval = up(f.Interval)
			delay = up(f.Delay.Value)
		}
		t.Row(number, f.Name, arrows(f.Route), interval, delay, optional(f.Deadline, down))
	}
	return t
}

func (v Schedule) encode(e *json.Encoder) error { return e.Encode(v.Document()) }

func (v Schedule) sheet() *sheet {
	s := newSheet("network", "link", "sender", "receiver")
	for _, a := range v.Networks {
		kindOf(a).addRows(func(fields ...field) { s.add(append(fields, textField("network", a.Network.Name))...) })
	}
	return s
}

// hopFields are the columns that the rows of every kind have.
func hopFields(name string, sender, receiver string, more ...field) []field {
	return append(more, textField("link", name), textField("sender", sender), textField("receiver", receiver))
}

// addChart adds a chart of a network's first flows, and says where that is not all of them.
func addChart(p *page.Page, chart *page.Chart, flows int) {
	p.Add(chart)
	if flows > maxLanes {
		p.Textf("The chart shows the first %d of %d flows.", maxLanes, flows)
	}
}

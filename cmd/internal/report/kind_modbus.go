package report

import (
	"fmt"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/modbus"
)

type modbusView struct {
	answer *schedule.Answer
	*modbus.Table
}

type modbusJSON struct {
	Routes map[string]map[int]string `json:"routes"`
}

type modbusFlowJSON struct {
	Transaction models.Time `json:"transaction_ms"`
}

func (v modbusView) extend(j *networkJSON) {
	j.modbusJSON = &modbusJSON{map[string]map[int]string{}}
	for _, r := range v.Routes {
		if j.Routes[r.Node] == nil {
			j.Routes[r.Node] = map[int]string{}
		}
		j.Routes[r.Node][r.Unit] = r.Next
	}
	for i, t := range v.Transactions {
		j.Flows[i].modbusFlowJSON = &modbusFlowJSON{t.Total}
	}
}

func (v modbusView) addRows(add func(...field)) {
	for _, t := range v.Transactions {
		f := t.Flow
		add(hopFields(f.Name, f.Route[0], f.Route[f.Hops()], textField("route", arrows(f.Route)), wholeField("unit", f.Poll.Unit),
			wholeField("function", f.Poll.Function), wholeField("request_bytes", t.RequestBytes), wholeField("reply_bytes", t.ReplyBytes),
			timeField("master_bus_ms", &t.MasterBus), timeField("radio_ms", &t.Radio), timeField("slave_bus_ms", &t.SlaveBus),
			timeField("turnaround_ms", &t.Turnaround), timeField("transaction_ms", &t.Total))...)
	}
}

func (v modbusView) addTable(p *page.Page, _ bool) {
	m := v.answer.Network.Modbus
	p.Textf("%s polls each flow once in %s, and gives up after %s. Each part counts the request and the reply, in ms.", m.Master, m.Cycle, m.Timeout)
	chart := &page.Chart{Unit: "ms", Limit: page.Bar{To: axis(m.Cycle), Text: "cycle " + m.Cycle.String()}, Caption: "One cycle, each transaction's parts added up",
		Legend: map[page.Fill]string{page.Solid: "radio", page.Light: "buses", page.Dotted: "turnaround"}}
	parts := page.NewTable("Flow", ">Unit", ">Function", ">Bytes", ">Master bus", ">Radio", ">Slave bus", ">Turnaround", ">Transaction")
	var at models.Time
	for i, t := range v.Transactions {
		parts.Row(t.Flow.Name, fmt.Sprint(t.Flow.Poll.Unit), fmt.Sprint(t.Flow.Poll.Function), fmt.Sprint(t.RequestBytes, " + ", t.ReplyBytes),
			up(t.MasterBus), up(t.Radio), up(t.SlaveBus), up(t.Turnaround), up(t.Total))
		if buses := at + t.MasterBus + t.SlaveBus; i < mostLanes {
			chart.Lanes = append(chart.Lanes, page.Lane{Label: t.Flow.Name, Note: takes(t.Total), Bars: []page.Bar{
				{From: axis(buses + t.Radio), To: axis(at + t.Total), Fill: page.Dotted},
				{From: axis(at), To: axis(buses), Fill: page.Light}, {From: axis(buses), To: axis(buses + t.Radio)}}})
		}
		at += t.Total
	}
	addChart(p, chart, len(v.Transactions))
	routes := page.NewTable("Node", ">Unit", "Next node")
	for _, r := range v.Routes {
		if r.Next == r.Node {
			r.Next += " (its own bus)"
		}
		routes.Row(r.Node, fmt.Sprint(r.Unit), r.Next)
	}
	p.Add(parts, routes)
}

package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// installation draws the devices and links, with the worst paths of some functions in heavy lines.
func installation(r *sfrt.Result, functions []*sfrt.Function) *page.Graph {
	d := r.Description
	worst := map[string]bool{}
	for _, f := range functions {
		for _, e := range f.Path {
			worst[e.Name] = true
		}
	}
	g := &page.Graph{Caption: "Devices and safety links (dashed: on a radio, heavy: on a function's worst path)."}
	for _, device := range d.Devices {
		node := page.Node{Name: device.Name, Note: string(device.Role), Heavy: worst[device.Name]}
		if device.Node != device.Name {
			node.Note += " at " + device.Node
		}
		if device.Role == models.RoleHost {
			node.Layer = 1
		}
		g.Nodes = append(g.Nodes, node)
	}
	// A host stands right of those that send to it. The bound on the depth ends any circle.
	const deepest = 4
	last := 0
	for range deepest {
		for _, l := range d.Links {
			from, to := &g.Nodes[l.From.Index], &g.Nodes[l.To.Index]
			if l.To.Role == models.RoleHost {
				to.Layer = min(max(to.Layer, from.Layer+1), deepest)
			}
			last = max(last, from.Layer, to.Layer)
		}
	}
	for _, l := range d.Links {
		if l.To.Role == models.RoleOutput {
			g.Nodes[l.To.Index].Layer = last + 1
		}
		edge := page.Edge{From: l.From.Index, To: l.To.Index, Text: l.Name, Heavy: worst[l.Name], Dashed: l.Flow != nil}
		g.Edges = append(g.Edges, edge)
	}
	return g
}

// topology draws a network's nodes by their distance from the one with the most traffic.
func topology(a *schedule.Answer) *page.Graph {
	g := &page.Graph{}
	g.Caption = fmt.Sprintf("The nodes of the network %s (%s), and the hops that its flows take.", a.Network.Name, a.Network.Kind)
	index := map[string]int{}
	var neighbours [][]int
	drawn := map[[2]int]bool{}
	for _, f := range a.Flows {
		for i, name := range f.Route {
			if _, known := index[name]; !known {
				index[name] = len(g.Nodes)
				g.Nodes = append(g.Nodes, page.Node{Name: name, Layer: -1})
				neighbours = append(neighbours, nil)
			}
			if i == 0 {
				continue
			}
			from, to := index[f.Route[i-1]], index[name]
			neighbours[from] = append(neighbours[from], to)
			neighbours[to] = append(neighbours[to], from)
			if !drawn[[2]int{from, to}] {
				drawn[[2]int{from, to}] = true
				g.Edges = append(g.Edges, page.Edge{From: from, To: to, Dashed: true})
			}
		}
	}
	layOut(g, neighbours)
	return g
}

// layOut gives each node its layer. It lists them as they are reached, which keeps each branch of a tree together.
func layOut(g *page.Graph, neighbours [][]int) {
	roots := make([]int, len(g.Nodes))
	for i := range roots {
		roots[i] = i
	}
	slices.SortStableFunc(roots, func(a, b int) int { return cmp.Compare(len(neighbours[b]), len(neighbours[a])) })
	var reached []page.Node
	place := make([]int, len(g.Nodes))
	for _, root := range roots {
		if g.Nodes[root].Layer >= 0 {
			continue
		}
		g.Nodes[root].Layer = 0
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			node := queue[0]
			place[node] = len(reached)
			reached = append(reached, g.Nodes[node])
			for _, next := range neighbours[node] {
				if g.Nodes[next].Layer < 0 {
					g.Nodes[next].Layer = g.Nodes[node].Layer + 1
					queue = append(queue, next)
				}
			}
		}
	}
	for i, e := range g.Edges {
		g.Edges[i].From, g.Edges[i].To = place[e.From], place[e.To]
	}
	g.Nodes = reached
}

// worstPath draws each entity of a function's worst path as a box, in columns if it is long.
func worstPath(f *sfrt.Function) *page.Graph {
	const across = 7
	g := &page.Graph{Caption: "The path of the SFRT, with each entity's WCDT."}
	if f.Fault != nil {
		g.Caption += fmt.Sprintf(" The fault that the formula counts is in %s (heavy), and adds %s.", f.Fault.Name, takes(f.Fault.Delta))
	}
	perLayer := (len(f.Path) + across - 1) / across
	for i, e := range f.Path {
		g.Nodes = append(g.Nodes, page.Node{Layer: i / perLayer, Name: e.Name, Note: takes(e.WCDT.Value), Heavy: e == f.Fault})
		if i > 0 {
			g.Edges = append(g.Edges, page.Edge{From: i - 1, To: i})
		}
	}
	return g
}

// stageSum is a timeline as a sum of its stages.
func stageSum(t sfrt.Timeline) schedule.Formula {
	return schedule.Sum("", each(t.Stages, func(s sfrt.Stage) schedule.Term {
		stage := schedule.Term{Name: s.Entity.Name, Count: 1, Time: s.End - s.Start, Part: schedule.OfDevice}
		if s.Fault != "" {
			stage.Part = schedule.OfFault
		} else if s.Entity.Link != nil {
			stage.Part = schedule.OfLink
		}
		return stage
	})...)
}

// budget stacks the terms of each figure against the deadline.
func budget(f *sfrt.Function) *page.Chart {
	c := &page.Chart{Unit: "ms", Caption: "The time budget", Legend: map[page.Fill]string{
		page.Solid: "a device", page.Light: "a link", page.Hatched: "a fault", page.Dotted: "stop time"}}
	limit, name := f.Budget(), "the distance allows "
	if f.Deadline != nil && limit == *f.Deadline {
		name = "deadline "
	}
	switch {
	case limit < 0 || limit == models.Overflow:
	case limit/4 > max(f.Response.Value, f.AllFaults.Value):
		c.Caption += ", far short of its limit: " + name + allows(limit)
	default:
		c.Limit = page.Bar{To: axis(limit), Text: name + allows(limit)}
	}
	stack := func(label string, figure schedule.Formula, more ...schedule.Term) {
		lane := page.Lane{Label: label}
		var at models.Time
		for i, t := range slices.Concat(figure.Terms, more) {
			bar := page.Bar{From: axis(at), To: axis(at + t.Time), Text: t.Name}
			switch {
			case i >= len(figure.Terms):
				bar.Fill = page.Dotted
			case t.Part == schedule.OfFault:
				bar.Fill, bar.Text = page.Hatched, strings.TrimPrefix(t.Name, "Delta of ")
			case t.Part == schedule.OfLink:
				bar.Fill = page.Light
			}
			lane.Bars = append(lane.Bars, bar)
			at += t.Time
		}
		lane.Note = takes(at)
		c.Lanes = append(c.Lanes, lane)
	}
	reaction := f.Figure()
	if f.FaultTimeline.Time > reaction.Value {
		reaction = stageSum(f.FaultTimeline)
	}
	stack("Response", reaction, f.Response.Terms[1:]...)
	if measured := longest(f.Measured); measured != nil {
		bar := page.Bar{To: axis(*measured), Text: "the longest"}
		c.Lanes = append(c.Lanes, page.Lane{Label: "Measured", Note: takes(*measured), Bars: []page.Bar{bar}})
	}
	stack("SFRT", f.SFRT)
	stack("No fault", f.NoFault)
	stack("All faults", f.AllFaults)
	return c
}

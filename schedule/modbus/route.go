package modbus

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// Route is one entry of a node's routing table. Next is the node itself where the unit is on its bus.
type Route struct {
	Node string
	Unit int
	Next string
}

// route builds the routing tables from each unit's first flow, and reports the flows that differ.
func route(a *schedule.Answer) []Route {
	master := a.Network.Modbus.Master
	var routes []Route
	first := map[int]*models.Flow{}
	rank := map[string]int{}
	for _, f := range a.Network.Flows {
		path, unit := outward(f, master), f.Poll.Unit
		if other := first[unit]; other != nil {
			if known := outward(other, master); !slices.Equal(path, known) {
				a.Report(f.Errorf("unit", rule.RouteConflict, "%s reaches unit %d by %s, but %s reaches it by %s; a node knows one next hop for a unit, so use one route or another unit",
					words.Quote(f.Name), unit, strings.Join(path, " > "), words.Quote(other.Name), strings.Join(known, " > ")))
			}
			continue
		}
		first[unit] = f
		for i, node := range path {
			if _, seen := rank[node]; !seen {
				rank[node] = len(rank)
			}
			routes = append(routes, Route{node, unit, path[min(i+1, len(path)-1)]})
		}
	}
	slices.SortFunc(routes, func(a, b Route) int {
		return cmp.Or(cmp.Compare(rank[a.Node], rank[b.Node]), cmp.Compare(a.Unit, b.Unit))
	})
	return routes
}

// outward is a flow's route from the master on.
func outward(f *models.Flow, master string) []string {
	path := slices.Clone(f.Route)
	if path[0] != master {
		slices.Reverse(path)
	}
	return path
}

package sfrt

import (
	"cmp"
	"slices"
	"sort"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// frontier is the longest way to one device for each reading of the clocks.
type frontier struct {
	ways  []reach
	index map[clocks]int // nil while the ways are few
	views map[viewKey]*view
}

// add keeps a way unless one as long has the same clocks. If last is set, the way ends with it.
func (f *frontier) add(way reach, last *trail) {
	const scanned = 8
	i, known := f.index[way.clocks]
	if f.index == nil {
		i = slices.IndexFunc(f.ways, func(r reach) bool { return r.clocks == way.clocks })
		known = i >= 0
	}
	if known && f.ways[i].time >= way.time {
		return
	}
	if last != nil {
		way.trail = new(*last)
	}
	if known {
		f.ways[i] = way
		return
	}
	if f.ways = append(f.ways, way); f.index != nil {
		f.index[way.clocks] = len(f.ways) - 1
	} else if len(f.ways) > scanned {
		f.index = map[clocks]int{}
		for i, r := range f.ways {
			f.index[r.clocks] = i
		}
	}
}

// view is a frontier as the links on one network see it. All of a host's links to outputs share
// one, which is what keeps a star with thousands of inputs and outputs fast.
type view struct {
	strangers []reach // have no clock of that network
	mixed     []reach // have it among others
	alone     []reach // have only that clock; by its phase
	// leader is, for each of alone over two periods, the one from there on that started earliest.
	leader []int
}

type viewKey struct {
	network *models.Network
	next    int
}

// view keeps the clock of the network, which may be nil, and those needed from the rank next on.
func (f *frontier) view(network *models.Network, next int, neededLater func(*models.Network) bool, steps *int) *view {
	if len(f.ways) == 1 && f.ways[0].clocks.count == 0 {
		return &view{strangers: f.ways}
	}
	key := viewKey{network, next}
	if v := f.views[key]; v != nil {
		return v
	}
	*steps -= len(f.ways)
	v := &view{}
	for _, way := range f.keeping(func(n *models.Network) bool { return n == network || neededLater(n) }) {
		switch {
		case way.clocks.find(network) < 0:
			v.strangers = append(v.strangers, way)
		case way.clocks.count > 1:
			v.mixed = append(v.mixed, way)
		default:
			v.alone = append(v.alone, way)
		}
	}
	slices.SortStableFunc(v.alone, func(a, b reach) int { return cmp.Compare(a.clocks.list[0].earliest(), b.clocks.list[0].earliest()) })
	v.leader = make([]int, 2*len(v.alone))
	for i := len(v.leader) - 1; i >= 0; i-- {
		if v.leader[i] = i; i+1 < len(v.leader) && v.origin(v.leader[i+1]) < v.origin(i) {
			v.leader[i] = v.leader[i+1]
		}
	}
	if f.views == nil {
		f.views = map[viewKey]*view{}
	}
	f.views[key] = v
	return v
}

// keeping is the ways once they have forgotten the clocks that are not needed.
func (f *frontier) keeping(needed func(*models.Network) bool) []reach {
	forgets := func(way reach) bool {
		return slices.ContainsFunc(way.clocks.list[:way.clocks.count], func(k clock) bool { return !needed(k.network) })
	}
	if !slices.ContainsFunc(f.ways, forgets) {
		return f.ways
	}
	var merged frontier
	for _, way := range f.ways {
		way.clocks.keep(needed)
		merged.add(way, nil)
	}
	return merged.ways
}

// origin is when, on the network's clock, the change happened that way i of two periods follows.
func (v *view) origin(i int) models.Time {
	way := &v.alone[i%len(v.alone)]
	return way.clocks.list[0].phase + way.clocks.list[0].period.Times(i/len(v.alone)) - way.time
}

// candidates are the ways with the network's clock that could be the longest over a link. Of
// the ways that are too late for some cell, the one that started earliest outlasts all the others
// which take the next cell, so one way a cell is enough.
func (v *view) candidates(table *schedule.Timetable) []reach {
	if len(v.alone) <= len(table.Starts[0]) {
		return slices.Concat(v.alone, v.mixed)
	}
	var ways []reach
	for _, missed := range table.Starts[0] {
		late := sort.Search(len(v.alone), func(i int) bool { return v.alone[i].clocks.list[0].earliest() > missed })
		ways = append(ways, v.alone[v.leader[late]%len(v.alone)])
	}
	return append(ways, v.mixed...)
}

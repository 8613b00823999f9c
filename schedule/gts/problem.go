package gts

import (
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// problem is the periodic flows of a network, each with a window of at least one superframe.
type problem struct {
	room  int // slots for GTSs
	tasks []task
	// users counts the tasks of each port.
	users []int
	// hyperperiod is 0 where it is above longestTable.
	hyperperiod int
}

type task struct {
	*models.Flow
	slots, window int
	// port numbers its device and direction, of which a superframe holds one GTS.
	port int
}

func newProblem(n *models.Network, needs []Need) *problem {
	p := &problem{room: n.GTS.Slots, hyperperiod: 1}
	ports := map[[2]string]int{}
	for i, need := range needs {
		if need.Slots == 0 {
			continue
		}
		f := n.Flows[i]
		port, known := ports[[2]string(f.Route)]
		if !known {
			port = len(ports)
			ports[[2]string(f.Route)] = port
			p.users = append(p.users, 0)
		}
		p.users[port]++
		p.tasks = append(p.tasks, task{f, need.Slots, need.Superframes, port})
		if p.hyperperiod > 0 {
			if p.hyperperiod *= need.Superframes / exact.GCD(p.hyperperiod, need.Superframes); p.hyperperiod > longestTable {
				p.hyperperiod = 0
			}
		}
	}
	return p
}

// plan lists, for each superframe, its tasks in the order of their slots.
type plan [][]int

// solve fills in the table, or reports why it cannot. It returns whether every flow gets its GTSs.
func (p *problem) solve(a *schedule.Answer, table *Table) bool {
	if p.refute(a) {
		return false
	}
	n := a.Network
	length := p.hyperperiod
	if length == 0 {
		length = shownStart
	}
	found, missed, done := p.edf(length)
	repeats := done && p.hyperperiod > 0
	if missed == nil && !repeats && p.edfSuffices() {
		start, _, _ := p.edf(min(length, shownStart))
		table.Superframes = p.grants(start)
		a.Assume("the table is too long to work out, so only its first %d superframes are shown, and each worst delay is the bound (2 p - 1) x beacon interval + gts_slots slots, which holds for any table.", len(start))
		return true
	}
	if missed != nil || !repeats {
		var proved bool
		if found, proved = p.search(); proved {
			place := n.Place
			if missed != nil {
				place = missed.Place
			}
			a.Report(place.Errorf("deadline", rule.DeadlineMissed, "no table gives every flow its GTS in time, although the load is %s: a complete search found none. Lengthen a deadline, send less, or raise gts_slots or superframe_order",
				words.Percent(a.Utilization)))
			return false
		}
		if found == nil {
			a.Report(n.Errorf("", rule.Undecided, "no table was found within the search's budget, and no proof that none exists; lengthen deadlines, make them multiples of each other, or raise superframe_order so that each frame takes one slot"))
			return false
		}
		why := "earliest deadline first cannot be shown to serve every flow in time"
		if missed != nil {
			why = "earliest deadline first misses a window of " + words.Quote(missed.Name)
		}
		a.Report(n.Warnf("", rule.EDFMisses, `%s, but another table holds; the coordinator must follow the one that "sfrt schedule" prints, as it stands`, why))
	}
	grants := p.grants(found)
	if err := check(n, table.Needs, grants); err != nil {
		a.Report(n.Errorf("", rule.Undecided, "the checker refused the planned table (%v); this is a fault in sfrt", err))
		return false
	}
	table.Superframes, table.Repeats = grants, true
	a.Assume("the coordinator grants GTSs as in the table, which it announces in each beacon.")
	return true
}

func (p *problem) grants(found plan) [][]Grant {
	table := make([][]Grant, len(found))
	for frame, tasks := range found {
		slot := superframeSlots - p.room
		table[frame] = make([]Grant, len(tasks))
		for i, t := range tasks {
			table[frame][i] = Grant{p.tasks[t].Index, slot}
			slot += p.tasks[t].slots
		}
	}
	return table
}

// fits reports whether a superframe that holds the given tasks can take one more.
func (p *problem) fits(held []int, next int) bool {
	t := p.tasks[next]
	return len(held) < mostGTSs && p.used(held)+t.slots <= p.room &&
		!slices.ContainsFunc(held, func(h int) bool { return p.tasks[h].port == t.port })
}

func (p *problem) used(held []int) (slots int) {
	for _, h := range held {
		slots += p.tasks[h].slots
	}
	return slots
}

package tsch

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

// standIns is a network of flows with their own cells, which together are the cells that the queues need.
type standIns struct {
	network *models.Network
	// queues has the queue of each hop of each stand-in.
	queues [][]int
	// exact says that a table for the queues would also be one for the stand-ins.
	exact bool
}

// slotsOfQueues reads the ascending slots of each queue from a table for the stand-ins.
func (s *standIns) slotsOfQueues(table *models.TSCH, queues int) [][]int {
	slots := make([][]int, queues)
	for _, c := range bySlot(table.Cells) {
		q := s.queues[c.Flow.Index][c.Hop-1]
		slots[q] = append(slots[q], c.Slot)
	}
	return slots
}

func (p *queueProblem) standIns() *standIns {
	frame := *p.keptFrame
	frame.Cells = nil
	s := &standIns{network: &models.Network{Place: p.network.Place, Aligned: true, TSCH: &frame}, exact: true}
	left := make([]int, len(p.queues)) // the cells that each queue still needs
	for i, q := range p.queues {
		left[i] = q.least - len(q.kept)
		hop := []string{q.From, q.To}
		switch {
		case len(q.kept) > 0:
			s.add(hop, []int{i})
		case q.period < p.slots:
			f := s.add(hop, []int{i})
			f.Period = new(frame.SlotLength.Times(q.period))
			left[i] -= p.cellsForGap(q.period)
			s.exact = false
		}
	}
	for _, c := range p.keptFrame.Cells {
		q := p.traffic.Routes[c.Flow.Index][c.Hop-1].Index
		c.Flow = s.network.Flows[s.firstOf(q)]
		c.Hop = 1
		frame.Cells = append(frame.Cells, c)
	}
	// Long routes choose first, so that their cells can be put in order from end to end.
	flows := slices.SortedStableFunc(slices.Values(p.flows), func(a, b *flow) int { return cmp.Compare(b.Hops(), a.Hops()) })
	for _, f := range flows {
		chains := exact.CeilDiv(slotframe(&frame).Times(frame.Retries+1), releaseInterval(f.Flow, &frame))
		for range max(int(chains), f.need) {
			p.addChain(s, f, left)
		}
	}
	return s
}

// addChain adds a stand-in for each stretch of a flow's route on which every queue still needs a cell.
func (p *queueProblem) addChain(s *standIns, f *flow, left []int) {
	route := p.traffic.Routes[f.Index]
	for hop := 0; hop < len(route); hop++ {
		first := hop
		var queues []int
		for ; hop < len(route) && left[route[hop].Index] > 0; hop++ {
			left[route[hop].Index]--
			queues = append(queues, route[hop].Index)
		}
		if queues != nil {
			s.add(f.Route[first:hop+1], queues)
		}
	}
}

func (s *standIns) add(route []string, queues []int) *models.Flow {
	n := s.network
	f := &models.Flow{Place: n.Place, Network: n, Index: len(n.Flows), Route: route}
	n.Flows = append(n.Flows, f)
	s.queues = append(s.queues, queues)
	return f
}

// firstOf finds a queue's stand-in among the first ones, which are single hops in the order of their queues.
func (s *standIns) firstOf(queue int) int {
	i, _ := slices.BinarySearchFunc(s.queues, queue, func(queues []int, queue int) int { return cmp.Compare(queues[0], queue) })
	return i
}

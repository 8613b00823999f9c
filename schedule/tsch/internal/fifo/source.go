package fifo

import (
	"cmp"
	"math"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
)

// source is one way by which frames reach a queue.
type source interface {
	// arrivals appends the earliest ready time of its first, second, ... frame at or after from,
	// as far as those are before to. From steady on, it brings no more than framesPer says.
	arrivals(list []int, from, to int) (longer []int, steady int)
	// framesPer is the most frames that it brings in some slotframes, once its first burst is over.
	framesPer(slotframes int) int
}

// scratch is room that every window uses in turn.
type scratch struct {
	arrivals, perCell []int
}

func appendCopies(list []int, value, copies int) []int {
	for range copies {
		list = append(list, value)
	}
	return list
}

// released is the flows that start at the queue's node.
type released struct {
	*Bounds
	class *class
}

func (s released) arrivals(list []int, from, to int) ([]int, int) {
	n := s.network
	for _, r := range s.class.rates {
		for i := range n.releasesIn(r, to-from) {
			list = appendCopies(list, from+n.release(r, i), r.flows)
		}
	}
	return list, from
}

func (s released) framesPer(slotframes int) int {
	return s.network.framesIn(slotframes*s.network.Slots, s.class)
}

// atTheLatest is a class whose frames all take as long as they may on the way to the queue.
type atTheLatest struct {
	*Bounds
	class *class
}

func (s atTheLatest) arrivals(list []int, from, to int) ([]int, int) {
	n := s.network
	latest := s.of(s.class.before).latest
	firstRelease := latest.firstReaching(from - n.transit())
	span := latest.firstReaching(to-n.transit()) - firstRelease
	for _, r := range s.class.rates {
		for i := range n.releasesIn(r, span) {
			list = appendCopies(list, latest.at(firstRelease+n.release(r, i))+n.transit(), r.flows)
		}
	}
	return list, from
}

func (s atTheLatest) framesPer(slotframes int) int {
	return s.network.framesIn(slotframes*s.network.Slots, s.class)
}

// oneByOne is a class at its latest whose frames also leave the queue upstream one after the other.
// Its times hold only for the last of the frames that are counted: the one whose delay is asked for.
type oneByOne struct {
	atTheLatest
	round int // slots
}

func (s oneByOne) arrivals(list []int, from, to int) ([]int, int) {
	n := s.network
	latest := s.of(s.class.before).latest
	upstream := s.queues[s.class.before.queue.Index].cells
	firstCell := upstream.next(from - n.transit())
	perRound := n.framesIn(s.round, s.class)
	fastest := slices.MinFunc(s.class.rates, func(a, b rate) int { return cmp.Compare(a.interval, b.interval) })
	releases := s.room.perCell[:0]
	for i := 0; ; i++ {
		// A frame that leaves so late was not released before some time, and of any more frames than
		// there are flows, or than a round has, the last comes that much after the first.
		release := latest.firstReaching(upstream.slot(firstCell + i*n.Tries))
		if i >= s.class.flows {
			release = max(release, releases[i-s.class.flows]+n.release(fastest, 1))
		}
		if i >= perRound {
			release = max(release, releases[i-perRound]+s.round)
		}
		ready := latest.at(release) + n.transit()
		if ready >= to {
			s.room.perCell = releases
			s.Work += 8 * i
			return list, from
		}
		releases = append(releases, release)
		list = append(list, ready)
	}
}

// forwarded is classes that come through the cells of one queue upstream. The first frame of each
// flow took as long as it may, and the ones after it as little.
type forwarded struct {
	*Bounds
	classes []*class
	cells   cells // of the queue upstream
	// spacing is the fewest cells from one frame to the next.
	spacing int
	// saturated says that the cells alone limit the frames.
	saturated bool
	// bucket limits the frames of all classes together. With onlyBucket, their jitter could not add to that.
	bucket     bucket
	onlyBucket bool
}

// newForwarded is the frames of an input, but for those of one class.
func (b *Bounds) newForwarded(in *input, spacing int, without *class) forwarded {
	s := forwarded{Bounds: b, cells: b.queues[in.from.Index].cells, spacing: spacing, bucket: noBucket}
	s.classes = slices.DeleteFunc(slices.Clone(in.classes), func(c *class) bool {
		return c == without || !b.of(c.before).latest.exists()
	})
	if len(s.classes) < len(in.classes) {
		return s
	}
	s.saturated = b.saturated(in, spacing)
	s.bucket = b.bucketOfAll(in)
	if !s.saturated && s.bucket.limits() && len(s.classes) > minShare {
		s.onlyBucket = b.bucketByJitter(s.classes...).burst >= s.bucket.burst+float64(len(in.from.Visits))/2
	}
	return s
}

func (s forwarded) arrivals(list []int, from, to int) ([]int, int) {
	transit := s.network.transit()
	first := s.cells.next(from - transit)
	end := s.cells.next(to - transit)
	if s.saturated {
		for cell := first; cell < end; cell += s.spacing {
			list = append(list, s.cells.slot(cell)+transit)
		}
		return list, from
	}
	steady := math.MaxInt
	offered, sent := 0, 0
	free := first // the next cell that can bring a frame
	firstSlot := s.cells.slot(first)
	for i, frames := range s.offered(first, end) {
		offered += frames
		if first+i < free {
			continue
		}
		slot := s.cells.slot(first + i)
		if sent == offered || s.bucket.limits() && sent >= s.bucket.frames(slot-firstSlot) {
			steady = min(steady, slot+transit)
			continue
		}
		list = append(list, slot+transit)
		sent++
		free = first + i + s.spacing
	}
	return list, steady
}

// offered counts, for each cell upstream from first up to end, the frames for which it is the
// earliest of those cells.
func (s forwarded) offered(first, end int) []int {
	n := s.network
	perCell := slices.Grow(s.room.perCell[:0], end-first)[:end-first]
	s.room.perCell = perCell
	clear(perCell)
	if first == end {
		return perCell
	}
	s.Work += len(perCell)
	if s.onlyBucket {
		perCell[0] = len(perCell)
		return perCell
	}
	firstSlot := s.cells.slot(first)
	endSlot := s.cells.slot(end)
	for _, c := range s.classes {
		before := s.of(c.before)
		firstRelease := before.latest.firstReaching(firstSlot)
		byFirstCell := before.earliest.firstReaching(firstSlot+1) - firstRelease
		byLastCell := before.earliest.firstReaching(endSlot) - firstRelease
		for _, r := range c.rates {
			atOnce := n.releasesIn(r, byFirstCell)
			inAll := n.releasesIn(r, byLastCell)
			perCell[0] += atOnce * r.flows
			for i := atOnce; i < inAll; i++ {
				slot := before.earliest.at(firstRelease + n.release(r, i))
				perCell[s.cells.next(slot)-first] += r.flows
			}
			s.Work += 8 + 4*(inAll-atOnce)
		}
	}
	return perCell
}

func (s forwarded) framesPer(slotframes int) int {
	if s.saturated {
		return exact.CeilDiv(slotframes*len(s.cells.slots), s.spacing)
	}
	return s.network.framesIn(slotframes*s.network.Slots, s.classes...)
}

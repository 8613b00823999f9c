package fifo

import "math"

// bucket is a token bucket: the frames of some flows whose first and last are d slots apart are at
// most burst + rate x d.
//
// A flow's own jitter says that each queue can double a burst. Where all frames of a queue go on
// together, their bucket shows that it adds only what piles up between its cells.
//
// Products are converted to float64 before they are added, so that no processor fuses the two
// steps, and all give the same answer.
type bucket struct {
	burst, rate float64
}

// noBucket limits nothing.
var noBucket = bucket{burst: math.Inf(1)}

func (b bucket) limits() bool { return !math.IsInf(b.burst, 1) }

// frames is the most frames within a span of slots. The margin is far above any rounding error.
func (b bucket) frames(span int) int {
	return int(float64((b.burst+float64(b.rate*float64(span)))*(1+1e-9)) + 1e-6)
}

// bucketByJitter is the bucket of some classes as they reach their queue, flow by flow.
func (b *Bounds) bucketByJitter(classes ...*class) (sum bucket) {
	length := b.network.SlotLength
	for _, c := range classes {
		jitter := b.jitter(c)
		for _, r := range c.rates {
			rate := float64(r.flows) * float64(length) / float64(r.interval)
			slack := jitter
			if r.interval%length != 0 {
				slack++ // releases fall on slot boundaries a little less than an interval apart
			}
			sum.rate += rate
			sum.burst += float64(r.flows) + float64(rate*float64(slack))
		}
	}
	return sum
}

// jitter is by how many slots the times that a class's frames take to their queue can differ.
func (b *Bounds) jitter(c *class) int {
	if c.before == nil || !b.of(c.before).latest.exists() {
		return 0
	}
	before := b.of(c.before)
	longest, _ := before.latest.longestWait()
	return longest - before.earliest.shortestWait()
}

// bucketOfAll is the bucket of an input that has all frames of the queue upstream.
func (b *Bounds) bucketOfAll(in *input) bucket {
	visits := 0
	for _, c := range in.classes {
		visits += c.flows
	}
	if visits < len(in.from.Visits) {
		return noBucket
	}
	return b.queues[in.from.Index].output
}

// outputBucket is the bucket of the frames that leave a queue: that of the ones which reach it,
// and what can pile up while its cells fall behind their rate.
func (b *Bounds) outputBucket(q *Queue, own cells) bucket {
	var out bucket
	if q.local != nil {
		out = b.bucketByJitter(q.local)
	}
	for _, in := range q.inputs {
		byJitter := b.bucketByJitter(in.classes...)
		out.rate += byJitter.rate
		out.burst += min(byJitter.burst, b.bucketOfAll(in).burst)
	}
	perCell := 1 / float64(b.network.Tries)
	piled := math.Inf(-1)
	mostPiled := 0.0
	// The queue keeps up over a slotframe, so two of them show the worst stretch.
	for cell := range 2 * len(own.slots) {
		gap := own.slot(cell) - own.slot(cell-1)
		piled = max(piled-perCell, -out.rate) + float64(out.rate*float64(gap))
		mostPiled = max(mostPiled, piled)
	}
	headOfQueue := 1 - perCell // a frame that has had some of its tries
	out.burst += mostPiled + headOfQueue + float64(out.rate*float64(b.network.Forwarding))
	b.Work += 4*len(q.classes) + 4*len(own.slots)
	return out
}

package simulate

import (
	"math"

	"github.com/sfrt/sfrt/models"
)

const bins = 1024

// Histogram counts times in bins of equal width, whose number never grows.
type Histogram struct {
	Samples  int64
	Min, Max models.Time
	sum      float64
	width    models.Time
	counts   []int64
}

func newHistogram(expected models.Time) Histogram { return Histogram{width: expected/bins + 1} }

func (h *Histogram) add(t models.Time) {
	if h.counts == nil {
		h.counts = make([]int64, bins)
		h.Min = t
	}
	for ; t/h.width >= bins; h.width *= 2 {
		for i := range bins / 2 {
			h.counts[i] = h.counts[2*i] + h.counts[2*i+1]
		}
		clear(h.counts[bins/2:])
	}
	h.counts[t/h.width]++
	h.Samples++
	h.sum += float64(t)
	h.Min = min(h.Min, t)
	h.Max = max(h.Max, t)
}

// Mean is the mean of the samples, of which there must be one.
func (h *Histogram) Mean() models.Time { return models.Time(h.sum/float64(h.Samples) + 0.5) }

// Percentile is a time that at least the given percentage of the samples do not exceed: the upper
// edge of a bin, which is about a thousandth of the timeline wide.
func (h *Histogram) Percentile(percent float64) models.Time {
	left := int64(math.Ceil(float64(h.Samples) * percent / 100))
	for i, count := range h.counts {
		left -= count
		if left <= 0 {
			return min(h.width.Times(i+1), h.Max)
		}
	}
	return h.Max
}

// Bar is the samples from From up to, but not, To.
type Bar struct {
	From, To models.Time
	Count    int64
}

// Bars merges the bins from the least to the greatest sample into at most the given number.
func (h *Histogram) Bars(most int) []Bar {
	if h.Samples == 0 {
		return nil
	}
	first, last := int(h.Min/h.width), int(h.Max/h.width)
	merged := (last-first)/most + 1
	var bars []Bar
	for i := first; i <= last; i += merged {
		bar := Bar{From: h.width.Times(i), To: h.width.Times(i + merged)}
		for _, count := range h.counts[i:min(i+merged, bins)] {
			bar.Count += count
		}
		bars = append(bars, bar)
	}
	return bars
}

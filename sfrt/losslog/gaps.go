package losslog

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/mathext"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/gaps"
)

// Spread is how some times are distributed.
type Spread struct {
	Count int64
	// Usual is the median.
	Usual, Longest models.Time

	histogram *gaps.Histogram
}

func newSpread(times *gaps.Histogram) *Spread {
	return &Spread{
		Count:     times.Count,
		Usual:     models.Time(times.Median()),
		Longest:   models.Time(times.Percentile(1)),
		histogram: new(*times),
	}
}

// Percentile is a time that a share of the times, from 0 to 1, do not exceed. It is never too low.
func (s *Spread) Percentile(share float64) models.Time {
	return models.Time(s.histogram.Percentile(share))
}

// Above counts the times above a limit. It is never too low.
func (s *Spread) Above(limit models.Time) int64 { return s.histogram.Above(time.Duration(limit)) }

// Gaps are the times between the arrivals of a series.
type Gaps struct {
	Spread
	// LongestPlace is where the longest gap ends, such as "line 52" or "frame 7". That is LongestAfter
	// after the series' first arrival.
	LongestPlace string
	LongestAfter models.Time
	// Span is the sum of all gaps.
	Span models.Time
	// Timers are those of the options, in their order.
	Timers []Timer
}

// Timer is a timer, and how many gaps were longer.
type Timer struct {
	Time  models.Time
	Trips int64
}

func newGaps(meter *gaps.Meter, timers []models.Time, place string) *Gaps {
	g := &Gaps{
		Spread:       *newSpread(&meter.Histogram),
		LongestPlace: fmt.Sprint(place, " ", meter.LongestPlace),
		LongestAfter: models.Time(meter.LongestAfter),
		Span:         models.Time(meter.Span),
	}
	for i, timer := range timers {
		g.Timers = append(g.Timers, Timer{timer, meter.Trips[i]})
	}
	return g
}

// TripsPerHourHigh is the highest rate of trips that so many in this log leave open, with 95 % confidence.
// It is the one-sided bound for a Poisson count: with no trip, 3 in the log's span.
func (g *Gaps) TripsPerHourHigh(trips int64) float64 {
	hours := float64(max(g.Span, 1)) / float64(models.Hour)
	return mathext.GammaIncRegInv(float64(trips+1), 0.95) / hours
}

// Timer is the one that the gaps call for: 1.3 times the longest, as ABB advises for wireless
// links, rounded up to a millisecond.
func (g *Gaps) Timer() models.Time {
	margin := (g.Longest/10)*3 + (g.Longest%10*3+9)/10
	return exact.CeilDiv(g.Longest+margin, models.Millisecond) * models.Millisecond
}

// Package simulate runs an installation event by event: its devices, tables and watchdogs.
//
// It takes the tables and the timers from an analysis, and shares no logic with the formulas or the
// timeline, so it is a check on both. A run is cut into epochs. Each gives the free-running devices
// and the networks new random phases, and has its own random numbers, so a seed gives the same
// result on any number of cores.
package simulate

import (
	"context"
	"errors"
	"fmt"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/parallel"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// Options describe a run.
type Options struct {
	Duration models.Time
	Seed     uint64
	// Progress, if set, is told how much has been simulated.
	Progress func(models.Time)
}

// Result is what a run saw.
type Result struct {
	Analysis *sfrt.Result
	Seed     uint64
	// Duration is the time simulated: less than was asked for where the run was Interrupted.
	Duration    models.Time
	Interrupted bool
	Epochs      int
	Functions   []*Function
	Flows       []*Flow // the links and flows on networks
	Assumptions []string
}

// Function is the reactions of one safety function, from the sensor to the end of the output's work.
type Function struct {
	*sfrt.Function
	Reactions Histogram
	// Tolerated is the longest reaction that met at most c4 losses on each link. The timeline bounds it.
	Tolerated models.Time
	Trips     int64
}

// Flow is the frames of one link or flow.
type Flow struct {
	*models.Flow
	Sent, Delivered int64
	delay           tally
}

// MeanDelay is the mean time from data being ready to their delivery; nil if none were delivered.
func (f *Flow) MeanDelay() *models.Time {
	if f.delay.weight == 0 {
		return nil
	}
	return new(models.Time(f.delay.sum/f.delay.weight + 0.5))
}

// tally is a weighted mean under way.
type tally struct {
	sum, weight float64
}

func (t *tally) add(value, weight float64) {
	t.sum += float64(value * weight)
	t.weight += weight
}

// Run simulates an analysis whose networks are all feasible; [sfrt.Plan] gives one with tables.
// When ctx ends, it returns what it has so far.
func Run(ctx context.Context, r *sfrt.Result, o Options) (*Result, error) {
	if o.Duration <= 0 {
		return nil, errors.New("the duration must be above 0")
	}
	for _, a := range r.Networks {
		if a.Verdict != schedule.Feasible {
			return nil, fmt.Errorf("the network %s is %s, so it has no table to run", words.Quote(a.Network.Name), a.Verdict)
		}
	}
	p := newPlant(r, o.Duration)
	result := &Result{Analysis: r, Seed: o.Seed, Assumptions: p.assumptions()}
	for _, f := range r.Functions {
		result.Functions = append(result.Functions, &Function{Function: f, Reactions: newHistogram(f.Timeline.Time)})
	}
	flows := make([]*Flow, len(p.carriers))
	for i, c := range p.carriers {
		if c.flow != nil {
			flows[i] = &Flow{Flow: c.flow.Flow}
			result.Flows = append(result.Flows, flows[i])
		}
	}
	trips := make([]int64, len(p.carriers))
	err := parallel.Ordered(ctx, int(exact.CeilDiv(o.Duration, p.epoch)), func(i int) *epoch {
		return runEpoch(ctx, p, o.Seed, i, min(p.epoch, o.Duration-p.epoch.Times(i)))
	}, func(e *epoch) error {
		for _, s := range e.samples {
			f := result.Functions[s.function]
			if f.Reactions.add(s.took); s.tolerated {
				f.Tolerated = max(f.Tolerated, s.took)
			}
		}
		for i := range e.channels {
			c := &e.channels[i]
			if trips[i] += c.trips; flows[i] != nil {
				flows[i].Sent += c.sent
				flows[i].Delivered += c.delivered
				flows[i].delay.sum += c.delay.sum
				flows[i].delay.weight += c.delay.weight
			}
		}
		result.Epochs++
		if result.Duration += e.closes - e.opens; o.Progress != nil {
			o.Progress(result.Duration)
		}
		return nil
	})
	result.Interrupted = err != nil
	for _, f := range result.Functions {
		for _, l := range f.Links {
			f.Trips += trips[p.carrierOf[l.Index]]
		}
	}
	return result, nil
}

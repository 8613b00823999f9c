package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// trial is what one value of the key gives.
type trial struct {
	step int64
	// failure is the first reason, and nil where it passes. failures has them all.
	failure  *models.Diagnostic
	failures map[reason]bool
	warnings []models.Rule
	// state differs between trials that may have a change of verdict between them.
	state uint64
	// On a large plant, responses has those of all functions, and slow the few that miss their limits most.
	responses map[string]models.Time
	slow      []*sfrt.Function
	// hopeless says that every higher value is too slow as well.
	hopeless bool
	work     int
}

// reason is a rule that fails at a key.
type reason struct {
	rule models.Rule
	key  string
}

// with analyses a description under further settings.
func with(d *models.Description, settings ...models.Setting) (*sfrt.Result, error) {
	changed, err := d.Document.Describe(slices.Concat(d.Settings, settings)...)
	if err != nil {
		return nil, err
	}
	return sfrt.Analyze(changed)
}

func tooSlow(f *sfrt.Function) bool { return !f.Allows(f.Response.Value) }

func (s *search) try(step int64) *trial {
	if s.domain.Given == s.domain.Number(step) && !s.domain.IsTime {
		return s.judge(step, s.base)
	}
	r, err := with(s.base.Description, s.domain.Setting(step))
	if invalid, ok := errors.AsType[*models.InputError](err); ok {
		r = &sfrt.Result{Findings: invalid.Diagnostics}
	}
	return s.judge(step, r)
}

// judge makes a trial of what a step gives.
func (s *search) judge(step int64, r *sfrt.Result) *trial {
	if s.strict {
		r = r.Strict()
	}
	t := &trial{step: step, failures: map[reason]bool{}, work: max(size(s.base), size(r))}
	state := fnv.New64a()
	for _, d := range r.Findings {
		switch {
		case r.Fails(d):
			fmt.Fprint(state, d.Rule, d.Key)
			t.failures[reason{d.Rule, d.Key}] = true
			t.failure = cmp.Or(t.failure, &d)
		case !slices.Contains(t.warnings, d.Rule):
			t.warnings = append(t.warnings, d.Rule)
		}
	}
	if limitsTrips(r) {
		for _, e := range r.Entities {
			if e.Timer.TripsPerHour != nil {
				fmt.Fprint(state, min(e.Timer.RidesOut, 32), " ")
			}
		}
	}
	t.state = state.Sum64()
	t.hopeless = s.isHopeless(r)
	if s.guesser != nil {
		t.keepResponses(r)
	}
	return t
}

// inferLowest spares a large plant the trial of a key's lowest value, where that is proved to pass. Its
// warnings are then those on the excerpt's paths.
func (s *search) inferLowest() {
	if !s.sparing || !s.trend.lowerPasses || s.excerpt == nil {
		return
	}
	r, err := with(s.excerpt, s.domain.Setting(s.domain.Min))
	if err != nil || r.Verdict() != sfrt.Pass {
		return
	}
	t := s.judge(s.domain.Min, r)
	// The acceptances are those of the whole plant, and so may match nothing here.
	t.warnings = slices.DeleteFunc(t.warnings, func(warning models.Rule) bool { return warning == rule.AcceptUnused })
	t.keepResponses(s.base)
	s.trials[t.step] = t
}

func (s *search) isHopeless(r *sfrt.Result) bool {
	return feasible(r) && slices.ContainsFunc(r.Functions, func(f *sfrt.Function) bool {
		return s.trend.responseGrows && tooSlow(f) || s.trend.formulaGrows && !f.Allows(f.Figure().Value+f.StopTime)
	})
}

func (t *trial) keepResponses(r *sfrt.Result) {
	t.responses = make(map[string]models.Time, len(r.Functions))
	for _, f := range r.Functions {
		t.responses[f.Name] = f.Response.Value
	}
	for _, f := range tightest(r) {
		if tooSlow(f) {
			t.slow = append(t.slow, f)
		}
	}
}

// sharesFailure reports whether two trials fail for a common reason.
func (t *trial) sharesFailure(other *trial) bool {
	for why := range t.failures {
		if other.failures[why] {
			return true
		}
	}
	return false
}

func limitsTrips(r *sfrt.Result) bool {
	return slices.ContainsFunc(r.Functions, func(f *sfrt.Function) bool { return f.TimeBetweenTrips != nil })
}

func feasible(r *sfrt.Result) bool {
	return !slices.ContainsFunc(r.Networks, func(a *schedule.Answer) bool { return a.Verdict != schedule.Feasible })
}

// size estimates the work of an analysis.
func size(r *sfrt.Result) int {
	work := 10 + len(r.Entities) + len(r.Functions)
	for _, a := range r.Networks {
		if a.Verdict == schedule.Undecided {
			work += stageWork / 4
		}
		for _, f := range a.Flows {
			cells := 1
			for _, limit := range []*models.Time{f.Period, f.Deadline} {
				if limit != nil {
					cells = max(cells, int(min(f.Cycle / *limit, models.MaxSlots)))
				}
			}
			work += cells * f.Hops()
		}
	}
	return work
}

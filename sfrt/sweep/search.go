package sweep

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"

	"github.com/sfrt/sfrt/internal/parallel"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// stageWork bounds each stage of a search. Work is counted in entities and cells analysed, so
// every machine gives the same answer.
const stageWork = 1_500_000

// search tries the values of one key.
//
// Whole numbers are tried one by one as far as the work allows. Beyond that, and for times, values
// are sampled, and wherever two neighbours differ in what fails or in how many losses a timer rides
// out, the change is narrowed down to one step. A window between two limits is found that way
// however narrow it is, since different limits fail on its two sides.
type search struct {
	base   *sfrt.Result
	domain models.Domain
	strict bool
	trials map[int64]*trial
	// ceiling is a step above which all fail.
	ceiling int64
}

// trial is what one value of the key gives.
type trial struct {
	step int64
	// failure is the first reason, and nil where it passes.
	failure  *models.Diagnostic
	warnings []models.Rule
	// state differs between trials that may have a change of verdict between them.
	state uint64
	// hopeless says that the formula alone misses a limit.
	hopeless bool
	work     int
}

func newSearch(base *sfrt.Result, key string, strict bool) (*search, error) {
	domain, err := base.Description.Domain(key)
	return &search{base: base, domain: domain, strict: strict, trials: map[int64]*trial{}, ceiling: domain.Max}, err
}

// with analyses a description under further settings.
func with(d *models.Description, settings ...models.Setting) (*sfrt.Result, error) {
	changed, err := d.Document.Describe(slices.Concat(d.Settings, settings)...)
	if err != nil {
		return nil, err
	}
	return sfrt.Analyze(changed)
}

func (s *search) try(step int64) *trial {
	t := &trial{step: step, work: size(s.base)}
	r, err := with(s.base.Description, s.domain.Setting(step))
	if invalid, ok := errors.AsType[*models.InputError](err); ok {
		r = &sfrt.Result{Findings: invalid.Diagnostics}
	}
	if s.strict {
		r = r.Strict()
	}
	state := fnv.New64a()
	for _, d := range r.Findings {
		if !r.Fails(d) {
			if !slices.Contains(t.warnings, d.Rule) {
				t.warnings = append(t.warnings, d.Rule)
			}
			continue
		}
		fmt.Fprint(state, d.Rule, d.Key)
		if t.failure == nil {
			t.failure = &d
		}
	}
	limitsTrips := false
	for _, f := range r.Functions {
		if !f.Allows(f.Figure().Value+f.StopTime) && feasible(r) {
			t.hopeless = true
		}
		if f.TimeBetweenTrips != nil {
			limitsTrips = true
		}
	}
	for _, e := range r.Entities {
		if limitsTrips && e.Timer.TripsPerHour != nil {
			fmt.Fprint(state, min(e.Timer.RidesOut, 32), " ")
		}
	}
	t.state = state.Sum64()
	t.work = max(t.work, size(r))
	return t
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

var errEnough = errors.New("enough")

// tryAll tries n ascending steps, and returns how many it got through before the work ran out or,
// for a key with which the formula only grows, before all further ones were proved to fail.
func (s *search) tryAll(ctx context.Context, n int, step func(int) int64, work int) (int, error) {
	grows := slices.Contains([]string{"c4", "slots", "wait"}, field(s.domain.Key))
	done := 0
	try := func(i int) *trial { return s.try(step(i)) }
	err := parallel.Ordered(ctx, n, try, func(t *trial) error {
		s.trials[t.step] = t
		done++
		if grows && t.hopeless {
			s.ceiling = min(s.ceiling, t.step)
			return errEnough
		}
		work -= t.work
		if work < 0 {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return done, err
}

// sample tries those of the steps that are new and could pass.
func (s *search) sample(ctx context.Context, steps []int64) error {
	steps = slices.DeleteFunc(steps, func(step int64) bool {
		return step < s.domain.Min || step > s.ceiling || s.trials[step] != nil
	})
	slices.Sort(steps)
	steps = slices.Compact(steps)
	_, err := s.tryAll(ctx, len(steps), func(i int) int64 { return steps[i] }, 1<<62)
	return err
}

func (s *search) run(ctx context.Context) (*Tuning, error) {
	d := s.domain
	t := &Tuning{Domain: d}
	if d.Decimals == 0 || d.Max-d.Min <= 10_000 {
		done, err := s.tryAll(ctx, int(d.Max-d.Min+1), func(i int) int64 { return d.Min + int64(i) }, stageWork)
		if err != nil {
			return nil, err
		}
		t.Complete = d.Min+int64(done) > s.ceiling
	}
	if !t.Complete {
		if err := s.explore(ctx); err != nil {
			return nil, err
		}
	}
	t.Ranges = s.ranges()
	return t, nil
}

// explore samples the domain at growing distances, and then more densely around the ends that it has found.
func (s *search) explore(ctx context.Context) error {
	d := s.domain
	// A large plant gets fewer samples.
	density := int64(min(max(stageWork/100/size(s.base), 1), 8))
	steps := []int64{d.Min, d.Near, d.Max}
	for step := int64(1); step < d.Max; step += max(step/density, 1) {
		steps = append(steps, step)
	}
	if err := s.narrow(ctx, steps); err != nil {
		return err
	}
	// A figure can be a sawtooth in a wait, so verdicts may alternate near a limit.
	steps = nil
	ranges := s.ranges()
	for _, r := range ranges[:min(len(ranges), 8)] {
		for i := int64(1); i < density*density; i++ {
			for _, end := range []int64{r.Lowest, r.Highest} {
				steps = append(steps, end-end*i/256, end+end*i/256)
			}
		}
	}
	return s.narrow(ctx, steps)
}

// narrow samples the steps, and then halves each interval whose ends differ. When the work is used
// up it goes on only between a pass and a failure.
func (s *search) narrow(ctx context.Context, steps []int64) error {
	for work := stageWork; len(steps) > 0; {
		if err := s.sample(ctx, steps); err != nil {
			return err
		}
		steps = nil
		tried := s.sorted()
		for i, t := range tried[1:] {
			before := tried[i]
			flips := (before.failure == nil) != (t.failure == nil)
			if t.step-before.step > 1 && t.step <= s.ceiling && (flips || before.state != t.state && work > 0) {
				steps = append(steps, before.step+(t.step-before.step)/2)
				work -= t.work
			}
		}
	}
	return nil
}

func (s *search) sorted() (tried []*trial) {
	for _, step := range slices.Sorted(maps.Keys(s.trials)) {
		tried = append(tried, s.trials[step])
	}
	return tried
}

// newWarnings are those of a trial that the description does not have as it stands.
func (s *search) newWarnings(t *trial) []models.Rule {
	return slices.DeleteFunc(slices.Clone(t.warnings), func(rule models.Rule) bool {
		return slices.ContainsFunc(s.base.Findings, func(d models.Diagnostic) bool { return d.Rule == rule })
	})
}

// ranges joins the neighbouring trials that pass.
func (s *search) ranges() (ranges []Range) {
	var open *Range // the range that the previous trial belongs to
	var lastFailure *models.Diagnostic
	for _, t := range s.sorted() {
		if t.failure != nil {
			if open != nil {
				open.Above = t.failure
			}
			open = nil
			lastFailure = t.failure
			continue
		}
		if open == nil {
			ranges = append(ranges, Range{Lowest: t.step, Below: lastFailure, LowWarnings: s.newWarnings(t)})
			open = &ranges[len(ranges)-1]
		}
		open.Highest = t.step
		open.HighWarnings = s.newWarnings(t)
	}
	return ranges
}

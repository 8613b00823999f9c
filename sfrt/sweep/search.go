package sweep

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/sfrt/sfrt/internal/parallel"
	"github.com/sfrt/sfrt/models"
)

// stageWork bounds each stage of a search. Work is counted in entities and cells analysed, so
// every machine gives the same answer.
const stageWork = 1_500_000

// search tries the values of one key.
//
// Where passing is proved to be monotonic, it bisects. Otherwise whole numbers are tried one by one
// as far as the work allows. Beyond that, and for times, values are sampled, and wherever two
// neighbours differ in what fails or in how many losses a timer rides out, the change is narrowed
// down to one step. A window between two limits is found that way however narrow it is, since
// different limits fail on its two sides.
type search struct {
	*tuner
	domain models.Domain
	trend  trend
	// guesser is nil for a small plant, on which halving is quick enough.
	guesser *guesser
	trials  map[int64]*trial
	// ceiling is a step above which all fail.
	ceiling int64
}

func (s *search) run(ctx context.Context) (*Tuning, error) {
	t := &Tuning{Domain: s.domain}
	var err error
	if s.trend.monotonic || s.sparing {
		t.Complete = s.trend.monotonic
		err = s.bisect(ctx)
	} else {
		t.Complete, err = s.scan(ctx)
	}
	t.Ranges = s.ranges()
	return t, err
}

// bisect tries the ends of the domain and the key's own value, and narrows down what changes between them.
func (s *search) bisect(ctx context.Context) error {
	d := s.domain
	s.inferLowest()
	if err := s.sample(ctx, d.Min); err != nil {
		return err
	}
	start := s.trials[d.Min]
	if start.failure != nil || !s.trend.monotonic {
		// A key is often as low as it can be already.
		if err := s.sample(ctx, d.Near-1, d.Near); err != nil {
			return err
		}
		start = s.trials[d.Near]
	}
	if s.guesser != nil && start != nil && start.failure == nil {
		if err := s.climb(ctx, start); err != nil {
			return err
		}
	}
	return s.narrow(ctx, []int64{d.Max})
}

// climb follows the guesser from a step that passes to the first one that is too slow.
func (s *search) climb(ctx context.Context, passing *trial) error {
	var slow *trial
	for passing.step < s.domain.Max && (slow == nil || passing.step+1 < slow.step) {
		step := s.guesser.next(passing, slow)
		if err := s.sample(ctx, step); err != nil {
			return err
		}
		switch t := s.trials[step]; {
		case t != nil && t.failure == nil:
			passing = t
		case t != nil && t.slow != nil:
			slow = t
			s.guesser.suspects.add(t.slow...)
		default:
			return nil // another limit comes first, so halving takes over
		}
	}
	return nil
}

// scan tries every value if they are few, and else samples them. It reports which it did.
func (s *search) scan(ctx context.Context) (complete bool, err error) {
	d := s.domain
	if d.Decimals == 0 && !d.IsTime || d.Max-d.Min <= 10_000 {
		done, err := s.tryAll(ctx, int(d.Max-d.Min+1), func(i int) int64 { return d.Min + int64(i) }, stageWork)
		if err != nil || d.Min+int64(done) > s.ceiling {
			return true, err
		}
	}
	return false, s.explore(ctx)
}

var errEnough = errors.New("enough")

// tryAll tries n ascending steps, and returns how many it got through before the work ran out, or
// before all further ones were proved to fail.
func (s *search) tryAll(ctx context.Context, n int, step func(int) int64, work int) (int, error) {
	done := 0
	try := func(i int) *trial { return s.try(step(i)) }
	err := parallel.Ordered(ctx, n, try, func(t *trial) error {
		s.trials[t.step] = t
		done++
		if t.hopeless {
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
func (s *search) sample(ctx context.Context, steps ...int64) error {
	steps = slices.DeleteFunc(steps, func(step int64) bool {
		return step < s.domain.Min || step > s.ceiling || s.trials[step] != nil
	})
	slices.Sort(steps)
	steps = slices.Compact(steps)
	_, err := s.tryAll(ctx, len(steps), func(i int) int64 { return steps[i] }, 1<<62)
	return err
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

// narrow samples the steps, and then halves each interval in which the verdict may change. When the
// work is used up it goes on only where that is certain.
func (s *search) narrow(ctx context.Context, steps []int64) error {
	work := stageWork
	for {
		if err := s.sample(ctx, steps...); err != nil {
			return err
		}
		steps = nil
		tried := s.sorted()
		for i, after := range tried[1:] {
			before := tried[i]
			if after.step-before.step > 1 && after.step <= s.ceiling && s.mayChange(before, after, work > 0) {
				steps = append(steps, before.step+(after.step-before.step)/2)
				work -= after.work
			}
		}
		if steps == nil {
			return nil
		}
	}
}

// mayChange reports whether the verdict may change between two trials.
func (s *search) mayChange(before, after *trial, workLeft bool) bool {
	switch {
	case (before.failure == nil) != (after.failure == nil):
		return true
	case s.trend.monotonic || s.sparing:
		return before.failure != nil && !before.sharesFailure(after)
	}
	return workLeft && before.state != after.state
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

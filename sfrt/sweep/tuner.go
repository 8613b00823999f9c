package sweep

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// largePlant is the size from which an analysis is too dear to run hundreds of.
const largePlant = 1000

// tuner is what the searches of one description's keys have in common. They do not change it.
type tuner struct {
	base   *sfrt.Result
	strict bool
	// sparing is set where a large plant is tuned with no key named. No key is then sampled.
	sparing bool

	// The rest is set for a large plant only.
	excerpter *excerpter
	// excerpt has the worst paths of the tightest functions; it may be nil.
	excerpt *models.Description
}

func newTuner(base *sfrt.Result, strict, keysNamed bool) *tuner {
	t := &tuner{base: base, strict: strict}
	if size(base) < largePlant || len(base.Functions) == 0 {
		return t
	}
	t.sparing = !keysNamed
	t.excerpter = newExcerpter(base.Description)
	t.excerpt = t.excerpter.excerpt(t.suspects())
	return t
}

// suspects are the worst paths of the tightest functions.
func (t *tuner) suspects() suspects {
	s := suspects{}
	s.add(tightest(t.base)...)
	return s
}

func (t *tuner) newSearch(key string) (*search, error) {
	domain, err := t.domain(key)
	if err != nil {
		return nil, err
	}
	s := &search{tuner: t, domain: domain, trials: map[int64]*trial{}, ceiling: domain.Max}
	s.trend = trendOf(t.base, domain.Key, t.strict)
	if t.excerpter != nil {
		s.guesser = &guesser{excerpter: t.excerpter, domain: domain, suspects: t.suspects()}
	}
	return s, nil
}

// domain is the values of a key, in the steps in which it can be set.
func (t *tuner) domain(key string) (models.Domain, error) {
	// Asking a description takes as long as loading it, so the excerpt is asked first.
	domain, err := t.excerpt.Domain(key)
	if err != nil {
		domain, err = t.base.Description.Domain(key)
	}
	if err != nil || !domain.IsTime {
		return domain, err
	}
	for _, e := range t.base.Entities {
		if e.Timer.Step == models.Millisecond && (domain.Key == e.Timer.Key || domain.Key == e.Link.Key("timer")) {
			return inMilliseconds(domain), nil
		}
	}
	return domain, nil
}

// inMilliseconds coarsens a domain of microseconds.
func inMilliseconds(d models.Domain) models.Domain {
	d.Decimals = 0
	d.Min = exact.CeilDiv(d.Min, 1000)
	d.Near = exact.CeilDiv(d.Near, 1000)
	d.Max /= 1000
	return d
}

// tightest is the few functions that have the least to spare.
func tightest(r *sfrt.Result) []*sfrt.Function {
	const maxFunctions = 4
	slack := func(f *sfrt.Function) models.Time {
		switch {
		case f.Slack != nil:
			return *f.Slack
		case f.Verdict == sfrt.Fail:
			return -1
		}
		return models.Overflow - f.Response.Value
	}
	functions := slices.Clone(r.Functions)
	slices.SortStableFunc(functions, func(a, b *sfrt.Function) int { return cmp.Compare(slack(a), slack(b)) })
	return functions[:min(len(functions), maxFunctions)]
}

package sweep

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// Tuning is the values of one key at which a description passes, all else unchanged.
type Tuning struct {
	models.Domain
	// Ranges are ascending, and none is left where no value passes.
	Ranges []Range
	// Complete says that each value was tried or is proved to fail. Otherwise the ends of the
	// ranges are exact, but a short stretch of other values may lie unseen between two trials.
	Complete bool
	// Advice says why no value passes, and what would help.
	Advice []string
}

// Range is a stretch of steps of a domain that pass.
type Range struct {
	Lowest, Highest int64
	// Below and Above are what fails one step beyond each end; nil at the end of the domain.
	Below, Above *models.Diagnostic
	// Warnings are the rules that warn at an end, but not as the description stands.
	LowWarnings, HighWarnings []models.Rule
}

// TuneOptions say what to tune.
type TuneOptions struct {
	// Keys default to c4, the size of each slotframe, and the waits on the worst paths.
	Keys []string
	// Strict counts warnings as failures.
	Strict bool
	// Progress, if set, is told the share of the keys that are done.
	Progress func(float64)
}

// Tune searches each key on its own. It does not take passing to be monotonic.
func Tune(ctx context.Context, d *models.Description, o TuneOptions) ([]*Tuning, error) {
	if d == nil || d.Document == nil {
		return nil, errNoDocument
	}
	base, err := sfrt.Analyze(d)
	if err != nil {
		return nil, err
	}
	keys := o.Keys
	if len(keys) == 0 {
		keys = defaultKeys(base)
	}
	if len(keys) == 0 {
		return nil, errors.New("this description has no c4, slotframe or wait to tune; name a key, such as network.NAME.cycle")
	}
	var searches []*search
	for _, key := range keys {
		s, err := newSearch(base, key, o.Strict)
		if err != nil {
			return nil, err
		}
		searches = append(searches, s)
	}
	var tunings []*Tuning
	for _, s := range searches {
		if o.Progress != nil {
			o.Progress(float64(len(tunings)) / float64(len(searches)))
		}
		t, err := s.run(ctx)
		if err != nil {
			return nil, err
		}
		if t.Ranges == nil {
			t.Advice = s.advise(ctx)
		}
		tunings = append(tunings, t)
	}
	return tunings, ctx.Err()
}

// defaultKeys are c4, the size of each slotframe, and the waits on the worst paths of the tightest functions.
func defaultKeys(r *sfrt.Result) (keys []string) {
	const maxFunctions = 4
	if len(r.Functions) > 0 {
		keys = append(keys, "factors.c4")
	}
	for _, n := range r.Description.Networks {
		if n.TSCH != nil {
			keys = append(keys, n.Key("slots"))
		}
	}
	slack := func(f *sfrt.Function) models.Time {
		switch {
		case f.Slack != nil:
			return *f.Slack
		case f.Verdict == sfrt.Fail:
			return -1
		}
		return models.Overflow - f.Response.Value
	}
	tightest := slices.Clone(r.Functions)
	slices.SortStableFunc(tightest, func(a, b *sfrt.Function) int { return cmp.Compare(slack(a), slack(b)) })
	for _, f := range tightest[:min(len(tightest), maxFunctions)] {
		for _, e := range f.Path {
			if e.Device != nil && e.Device.Parts != nil && !slices.Contains(keys, e.Device.Key("wait")) {
				keys = append(keys, e.Device.Key("wait"))
			}
		}
	}
	return keys
}

// field is the last part of a key.
func field(key string) string { return key[strings.LastIndexByte(key, '.')+1:] }

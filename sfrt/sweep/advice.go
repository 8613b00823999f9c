package sweep

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"sort"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

func tooSlow(f *sfrt.Function) bool { return !f.Allows(f.Response.Value) }

func tripsTooOften(r *sfrt.Result) bool {
	return slices.ContainsFunc(r.Findings, func(d models.Diagnostic) bool { return d.Rule == rule.TripsTooOften })
}

// advise explains a search in which no value passed.
func (s *search) advise(ctx context.Context) []string {
	if field(s.domain.Key) == "c4" {
		if advice := s.adviseOnC4(ctx); advice != nil {
			return advice
		}
	}
	if s.domain.Given == "" && s.base.Verdict() == sfrt.Fail {
		d := s.base.Findings[slices.IndexFunc(s.base.Findings, func(d models.Diagnostic) bool { return d.Severity == models.Error })]
		return []string{fmt.Sprintf("This key alone does not mend all that fails, such as: %s [%s]", d.Message, d.Rule)}
	}
	t := s.trials[s.domain.Near]
	if t == nil {
		t = s.trials[s.ceiling]
	}
	return []string{fmt.Sprintf("With %s, for one: %s [%s]", s.domain.Setting(t.step), t.failure.Message, t.failure.Rule)}
}

// adviseOnC4 is for a deadline that needs a lower c4 than the trips do; it is nil in any other case.
func (s *search) adviseOnC4(ctx context.Context) []string {
	d := s.base.Description
	// first is the lowest c4 at which something holds, or one above the domain.
	first := func(holds func(*sfrt.Result) bool) int64 {
		return int64(sort.Search(int(s.domain.Max)+1, func(c4 int) bool {
			r, err := with(d, s.domain.Setting(int64(c4)))
			return err != nil || holds(r)
		}))
	}
	fast := first(func(r *sfrt.Result) bool { return slices.ContainsFunc(r.Functions, tooSlow) }) - 1
	calm := first(func(r *sfrt.Result) bool { return !tripsTooOften(r) })
	if fast < 0 || calm <= fast {
		return nil
	}
	need := fmt.Sprintf("need at least %d", calm)
	if calm > s.domain.Max {
		need = "are too frequent at every c4, since an F_WD_Time or a given watchdog does not grow with it"
	}
	advice := []string{fmt.Sprintf("No c4 meets both the response limit and the trips: the limit allows at most %d, and the trips %s. Any one of these would help:", fast, need)}
	nearest := min(fast, s.domain.Near)
	if r, err := with(d, s.domain.Setting(nearest)); err == nil {
		advice = append(advice, longerTimers(r, nearest)...)
	}
	if r, err := with(d, s.domain.Setting(fast)); err == nil {
		advice = append(advice, lowerLoss(r, fast)...)
	}
	if r, err := with(d, s.domain.Setting(calm)); err == nil {
		advice = append(advice, s.speedUp(ctx, r, calm)...)
	}
	return advice
}

// longerTimers says how long the timers that do not follow c4 would have to be, and what that costs.
func longerTimers(r *sfrt.Result, c4 int64) []string {
	const mostLosses = 1000
	// ridingOut lengthens each of them that rides out fewer losses than these.
	ridingOut := func(losses int) (settings []models.Setting) {
		longest := map[string]models.Time{}
		for _, e := range r.Entities {
			if t, need := e.Timer, e.Interval.Times(losses+1); t.Key != "" && t.TripsPerHour != nil && need > max(t.Time, longest[t.Key]) {
				longest[t.Key] = need
			}
		}
		for _, key := range slices.Sorted(maps.Keys(longest)) {
			settings = append(settings, models.Setting{Key: key, Value: longest[key].Milliseconds() + "ms"})
		}
		return settings
	}
	if ridingOut(mostLosses) == nil {
		return nil
	}
	settings := ridingOut(sort.Search(mostLosses, func(losses int) bool {
		calmer, err := with(r.Description, ridingOut(losses)...)
		return err != nil || !tripsTooOften(calmer)
	}))
	calmer, err := with(r.Description, settings...)
	if err != nil || tripsTooOften(calmer) {
		return nil
	}
	list := make([]string, len(settings))
	for i, s := range settings {
		list[i] = s.String()
	}
	advice := fmt.Sprintf("With c4 = %d, set %s", c4, words.And(list))
	if i := slices.IndexFunc(calmer.Functions, tooSlow); i >= 0 {
		advice += fmt.Sprintf(", and let %s take %s", words.Quote(calmer.Functions[i].Name), calmer.Functions[i].Response.Value)
	}
	return []string{advice + "."}
}

// lowerLoss says how good the links would have to be at a c4 that is fast enough.
func lowerLoss(r *sfrt.Result, c4 int64) (advice []string) {
	const million = 1_000_000
	tooHigh := sort.Search(million, func(parts int) bool {
		var settings []models.Setting
		for _, l := range r.Description.Links {
			if l.Loss != nil && l.Loss.Share*million > float64(parts) {
				settings = append(settings, models.Setting{Key: l.Key("loss"), Value: fmt.Sprintf("%de-6", parts)})
			}
		}
		better, err := with(r.Description, settings...)
		return err != nil || tripsTooOften(better)
	})
	if tooHigh > 1 {
		advice = append(advice, fmt.Sprintf("With c4 = %d, bring the loss on each link down to %s %%: better antennas, a relay, or other channels.",
			c4, exact.Down(big.NewRat(int64(tooHigh-1), million/100), 4)))
	}
	for _, f := range r.Functions {
		if f.TimeBetweenTrips != nil && *f.TripsPerHour*float64(*f.TimeBetweenTrips) > float64(models.Hour) {
			advice = append(advice, fmt.Sprintf("With c4 = %d, accept the spurious trips of %s: %s.", c4, words.Quote(f.Name), words.Rate(*f.TripsPerHour)))
		}
	}
	return advice
}

// speedUp says what would make a c4 that is calm enough also fast enough.
func (s *search) speedUp(ctx context.Context, r *sfrt.Result, c4 int64) (advice []string) {
	keys := defaultKeys(r)[1:]
	for _, n := range r.Description.Networks {
		if n.TSCH != nil {
			keys = append(keys, n.Key("slot_length"))
		} else {
			keys = append(keys, n.Key("cycle"))
		}
	}
	for _, key := range keys {
		other, err := newSearch(r, key, s.strict)
		if err != nil {
			continue
		}
		if t, err := other.run(ctx); err == nil && t.Ranges != nil {
			advice = append(advice, fmt.Sprintf("With c4 = %d, set %s.", c4, t.Setting(t.Ranges[len(t.Ranges)-1].Highest)))
		}
	}
	for _, f := range r.Functions {
		if tooSlow(f) {
			advice = append(advice, fmt.Sprintf("With c4 = %d, let %s take %s, if the process and the guard's distance allow it.", c4, words.Quote(f.Name), f.Response.Value))
		}
	}
	return advice
}

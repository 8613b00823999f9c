package sweep

import (
	"slices"

	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// trend is what is proved of a description as one of its keys rises.
type trend struct {
	// formulaGrows and responseGrows say that no function's figure, or its response, ever falls.
	formulaGrows, responseGrows bool
	// monotonic says that each reason to fail holds for all values on one side of some value, so
	// that the values which pass are one range.
	monotonic bool
	// lowerPasses says that every value below the key's own passes.
	lowerPasses bool
}

// trendOf rests on the timelines: no stage ends earlier when a wait, a timer or c4 rises.
func trendOf(r *sfrt.Result, key string, strict bool) (t trend) {
	queues := slices.ContainsFunc(r.Networks, func(a *schedule.Answer) bool { return a.Traits().Queues })
	switch field(key) {
	case "c4", "timer", "f_wd_time", "timeout_multiplier":
		// Each of these can only make trips rarer.
		t = trend{formulaGrows: true, responseGrows: true, monotonic: true}
	case "wait":
		// A slower sender shortens queues. It also changes both a timer and its update interval.
		t = trend{formulaGrows: !queues, responseGrows: !queues, monotonic: !queues && !limitsTrips(r)}
	case "slots":
		t = trend{formulaGrows: !queues}
	}
	// Whether a timeline is exact or a bound can change with any value.
	if slices.ContainsFunc(r.Functions, func(f *sfrt.Function) bool { return f.FaultTimeline.TooManyPhases }) {
		t.responseGrows, t.monotonic = false, false
	}
	// Some warnings come and go.
	t.monotonic = t.monotonic && !strict
	measured := slices.ContainsFunc(r.Functions, func(f *sfrt.Function) bool { return len(f.Measured) > 0 })
	t.lowerPasses = t.monotonic && field(key) == "wait" && !measured && r.Verdict() == sfrt.Pass
	return t
}

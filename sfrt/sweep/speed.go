package sweep

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/sfrt"
)

// hasTopSpeed reports whether a function is a vehicle with a field that limits its speed.
func hasTopSpeed(f *sfrt.Function) bool {
	return f.Guard != nil && f.Guard.Vehicle != nil && f.Distance != nil
}

// onlyVehicles has those of a result's functions that have a top speed, and nothing else.
func onlyVehicles(r *sfrt.Result) *sfrt.Result {
	vehicles := slices.DeleteFunc(slices.Clone(r.Functions), func(f *sfrt.Function) bool { return !hasTopSpeed(f) })
	return &sfrt.Result{Functions: vehicles}
}

// speedCaveat is for a vehicle that passes above its speed only because its braking does not grow with it. Else it is "".
func speedCaveat(r *sfrt.Result, t *Tuning) string {
	for _, f := range r.Functions {
		if !hasTopSpeed(f) || t.Key != f.Key("speed") || f.Guard.Vehicle.Deceleration != nil || len(t.Ranges) == 0 {
			continue
		}
		highest, _ := new(big.Rat).SetString(t.Number(t.Ranges[len(t.Ranges)-1].Highest))
		if highest.Cmp(f.Speed) > 0 {
			return fmt.Sprintf("Do not rely on a %s above %s: braking_mm and stop_time are those of that speed, "+
				"and were not scaled, but a braking distance grows with the square of the speed. "+
				"Give deceleration in their place, or measure them anew.",
				t.Key, exact.Down(f.Speed, 9))
		}
	}
	return ""
}

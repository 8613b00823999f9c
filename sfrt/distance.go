package sfrt

import (
	"fmt"
	"math/big"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

// covered is how many millimetres a speed in m/s, which is mm/ms, covers in a time.
func covered(speed *big.Rat, t models.Time) *big.Rat {
	ms := big.NewRat(int64(t), int64(models.Millisecond))
	return ms.Mul(ms, speed)
}

func travel(fn *models.Function, response models.Time) *Length {
	if fn.Speed == nil {
		return nil
	}
	return &Length{covered(fn.Speed, response), "speed x response", exact.Up(fn.Speed, 18) + " mm/ms x " + response.String()}
}

// minDistance is ISO 13855:2010 for a light curtain that is approached at right angles.
func minDistance(fn *models.Function, response models.Time) *Length {
	d := fn.Resolution
	if d == nil {
		return nil
	}
	formula := func(speed int64, reach *big.Rat, symbols string, least int64) *Length {
		s := covered(big.NewRat(speed, 1000), response)
		length := &Length{s.Add(s, reach), fmt.Sprintf("%d T + %s", speed, symbols),
			fmt.Sprintf("%d mm/s x %s s + %s", speed, exact.Up(big.NewRat(int64(response), int64(models.Second)), 9), exact.Up(reach, 18))}
		if floor := big.NewRat(least, 1); s.Cmp(floor) < 0 {
			atLeast := fmt.Sprintf(", but at least %d", least)
			length = &Length{floor, length.Symbols + atLeast, length.Numbers + atLeast}
		}
		return length
	}
	if d.Cmp(big.NewRat(40, 1)) > 0 {
		return formula(1600, big.NewRat(850, 1), "850", 0)
	}
	reach := new(big.Rat).Sub(d, big.NewRat(14, 1))
	if reach.Mul(reach, big.NewRat(8, 1)); reach.Sign() < 0 {
		reach.SetInt64(0)
	}
	if near := formula(2000, reach, "8 (d - 14)", 100); near.Millimetres.Cmp(big.NewRat(500, 1)) <= 0 {
		return near
	}
	return formula(1600, reach, "8 (d - 14)", 500)
}

// tooClose returns the distance that a response calls for, if the function has less.
func tooClose(fn *models.Function, response models.Time) *Length {
	if fn.Distance == nil {
		return nil
	}
	need := minDistance(fn, response)
	if need == nil {
		need = travel(fn, response)
	}
	if need.Millimetres.Cmp(fn.Distance) <= 0 {
		return nil
	}
	return need
}

// Allows reports whether a response would meet the function's deadline and distance.
func (f *Function) Allows(response models.Time) bool {
	return (f.Deadline == nil || response <= *f.Deadline) && tooClose(f.Function, response) == nil
}

// Budget is the longest response that would meet the function's deadline and distance. It is -1
// where none would, and [models.Overflow] where any would.
func (f *Function) Budget() models.Time {
	if f.Allows(models.Overflow) {
		return models.Overflow
	}
	return f.budgetBelow(models.Overflow)
}

// budgetBelow is [Function.Budget] where a response is known that the function does not allow.
func (f *Function) budgetBelow(refused models.Time) models.Time {
	if f.Distance == nil {
		return *f.Deadline
	}
	if !f.Allows(0) {
		return -1
	}
	var allowed models.Time
	for refused-allowed > 1 {
		if middle := allowed + (refused-allowed)/2; f.Allows(middle) {
			allowed = middle
		} else {
			refused = middle
		}
	}
	return allowed
}

// overrun is how much too long the response is for the deadline and the distance.
func (f *Function) overrun() models.Time {
	if f.Allows(f.Response.Value) {
		return 0
	}
	return f.Response.Value - f.budgetBelow(f.Response.Value)
}

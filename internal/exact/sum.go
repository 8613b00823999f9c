package exact

import (
	"maps"
	"math"
	"math/big"
	"slices"
)

// Sum is an exact sum of fractions. The zero value is 0.
type Sum struct {
	numerators map[int64]int64 // by denominator
}

// Add adds num / den, for num >= 0 and den > 0.
func (s *Sum) Add(num, den int64) {
	if s.numerators == nil {
		s.numerators = map[int64]int64{}
	}
	s.numerators[den] += num
}

// Float is the sum as a float. It is above 1 exactly where the sum is.
func (s *Sum) Float() float64 {
	num, den := s.fraction(slices.Sorted(maps.Keys(s.numerators)))
	return Share(num, den)
}

// Ceil is the least integer that is not below the sum, which must fit an int64.
func (s *Sum) Ceil() int64 {
	num, den := s.fraction(slices.Sorted(maps.Keys(s.numerators)))
	whole, rest := new(big.Int).QuoRem(num, den, new(big.Int))
	return whole.Int64() + int64(rest.Sign())
}

// fraction adds by halves and never reduces: with thousands of different denominators,
// reducing after each term takes minutes.
func (s *Sum) fraction(dens []int64) (num, den *big.Int) {
	switch len(dens) {
	case 0:
		return big.NewInt(0), big.NewInt(1)
	case 1:
		return big.NewInt(s.numerators[dens[0]]), big.NewInt(dens[0])
	}
	a, b := s.fraction(dens[:len(dens)/2])
	c, d := s.fraction(dens[len(dens)/2:])
	// a/b + c/d = (ad + cb) / bd
	a.Mul(a, d)
	c.Mul(c, b)
	return a.Add(a, c), b.Mul(b, d)
}

// Share is num / den as the nearest float, but above 1 wherever the fraction is.
func Share(num, den *big.Int) float64 {
	const float64Bits = 53
	quotient := new(big.Float).SetPrec(float64Bits)
	quotient.Quo(new(big.Float).SetInt(num), new(big.Float).SetInt(den))
	q, _ := quotient.Float64()
	if q <= 1 && num.Cmp(den) > 0 {
		return math.Nextafter(1, 2)
	}
	return q
}

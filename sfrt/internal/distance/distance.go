// Package distance works out how far a guard must be from its hazard. Each standard has a file of its own
// and a line in the table below; a vehicle follows none, and has its own file too.
//
// The arithmetic is exact. No distance falls when the response rises, so a caller may bisect.
//
// The rules are from vendors' manuals, and not from the standards' own text.
package distance

import (
	"fmt"
	"math/big"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

var standards = map[models.Standard]*standard{
	models.StandardISO2010:  &iso2010,
	models.StandardISO2024:  &iso2024,
	models.StandardANSI2010: &ansi2010,
}

// Rule is the minimum distance of one function, at any response.
type Rule struct {
	// Name is where the formula is from, and the guard that it is for.
	Name string
	// Inches says that its source counts in inches.
	Inches bool
	// Steps are the figures that go into the formula.
	Steps []Step
	// Assumptions each end in the names of the functions that they hold for.
	Assumptions []string
	// Findings with an error fail the function: the rule does not cover its guard.
	Findings []models.Diagnostic
	// At is the minimum distance for a response.
	At func(response models.Time) Sum
}

// Of is the rule for a function's guard. It is nil where there is none.
func Of(fn *models.Function) *Rule {
	switch {
	case fn.Guard == nil:
		return nil
	case fn.Guard.Vehicle != nil:
		return vehicle(fn)
	}
	return standards[fn.Guard.Standard].rule(fn)
}

// Length is an exact length, with the formula that it comes from.
type Length struct {
	Millimetres      *big.Rat
	Symbols, Numbers string
}

// Step is a length that goes into a distance.
type Step struct {
	Length
	Name, Source string
}

// Sum is a distance with the parts that it adds up from, in order from the hazard outwards.
type Sum struct {
	Length
	Parts []Part
}

// Part is one stretch of a distance.
type Part struct {
	Length
	Name PartName
}

// PartName says what a part of a distance is for.
type PartName string

// The parts of a distance.
const (
	Approach   PartName = "approach"   // what a person covers until the hazard is at rest
	Reach      PartName = "reach"      // how far a hand is ahead when the guard is triggered
	Minimum    PartName = "minimum"    // what is missing to a least distance of the standard
	Travel     PartName = "travel"     // what a vehicle covers before it brakes
	Braking    PartName = "braking"    // and what it covers then
	Supplement PartName = "supplement" // Z
)

// add puts one more term at the end of a sum.
func (s *Sum) add(name PartName, l Length) {
	s.Parts = append(s.Parts, Part{l, name})
	if s.Millimetres == nil {
		s.Length = l
		return
	}
	s.Length = Length{plus(s.Millimetres, l.Millimetres), s.Symbols + " + " + l.Symbols, s.Numbers + " + " + l.Numbers}
}

// raiseTo lifts a sum to a least distance, and reports whether it was below that.
func (s *Sum) raiseTo(least int64) bool {
	missing := minus(whole(least), s.Millimetres)
	if missing.Sign() <= 0 {
		return false
	}
	part := Length{missing, fmt.Sprintf("up to %d", least), fmt.Sprintf("%d - %s", least, digits(s.Millimetres))}
	s.Parts = append(s.Parts, Part{part, Minimum})
	atLeast := fmt.Sprintf(", but at least %d", least)
	s.Length = Length{whole(least), s.Symbols + atLeast, s.Numbers + atLeast}
	return true
}

// Covered is what a hazard covers during a response, at a speed in m/s.
func Covered(speed *big.Rat, response models.Time) Length {
	return Length{times(speed, milliseconds(response)), "speed x response", digits(speed) + " mm/ms x " + response.String()}
}

// InInches is a length in mm as inches.
func InInches(millimetres *big.Rat) *big.Rat { return over(millimetres, inch) }

var inch = big.NewRat(254, 10) // mm

// given is a length that stands in a formula under a symbol.
func given(symbol string, millimetres *big.Rat) Length {
	return Length{new(big.Rat).Set(millimetres), symbol, digits(millimetres)}
}

// fixed is a length that stands in a formula as a number.
func fixed(millimetres int64) Length { return given(fmt.Sprint(millimetres), whole(millimetres)) }

func milliseconds(t models.Time) *big.Rat { return big.NewRat(int64(t), int64(models.Millisecond)) }
func seconds(t models.Time) *big.Rat      { return big.NewRat(int64(t), int64(models.Second)) }

// digits prints a number of a formula. One whose decimals never end is rounded up.
func digits(r *big.Rat) string {
	decimals, ends := r.FloatPrec()
	if !ends {
		decimals = 6
	}
	return exact.Up(r, decimals)
}

func whole(n int64) *big.Rat         { return big.NewRat(n, 1) }
func plus(a, b *big.Rat) *big.Rat    { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat   { return new(big.Rat).Sub(a, b) }
func times(a, b *big.Rat) *big.Rat   { return new(big.Rat).Mul(a, b) }
func over(a, b *big.Rat) *big.Rat    { return new(big.Rat).Quo(a, b) }
func above(a *big.Rat, n int64) bool { return a.Cmp(whole(n)) > 0 }
func below(a *big.Rat, n int64) bool { return a.Cmp(whole(n)) < 0 }

// notBelow is a length with a lower limit, which its formula shows where that counts.
func notBelow(least int64, l Length) Length {
	if !below(l.Millimetres, least) {
		return l
	}
	return Length{whole(least), fmt.Sprintf("max(%s, %d)", l.Symbols, least), fmt.Sprintf("max(%s, %d)", l.Numbers, least)}
}

// Package clock reads the times in a log.
package clock

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Instant is a time in whatever unit the log has. A float would lose the nanoseconds of a Unix time.
type Instant struct {
	Whole    int64
	Fraction float64
}

// Compare orders two instants.
func (a Instant) Compare(b Instant) int {
	return cmp.Or(cmp.Compare(a.Whole, b.Whole), cmp.Compare(a.Fraction, b.Fraction))
}

// Since is the time from b to a.
func (a Instant) Since(b Instant) float64 {
	return float64(a.Whole-b.Whole) + (a.Fraction - b.Fraction)
}

// ParseNumber reads a number with a decimal point or comma.
func ParseNumber(cell string) (Instant, bool) {
	whole, digits := LeadingDigits(cell)
	if digits > 0 && digits == len(cell) {
		return Instant{Whole: whole}, true
	}
	if digits > 0 && (cell[digits] == '.' || cell[digits] == ',') {
		fraction, decimals := LeadingDigits(cell[digits+1:])
		if digits+1+decimals == len(cell) {
			return Instant{whole, float64(fraction) / math.Pow10(decimals)}, true
		}
	}
	if cell == "" || strings.ContainsAny(cell, ":/ xX") {
		return Instant{}, false
	}
	f, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	if err != nil || !(math.Abs(f) < 4e18) {
		return Instant{}, false
	}
	return Instant{int64(math.Floor(f)), f - math.Floor(f)}, true
}

// LeadingDigits reads as many digits as fit a sum of two such numbers, which a Unix time in nanoseconds does.
func LeadingDigits(text string) (value int64, count int) {
	for count < len(text) && text[count] >= '0' && text[count] <= '9' && value < 4e17 {
		value = 10*value + int64(text[count]-'0')
		count++
	}
	return value, count
}

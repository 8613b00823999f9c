package models

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"unicode"

	"github.com/sfrt/sfrt/internal/words"
)

// Time is a span of whole nanoseconds.
type Time int64

// Units of time.
const (
	Microsecond Time = 1000
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
	Hour             = 3600 * Second
)

// Overflow is where [Time.Plus], [Time.Times] and [Factor.Of] stop: a sum that would not fit
// stays at this value, so one look at a result finds an overflow in any of its terms.
const Overflow Time = math.MaxInt64

const (
	day  = 24 * Hour
	year = 365 * day // 8,760 hours, as reliability figures count it
)

var (
	unitNames = []string{"ns", "us", "µs", "ms", "s", "min", "h", "d", "y"}
	units     = map[string]Time{
		"ns": 1, "us": Microsecond, "µs": Microsecond, "μs": Microsecond, "ms": Millisecond,
		"s": Second, "min": 60 * Second, "h": Hour, "d": day, "y": year,
	}
)

// Plus adds two times that are not negative.
func (t Time) Plus(u Time) Time {
	if t > Overflow-u {
		return Overflow
	}
	return t + u
}

// Times multiplies a time by a count, neither negative.
func (t Time) Times(n int) Time {
	hi, lo := bits.Mul64(uint64(t), uint64(n))
	if hi != 0 || lo > uint64(Overflow) {
		return Overflow
	}
	return Time(lo)
}

// Milliseconds is the exact number of milliseconds, such as "655.405".
func (t Time) Milliseconds() string {
	sign := ""
	size := uint64(t)
	if t < 0 {
		sign = "-"
		size = -size
	}
	whole := sign + strconv.FormatUint(size/1e6, 10)
	if size%1e6 == 0 {
		return whole
	}
	sixDecimals := strconv.FormatUint(1e6+size%1e6, 10)[1:] // the leading 1 keeps their zeros
	return whole + "." + strings.TrimRight(sixDecimals, "0")
}

// String is the exact time, such as "655.405 ms". [ParseTime] reads it back.
func (t Time) String() string { return t.Milliseconds() + " ms" }

// ParseTime reads a time with its unit, such as "15ms" or "0,1 s", up to 100 years.
// It never rounds: a time that is not a whole number of nanoseconds is an error.
func ParseTime(text string) (Time, error) { return parseTime(text, 0, 100*year) }

// parseTime reads a time of at most limit. A bare number counts in the given unit, if there is one.
func parseTime(text string, unit, limit Time) (Time, error) {
	trimmed := strings.TrimSpace(text)
	digits := strings.TrimRightFunc(trimmed, unicode.IsLetter)
	name := strings.ToLower(trimmed[len(digits):])
	digits = strings.TrimSpace(digits)
	amount, err := parseDecimal(digits)
	switch {
	case errors.Is(err, errNotNumber):
		return 0, fmt.Errorf(`%s is not a time; write a number and a unit, such as "15ms"`, words.Quote(text))
	case err != nil:
		return 0, fmt.Errorf("%s %w", words.Quote(text), err)
	case amount.Sign() < 0:
		return 0, fmt.Errorf("%s is negative; a time is 0 or more", words.Quote(text))
	case name != "":
		unit = units[name]
		if unit == 0 {
			return 0, fmt.Errorf("%s has the unknown unit %s; use %s", words.Quote(text), words.Quote(name), words.Or(unitNames))
		}
	case unit == 0 && amount.Sign() != 0:
		return 0, noUnitError{digits}
	}
	amount.Mul(amount, new(big.Rat).SetInt64(int64(unit)))
	switch {
	case !amount.IsInt():
		return 0, fmt.Errorf("%s is finer than a nanosecond; round it to the safe side", words.Quote(text))
	case !amount.Num().IsInt64() || Time(amount.Num().Int64()) > limit:
		longest := "24 h"
		if limit > day {
			longest = "100 y"
		}
		return 0, limitError(fmt.Sprintf("%s is above the limit of %s", words.Quote(text), longest))
	}
	return Time(amount.Num().Int64()), nil
}

// noUnitError is a bare number where no unit is set.
type noUnitError struct{ digits string }

func (e noUnitError) Error() string {
	return fmt.Sprintf(`%s has no unit; write it with one, such as "%[1]sms"`, e.digits)
}

// limitError is a time that is too long.
type limitError string

func (e limitError) Error() string { return string(e) }

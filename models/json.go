package models

import (
	"fmt"
	"math/big"

	"github.com/sfrt/sfrt/internal/words"
)

// MarshalJSON writes the exact number of milliseconds.
func (t Time) MarshalJSON() ([]byte, error) { return []byte(t.Milliseconds()), nil }

// UnmarshalJSON reads a number of milliseconds. It never rounds: a time that is not a whole number
// of nanoseconds is an error.
func (t *Time) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	value, err := parseDecimal(string(data))
	if err != nil {
		return fmt.Errorf("%s is not a number of milliseconds", words.Quote(string(data)))
	}
	value.Mul(value, big.NewRat(int64(Millisecond), 1))
	if !value.IsInt() {
		return fmt.Errorf("%s ms is finer than a nanosecond", data)
	}
	if !value.Num().IsInt64() {
		return fmt.Errorf("%s ms is above the limit of 292 years", data)
	}
	*t = Time(value.Num().Int64())
	return nil
}

// MarshalJSON writes the exact number.
func (f Factor) MarshalJSON() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalJSON reads a number from 1 to 10, with at most 18 decimals.
func (f *Factor) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	value, err := parseDecimal(string(data))
	if err != nil || !within(value, factorRange.min, factorRange.max) {
		return fmt.Errorf("%s is not a factor from 1 to 10", words.Quote(string(data)))
	}
	factor, exact := newFactor(value)
	if !exact {
		return fmt.Errorf("the factor %s has more than 18 decimals", data)
	}
	*f = factor
	return nil
}

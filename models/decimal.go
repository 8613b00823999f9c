package models

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// Factor is an exact decimal between 1 and 10 that a time is multiplied by.
type Factor struct {
	scaled uint64 // the value times factorScale
}

const factorScale = 1e18

// newFactor takes a number from 1 to 10, and reports false where it has too many decimals.
func newFactor(value *big.Rat) (Factor, bool) {
	scaled := new(big.Rat).Mul(value, big.NewRat(factorScale, 1))
	return Factor{scaled.Num().Uint64()}, scaled.IsInt()
}

// Of is the factor times t, rounded up to a nanosecond.
func (f Factor) Of(t Time) Time {
	hi, lo := bits.Mul64(uint64(t), f.scaled)
	if hi >= factorScale {
		return Overflow
	}
	product, rest := bits.Div64(hi, lo, factorScale)
	if product >= uint64(Overflow) {
		return Overflow
	}
	return Time(product + min(rest, 1))
}

// Rounds reports whether [Factor.Of] has to round for t.
func (f Factor) Rounds(t Time) bool {
	hi, lo := bits.Mul64(uint64(t), f.scaled)
	return bits.Rem64(hi, lo, factorScale) != 0
}

// String is the exact number, such as "1.05".
func (f Factor) String() string {
	padded := fmt.Sprintf("%d.%018d", f.scaled/factorScale, f.scaled%factorScale)
	return strings.TrimSuffix(strings.TrimRight(padded, "0"), ".")
}

var (
	errNotNumber = errors.New("is not a number")
	errTooLong   = errors.New("has too many digits")
)

const (
	maxDigits = 64
	allDigits = "0123456789"
)

// parseDecimal reads a finite decimal number exactly. It takes a decimal comma, except where that
// could as well separate thousands.
func parseDecimal(text string) (*big.Rat, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return new(big.Rat).SetInt64(n), nil
	}
	mantissa, exponent, scientific := strings.Cut(strings.ToLower(text), "e")
	if err := checkMantissa(mantissa); err != nil {
		return nil, err
	}
	if scientific {
		power, err := strconv.Atoi(exponent)
		if err != nil {
			return nil, errNotNumber
		}
		if power > maxDigits || power < -maxDigits {
			return nil, errTooLong
		}
	}
	if len(text) > maxDigits {
		return nil, errTooLong
	}
	value, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
	if !ok {
		return nil, errNotNumber
	}
	return value, nil
}

// checkMantissa refuses anything but a sign and digits with one point or comma.
func checkMantissa(text string) error {
	if strings.HasPrefix(text, "+") || strings.HasPrefix(text, "-") {
		text = text[1:]
	}
	separators := strings.Count(text, ",") + strings.Count(text, ".")
	if strings.Trim(text, allDigits+",.") != "" {
		return errNotNumber
	}
	if separators > 1 {
		return errors.New("is ambiguous; write it with no separator between thousands")
	}
	if len(text) == separators {
		return errNotNumber
	}
	whole, fraction, comma := strings.Cut(text, ",")
	if comma && len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' {
		return fmt.Errorf("is ambiguous: the comma may separate thousands or decimals; write %s%s or %[1]s.%[2]s",
			whole, fraction)
	}
	return nil
}

// decimalText turns a TOML number, which may have underscores or another base, into plain digits.
func decimalText(literal string) string {
	if len(literal) > 2 && literal[0] == '0' && strings.ContainsRune("xob", rune(literal[1])) {
		if n, err := strconv.ParseInt(literal, 0, 64); err == nil {
			return strconv.FormatInt(n, 10)
		}
	}
	return strings.ReplaceAll(literal, "_", "")
}

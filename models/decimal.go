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

func (f Factor) String() string {
	decimals := strconv.FormatUint(factorScale+f.scaled%factorScale, 10)[1:]
	return strings.TrimSuffix(fmt.Sprintf("%d.%s", f.scaled/factorScale, strings.TrimRight(decimals, "0")), ".")
}

var (
	errNotNumber = errors.New("is not a number")
	errTooLong   = errors.New("has too many digits")
)

// parseDecimal reads a finite decimal number exactly. It takes a decimal comma, except where that
// could as well separate thousands.
func parseDecimal(text string) (*big.Rat, error) {
	const mostDigits = 64
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return new(big.Rat).SetInt64(n), nil
	}
	mantissa, exponent, scientific := strings.Cut(strings.ToLower(text), "e")
	unsigned := mantissa
	if strings.HasPrefix(mantissa, "+") || strings.HasPrefix(mantissa, "-") {
		unsigned = mantissa[1:]
	}
	whole, fraction, comma := strings.Cut(unsigned, ",")
	if !comma {
		whole, fraction, _ = strings.Cut(unsigned, ".")
	}
	if digits := whole + fraction; digits == "" || strings.Trim(digits, "0123456789") != "" {
		if strings.Count(unsigned, ",")+strings.Count(unsigned, ".") > 1 && strings.Trim(unsigned, "0123456789,.") == "" {
			return nil, errors.New("is ambiguous; write it with no separator between thousands")
		}
		return nil, errNotNumber
	}
	if comma && len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' {
		return nil, fmt.Errorf("is ambiguous: the comma may separate thousands or decimals; write %s%s or %[1]s.%[2]s", whole, fraction)
	}
	if scientific {
		power, err := strconv.Atoi(exponent)
		if err != nil {
			return nil, errNotNumber
		}
		if power > mostDigits || power < -mostDigits {
			return nil, errTooLong
		}
	}
	if len(text) > mostDigits {
		return nil, errTooLong
	}
	value, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
	if !ok {
		return nil, errNotNumber
	}
	return value, nil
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

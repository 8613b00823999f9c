// Package exact holds the integer and rational arithmetic that figures rest on.
package exact

import (
	"math/big"
	"strings"
)

// CeilDiv is a / b rounded up, for a >= 0 and b > 0.
func CeilDiv[T ~int | ~int64](a, b T) T {
	if a%b == 0 {
		return a / b
	}
	return a/b + 1
}

// Mod is a modulo b in [0, b), also for a negative a.
func Mod[T ~int | ~int64](a, b T) T {
	rest := a % b
	if rest < 0 {
		return rest + b
	}
	return rest
}

// GCD is the greatest common divisor of two numbers that are not negative.
func GCD[T ~int | ~int64](a, b T) T {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Ceil is the least integer that is not below r.
func Ceil(r *big.Rat) *big.Int {
	q, m := new(big.Int).DivMod(r.Num(), r.Denom(), new(big.Int))
	if m.Sign() != 0 {
		q.Add(q, big.NewInt(1))
	}
	return q
}

// Up prints r rounded up to at most the given number of decimals.
func Up(r *big.Rat, decimals int) string {
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(decimals)), nil)
	scaled := Ceil(new(big.Rat).Mul(r, new(big.Rat).SetInt(scale)))
	text := new(big.Rat).SetFrac(scaled, scale).FloatString(decimals)
	if decimals == 0 {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// Down prints r, which is not negative, rounded down to at most the given number of decimals.
func Down(r *big.Rat, decimals int) string {
	return strings.TrimPrefix(Up(new(big.Rat).Neg(r), decimals), "-")
}

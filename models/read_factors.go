package models

import (
	"math/big"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
)

// usualMost is the largest factor that IEC 61784-3-3 recommends for c1.
var usualMost = Factor{1.3 * factorScale}

func (r *reader) readFactors(top *fields) {
	r.d.Factors = Factors{C1: usualMost, C2: Factor{1.05 * factorScale}, C3: usualMost}
	n := top.get("factors")
	if !top.expect("factors", n, tomltree.Table, "a table") {
		n = nil
	}
	f := r.open(Place{top.doc, n, "factors"}, "[factors]")
	f.factor("c1", &r.d.Factors.C1)
	f.margins(&r.d.Factors)
	f.losses(&r.d.Factors)
	f.acceptances()
	f.done()
}

// factor reads a factor over the one that holds so far, and reports false where it is invalid.
func (f *fields) factor(key string, into *Factor) bool {
	value := f.decimal(key, 1, 10)
	if value == nil {
		return !f.has(key)
	}
	scaled := new(big.Rat).Mul(value, big.NewRat(factorScale, 1))
	if !scaled.IsInt() {
		f.failKey(key, rule.InvalidNumber, "a factor has at most 18 decimals")
		return false
	}
	*into = Factor{scaled.Num().Uint64()}
	if into.scaled > usualMost.scaled {
		f.r.report(f.Warnf(key, rule.FactorRange, "%s = %s is above the usual %s; check that so wide a margin is meant", f.Key(key), into, usualMost))
	}
	return true
}

// margins reads c2 and c3.
func (f *fields) margins(into *Factors) {
	c2, c3 := f.factor("c2", &into.C2), f.factor("c3", &into.C3)
	if !c2 || !c3 || into.C3.scaled > into.C2.scaled || !f.has("c2") && !f.has("c3") {
		return
	}
	key := "c3"
	if !f.has(key) {
		key = "c2"
	}
	f.failKey(key, rule.OutOfRange, "c3 (%s) must be above c2 (%s), or a watchdog would trip on a delay that is allowed", into.C3, into.C2)
}

// losses reads c4.
func (f *fields) losses(into *Factors) {
	into.C4 = or(f.whole("c4", 0, 1000), into.C4)
}

// unused warns of overrides that are valid here but change no figure.
func (f *fields) unused(why string, keys ...string) {
	for _, key := range keys {
		if f.has(key) {
			f.r.report(f.Warnf(key, rule.FactorUnused, "%s changes no figure: %s", f.Key(key), why))
		}
	}
}

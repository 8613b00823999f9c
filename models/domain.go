package models

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

// Domain is the values that a numeric key can take, counted in steps from Min to Max.
type Domain struct {
	Key      string // in its plain spelling
	Min, Max int64
	// Decimals is the size of a step: 0 for whole numbers, 3 for thousandths.
	Decimals int
	// IsTime says that the numbers are milliseconds.
	IsTime bool
	// Given is the value that the key has now, as it is written; "" where it is left out.
	Given string
	// Near is the step nearest to Given, or Min where that is no number.
	Near int64
}

// Number is the value at a step, in digits.
func (d Domain) Number(step int64) string {
	if d.Decimals == 0 {
		return strconv.FormatInt(step, 10)
	}
	return exact.Up(new(big.Rat).Quo(big.NewRat(step, 1), d.scale()), d.Decimals)
}

// Setting gives the key the value at a step.
func (d Domain) Setting(step int64) Setting {
	if d.IsTime {
		return Setting{d.Key, d.Number(step) + "ms"}
	}
	return Setting{d.Key, d.Number(step)}
}

func (d Domain) scale() *big.Rat {
	scale, _ := new(big.Rat).SetString("1e" + strconv.Itoa(d.Decimals))
	return scale
}

// Domain tells which values a key takes. It is an error where the description has no place for
// the key, or its value is not a number or a time.
func (d *Description) Domain(key string) (Domain, error) {
	if err := d.Verify(); err != nil {
		return Domain{}, err
	}
	path, ok := tomltree.ParseKey(key)
	if !ok {
		return Domain{}, fmt.Errorf("%s is not a key such as factors.c4", words.Quote(key))
	}
	for i, part := range path {
		if !isName(path, i) {
			part = strings.ToLower(part)
		}
		path[i] = tomltree.QuoteKey(part)
	}
	r := newReader(d.Document, d.Settings)
	r.domains = &domains{byKey: map[string]Domain{}}
	r.describe()
	domain, ok := r.domains.byKey[strings.Join(path, ".")]
	if !ok {
		offer := words.Offer(key, r.domains.keys)
		if i := slices.IndexFunc(r.domains.keys, func(known string) bool { return strings.HasSuffix(known, "."+key) }); i >= 0 {
			offer = "; did you mean " + words.Quote(r.domains.keys[i]) + "?"
		}
		return Domain{}, fmt.Errorf("%s is no number or time of this description%s", words.Quote(key), offer)
	}
	return domain, nil
}

// domains are recorded by the code that validates each key, so the two cannot disagree.
type domains struct {
	keys  []string
	byKey map[string]Domain
}

// recordTime notes the domain of a time; given is 0 where there is none.
func (f *fields) recordTime(k anyKey, takes times, given Time) {
	if f.r.domains == nil {
		return
	}
	domain := Domain{Max: int64(takes.limit() / Microsecond), Decimals: 3, IsTime: true}
	if takes.aboveZero {
		domain.Min = 1
	}
	f.record(k, domain, big.NewRat(int64(given), int64(Millisecond)))
}

// record notes a key's domain; value is the one given, in the domain's unit, or nil.
func (f *fields) record(k anyKey, domain Domain, value *big.Rat) {
	if f.r.domains == nil || f.inList {
		return
	}
	domain.Key = f.Key(k.keyName())
	domain.Near = domain.Min
	if f.has(k) {
		domain.Given = f.peek(k).Text
	}
	if value != nil {
		step := exact.Ceil(new(big.Rat).Mul(value, domain.scale())).Int64()
		domain.Near = min(max(step, domain.Min), domain.Max)
	}
	f.r.domains.keys = append(f.r.domains.keys, domain.Key)
	f.r.domains.byKey[domain.Key] = domain
}

package schedule

import (
	"strconv"
	"strings"

	"github.com/sfrt/sfrt/models"
)

// Formula is a time together with the terms that it was computed from, so that an explanation
// cannot drift from its number.
type Formula struct {
	Value models.Time
	// Source is the equation or rule that it follows.
	Source string
	Terms  []Term
	// Margin names the Factor that the sum of the terms is multiplied by; "" for none.
	Margin string
	Factor models.Factor
	// inner is the product that the only term stands for, where a product was multiplied again.
	inner *Formula
}

// Term is Count times a named time.
type Term struct {
	Name  string
	Count int
	Time  models.Time
	// Part is set in the figures of a function.
	Part Part
}

// Part is what a term of a function's figure is the time of.
type Part uint8

// The parts.
const (
	OfDevice Part = iota + 1
	OfLink
	OfFault
)

// Sum is the formula that adds the terms.
func Sum(source string, terms ...Term) Formula {
	f := Formula{Source: source, Terms: terms}
	for _, t := range terms {
		f.Value = f.Value.Plus(t.Time.Times(t.Count))
	}
	return f
}

// Times is the formula multiplied by a factor, which margin names. A formula that has a factor already becomes
// the one term of the new one, so Value is always the Factor times the sum of the Terms.
func (f Formula) Times(margin string, factor models.Factor) Formula {
	if margin == "" {
		margin = factor.String()
	}
	product := Formula{Value: factor.Of(f.Value), Source: f.Source, Terms: f.Terms, Margin: margin, Factor: factor}
	if f.Margin != "" {
		product.Terms = []Term{{Name: f.Symbols(), Count: 1, Time: f.Value}}
		product.inner = new(f)
	}
	return product
}

// Symbols is the formula in words: "c2 x (wait + processing)".
func (f Formula) Symbols() string {
	return f.write(f.Margin, func(t Term) string { return t.Name })
}

// Numbers is the formula with its numbers put in, in milliseconds: "1.05 x (120 + 4)".
func (f Formula) Numbers() string {
	return f.write(f.Factor.String(), func(t Term) string {
		switch {
		case t.Count != 1:
			return strconv.Itoa(t.Count) + " x " + t.Time.Milliseconds()
		case f.inner != nil && f.inner.Value == t.Time:
			return f.inner.Numbers()
		}
		return t.Time.Milliseconds()
	})
}

func (f Formula) write(factor string, term func(Term) string) string {
	parts := make([]string, len(f.Terms))
	for i, t := range f.Terms {
		parts[i] = term(t)
	}
	sum := strings.Join(parts, " + ")
	switch {
	case f.Margin == "":
		return sum
	case len(parts) == 0:
		sum = "0"
	case len(parts) > 1:
		sum = "(" + sum + ")"
	}
	return factor + " x " + sum
}

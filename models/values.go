package models

import (
	"errors"
	"math/big"
	"strconv"
	"strings"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

// time reads a time of 0 or more.
func (f *fields) time(key string) *Time { return f.timeWithin(key, 0, day) }

// span reads a time above 0.
func (f *fields) span(key string) *Time { return f.timeWithin(key, 1, day) }

func (f *fields) timeWithin(key string, least, most Time) *Time {
	n := f.get(key)
	t := f.timeOf(key, n, most)
	if t != nil && *t < least {
		f.fail(key, n, rule.OutOfRange, "the time must be above 0")
		t = nil
	}
	f.recordTime(key, least, most, t)
	return t
}

func (f *fields) recordTime(key string, least, most Time, t *Time) {
	if f.r.domains == nil {
		return
	}
	var value *big.Rat
	if t != nil {
		value = big.NewRat(int64(*t), int64(Millisecond))
	}
	f.record(key, Domain{Min: int64(exact.CeilDiv(least, Microsecond)), Max: int64(most / Microsecond), Decimals: 3, IsTime: true}, value)
}

func (f *fields) timeOf(key string, n *tomltree.Node, most Time) *Time {
	if n == nil || n.Kind != tomltree.Number && !f.expect(key, n, tomltree.String, `a time such as "15ms"`) {
		return nil
	}
	text := n.Text
	if n.Kind == tomltree.Number {
		text = decimalText(text)
	}
	t, seen := f.r.times[text]
	if seen && t <= most {
		return &t
	}
	t, err := parseTime(text, f.r.unit, most)
	if err == nil {
		f.r.times[text] = t
		return &t
	}
	if _, bare := errors.AsType[noUnitError](err); bare {
		f.fail(key, n, rule.MissingUnit, `%v, or put time_unit = "ms" at the top of the file`, err)
	} else if _, tooLong := errors.AsType[limitError](err); tooLong {
		f.fail(key, n, rule.Limit, "%v", err)
	} else {
		f.fail(key, n, rule.InvalidTime, "%v", err)
	}
	return nil
}

// unitHints end the messages about numbers whose unit is fixed.
var unitHints = map[string]string{
	"speed":         "; write it in m/s, with no unit",
	"distance_mm":   "; write it in mm, with no unit",
	"resolution_mm": "; write it in mm, with no unit",
	"bit_rate":      "; write it in bits a second, with no unit",
	"payload":       "; write it in bytes, with no unit",
}

// numberOf reads a finite number exactly. One in quotes is read too.
func (f *fields) numberOf(key string, n *tomltree.Node, text string) *big.Rat {
	if n.Kind == tomltree.Number {
		text = decimalText(text)
	} else if !f.expect(key, n, tomltree.String, "a number") {
		return nil
	}
	value, err := parseDecimal(strings.TrimSpace(text))
	if err != nil {
		f.fail(key, n, rule.InvalidNumber, "%s %v%s", words.Quote(n.Text), err, unitHints[key])
	}
	return value
}

// whole reads a whole number from least to most.
func (f *fields) whole(key string, least, most int) *int {
	n := f.wholeOf(key, f.get(key), least, most)
	if f.r.domains != nil {
		f.record(key, Domain{Min: int64(least), Max: int64(most)}, big.NewRat(int64(or(n, least)), 1))
	}
	return n
}

func (f *fields) wholeOf(key string, n *tomltree.Node, least, most int) *int {
	if n == nil {
		return nil
	}
	if v, err := strconv.Atoi(n.Text); err == nil && v >= least && v <= most {
		return &v
	}
	value := f.numberOf(key, n, n.Text)
	if value == nil {
		return nil
	}
	if !value.IsInt() || value.Cmp(big.NewRat(int64(least), 1)) < 0 || value.Cmp(big.NewRat(int64(most), 1)) > 0 {
		f.fail(key, n, rule.OutOfRange, "%s is not a whole number from %d to %d", n.Text, least, most)
		return nil
	}
	return new(int(value.Num().Int64()))
}

// decimal reads a number from least to most.
func (f *fields) decimal(key string, least, most int64) *big.Rat {
	var value *big.Rat
	if n := f.get(key); n != nil {
		value = f.numberOf(key, n, n.Text)
		if value != nil && (value.Cmp(big.NewRat(least, 1)) < 0 || value.Cmp(big.NewRat(most, 1)) > 0) {
			f.fail(key, n, rule.OutOfRange, "%s is not between %d and %d%s", n.Text, least, most, unitHints[key])
			value = nil
		}
	}
	if f.r.domains != nil {
		f.record(key, Domain{Min: least * 1000, Max: most * 1000, Decimals: 3}, value)
	}
	return value
}

// positive reads a number above 0.
func (f *fields) positive(key string, most int64) *big.Rat {
	value := f.decimal(key, 0, most)
	if value != nil && value.Sign() == 0 {
		f.failKey(key, rule.OutOfRange, "the number must be above 0")
		return nil
	}
	return value
}

// share reads a number from 0 up to, but not, 1, which may be written as a percentage.
func (f *fields) share(key string) *big.Rat {
	var value *big.Rat
	if n := f.get(key); n != nil {
		text, percent := strings.CutSuffix(strings.TrimSpace(n.Text), "%")
		if value = f.numberOf(key, n, text); value != nil && percent {
			value.Quo(value, big.NewRat(100, 1))
		}
		if value != nil && (value.Sign() < 0 || value.Cmp(big.NewRat(1, 1)) >= 0) {
			f.fail(key, n, rule.OutOfRange, `%s is not a share from 0 to below 1; write 0.154 or "15.4%%"`, n.Text)
			value = nil
		}
	}
	if f.r.domains != nil {
		f.record(key, Domain{Max: 1e6 - 1, Decimals: 6}, value)
	}
	return value
}

func (f *fields) flag(key string, otherwise bool) bool {
	if n := f.get(key); f.expect(key, n, tomltree.Bool, "true or false, without quotes") {
		return n.Text == "true"
	}
	return otherwise
}

// text reads a name or a title. It is "" where there is none.
func (f *fields) text(key string) string { return f.textOf(key, f.get(key)) }

func (f *fields) textOf(key string, n *tomltree.Node) string {
	// A setting has no quotes to tell the name 150 from the number.
	if n != nil && n.Setting > 0 && n.Text != "" {
		return n.Text
	}
	if !f.expect(key, n, tomltree.String, "text in quotes") {
		return ""
	}
	if n.Text == "" {
		f.fail(key, n, rule.InvalidName, "the text is empty")
	}
	return n.Text
}

// keyword reads one of the choices, in any letter case. It is "" where there is none.
func keyword[T ~string](f *fields, key string, choices ...T) T {
	text := f.text(key)
	if text == "" {
		return ""
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		if strings.EqualFold(strings.TrimSpace(text), string(choice)) {
			return choice
		}
		names[i] = string(choice)
	}
	message := "; use " + words.Or(words.Quoted(names))
	if near, ok := words.Nearest(text, names); ok && len(names) > 1 {
		message = "; did you mean " + words.Quote(near) + "? The choices are " + words.Or(words.Quoted(names))
	}
	f.failKey(key, rule.UnknownKeyword, "%s is not known%s", words.Quote(text), message)
	return ""
}

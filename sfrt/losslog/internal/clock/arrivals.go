package clock

import (
	"cmp"
	"errors"
	"math"
	"time"
)

// ErrTooFar is a time that lies decades from the log's first, as one in a wrong unit does.
var ErrTooFar = errors.New("is more than 50 years from the first time")

const maxSpan = 50 * 365 * 24 * time.Hour

// Arrivals reads the receive times of a log, as the time since its first.
type Arrivals struct {
	Clock
	// Unit is that of bare numbers. With 0 they are seconds.
	Unit time.Duration
	// ChangesDate says that a date with slashes has changed, so that day and month had to be told apart.
	ChangesDate bool

	first   Instant
	started bool
	// date is the latest date with slashes, which is dateDays after the first.
	date     Instant
	dateDays int64
}

// Since reads the next time. Its error goes on a sentence that names the cell.
func (a *Arrivals) Since(cell string) (time.Duration, error) {
	t, err := a.Read(cell)
	if err != nil {
		return 0, err
	}
	if a.form == slashedDate {
		t, err = a.countDays(t)
		if err != nil {
			return 0, err
		}
	}
	if !a.started {
		a.first = t
		a.started = true
	}
	unit := time.Second
	if a.form == number {
		unit = cmp.Or(a.Unit, unit)
	}
	if math.Abs(t.Since(a.first))*float64(unit) > float64(maxSpan) {
		return 0, ErrTooFar
	}
	fraction := math.Round((t.Fraction - a.first.Fraction) * float64(unit))
	return time.Duration(t.Whole-a.first.Whole)*unit + time.Duration(fraction), nil
}

func (a *Arrivals) countDays(t Instant) (Instant, error) {
	if a.started && t.Whole/day != a.date.Whole/day {
		days, ok := daysApart(a.date, t)
		if !ok {
			return t, errors.New("has day and month in another order than the date above it")
		}
		a.dateDays += days
		a.ChangesDate = true
	}
	a.date = t
	t.Whole = a.dateDays*day + t.Whole%day
	return t, nil
}

// Bare reports whether the times are bare numbers.
func (a *Arrivals) Bare() bool { return a.form == number }

// UnixUnit is the unit in which the first time would be a Unix time of this century, if there is one.
func (a *Arrivals) UnixUnit() (unit string) {
	seconds := a.first.Whole
	for _, unit := range []string{"s", "ms", "us", "ns"} {
		if seconds > 9e8 && seconds < 4e9 {
			return unit
		}
		seconds /= 1000
	}
	return ""
}

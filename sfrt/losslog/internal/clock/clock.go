// Package clock reads the times in a log.
package clock

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const day = 24 * 3600

// Instant is a send time in whatever unit the log has. A float would lose the nanoseconds of a Unix time.
type Instant struct {
	whole    int64
	fraction float64
}

func (a Instant) Compare(b Instant) int {
	return cmp.Or(cmp.Compare(a.whole, b.whole), cmp.Compare(a.fraction, b.fraction))
}

func (a Instant) Since(b Instant) float64 { return float64(a.whole-b.whole) + a.fraction - b.fraction }

// ParseNumber reads a number with a decimal point or comma.
func ParseNumber(cell string) (Instant, bool) {
	cell = strings.Replace(cell, ",", ".", 1)
	whole, fraction, _ := strings.Cut(cell, ".")
	if n, err := strconv.ParseInt(whole, 10, 64); err == nil && whole[0] != '-' && strings.Trim(fraction, "0123456789") == "" {
		f, _ := strconv.ParseFloat("0."+fraction, 64)
		return Instant{n, f}, true
	}
	f, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(f > -1e18 && f < 1e18) {
		return Instant{}, false
	}
	return Instant{int64(f), f - float64(int64(f))}, true
}

// Clock reads the send times of a log, which must all be of one form.
type Clock struct {
	form form
	// A time of day has no date, so the days are counted.
	last, days int64
	slashes    slashedDates
}

type form int

const (
	number form = iota + 1
	timeOfDay
	date
	slashedDate
)

var (
	elapsed = regexp.MustCompile(`^(?:(\d+) days?,? )?(\d+):([0-5]\d):([0-6]\d(?:[.,]\d+)?)$`)
	layouts = []string{time.RFC3339, "2006-01-02 15:04:05Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02 15:04:05 Z0700",
		"2006-01-02T15:04:05", time.DateTime, "2006/01/02 15:04:05", "2.1.2006 15:04:05",
		"2006-01-02 15:04", "2.1.2006 15:04", "2 Jan 2006 15:04:05", "2-Jan-2006 15:04:05", "Jan 2, 2006 15:04:05", "Jan 2 2006 15:04:05"}
)

func (c *Clock) Read(cell string) (Instant, error) {
	t, form := c.parse(strings.TrimSpace(cell))
	switch {
	case form == 0:
		return t, errors.New("is not a time; use a number, 12:00:00.5 or 2026-01-31 12:00:00.5")
	case c.form != 0 && form != c.form:
		return t, errors.New("is not of the same form as the times above it, so they cannot be ordered")
	}
	c.form = form
	return t, nil
}

func (c *Clock) parse(cell string) (Instant, form) {
	if t, ok := ParseNumber(cell); ok {
		return t, number
	}
	if parts := elapsed.FindStringSubmatch(cell); parts != nil {
		t, _ := ParseNumber(parts[4])
		for i, unit := range []int64{day, 3600, 60} {
			n, _ := strconv.ParseInt(parts[i+1], 10, 32)
			t.whole += n * unit
		}
		t.whole += c.days * day
		if c.form != 0 && t.whole < c.last-day/2 {
			c.days, t.whole = c.days+1, t.whole+day
		} else if c.days > 0 && t.whole > c.last+day/2 {
			t.whole -= day // sent before midnight, and logged after it
		}
		c.last = max(c.last, t.whole)
		return t, timeOfDay
	}
	if t, ok := c.slashes.parse(cell); ok {
		return t, slashedDate
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout, cell); err == nil {
			return Instant{t.Unix(), float64(t.Nanosecond()) / 1e9}, date
		}
	}
	return Instant{}, 0
}

// PassesMidnight reports whether times of day were taken to go on into the next day.
func (c *Clock) PassesMidnight() bool { return c.days > 0 }

// DayFirst reports whether the dates that were read need Swap to be in order.
func (c *Clock) DayFirst() (bool, error) { return c.slashes.dayFirst() }

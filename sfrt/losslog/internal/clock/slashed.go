package clock

import (
	"errors"
	"regexp"
	"strconv"
	"time"
)

var slashed = regexp.MustCompile(`^(\d\d?)/(\d\d?)/(\d{4}),? (.+)$`)

// slashedDates reads dates such as 03/04/2026, of which only the whole log can tell whether the day
// or the month is first. Until then a date is counted as if the month were, in months of 32 days.
type slashedDates struct {
	// least and most are those of the two fields.
	least, most [2]int64
}

func (s *slashedDates) parse(cell string) (Instant, bool) {
	parts := slashed.FindStringSubmatch(cell)
	if parts == nil {
		return Instant{}, false
	}
	days, _ := strconv.ParseInt(parts[3], 10, 64)
	for i := range 2 {
		n, _ := strconv.ParseInt(parts[1+i], 10, 64)
		if n < 1 || n > 31 {
			return Instant{}, false
		}
		if s.least[i] == 0 || n < s.least[i] {
			s.least[i] = n
		}
		s.most[i], days = max(s.most[i], n), 32*days+n
	}
	for _, layout := range []string{time.TimeOnly, "15:04", "3:04:05 PM", "3:04 PM"} {
		if t, err := time.Parse(layout, parts[4]); err == nil {
			return Instant{days*day + int64(t.Hour()*3600+t.Minute()*60+t.Second()), float64(t.Nanosecond()) / 1e9}, true
		}
	}
	return Instant{}, false
}

// dayFirst reports whether the dates need Swap to be in order.
func (s *slashedDates) dayFirst() (bool, error) {
	first, second := s.most[0] > 12, s.most[1] > 12
	if first == second && s.least[0] != s.most[0] && s.least[1] != s.most[1] {
		return false, errors.New("the dates could have the day or the month first, and their order depends on that; save them as 2026-01-31 12:00:00")
	}
	return first, nil
}

// Swap exchanges a date's two fields.
func (t *Instant) Swap() {
	days := t.whole / day
	first, second := days/32%32, days%32
	t.whole += (second - first) * 31 * day
}

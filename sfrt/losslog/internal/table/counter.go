package table

import (
	"regexp"
	"strconv"
	"strings"
)

// largestCounter keeps the sums of counters from overflowing.
const largestCounter = 1 << 53

// parseCounter reads 12, 0x0C, or 12.0 as a spreadsheet may write it. It refuses 12.000, which may
// be twelve thousand.
func parseCounter(cell string) (int64, bool) {
	if n, err := strconv.Atoi(cell); err == nil {
		return int64(n), n >= 0 && int64(n) <= largestCounter
	}
	cell, base := strings.ToLower(strings.TrimSpace(cell)), 10
	if hex, ok := strings.CutPrefix(cell, "0x"); ok {
		cell, base = hex, 16
	} else if i := strings.IndexAny(cell, ".,"); i >= 0 && len(cell)-i != 4 && strings.Trim(cell[i+1:], "0") == "" {
		cell = cell[:i]
	}
	n, err := strconv.ParseInt(cell, base, 64)
	return n, err == nil && n >= 0 && n <= largestCounter
}

var grouped = regexp.MustCompile(`^\d{1,3}([.,'\p{Zs}]\d{3})+$`)

// whyNoCounter ends the message about a cell that parseCounter refuses.
func whyNoCounter(cell string) string {
	if grouped.MatchString(strings.TrimSpace(cell)) {
		return "seems to have a thousands separator, which could be a decimal mark; save the column as plain whole numbers"
	}
	return "is not a counter, which is a whole number from 0 up; mend or delete the row"
}

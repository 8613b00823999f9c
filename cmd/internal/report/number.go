package report

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// Pages print times to the microsecond, rounded to the safe side: up for what something takes,
// down for what is allowed or left.

func roundDown(t models.Time) models.Time { return t - exact.Mod(t, models.Microsecond) }

func roundUp(t models.Time) models.Time { return -roundDown(-t) }

// takes is a delay in running text, and allows a limit or a slack.
func takes(t models.Time) string  { return roundUp(t).String() }
func allows(t models.Time) string { return roundDown(t).String() }

// up and down are the same for a column of milliseconds.
func up(t models.Time) string   { return column(roundUp(t)) }
func down(t models.Time) string { return column(roundDown(t)) }

func column(t models.Time) string {
	sign := ""
	if t < 0 {
		sign = "-"
		t = -t
	}
	// A long table has some hundred thousand of these, and fmt would take most of its time.
	thousandths := strconv.Itoa(1000 + int(t%models.Millisecond/models.Microsecond))
	return sign + strconv.FormatInt(int64(t/models.Millisecond), 10) + "." + thousandths[1:]
}

// axis is a time as a chart takes it.
func axis(t models.Time) float64 { return float64(t) / float64(models.Millisecond) }

// optional prints a value, or nothing where there is none.
func optional[T any](value *T, show func(T) string) string {
	if value == nil {
		return ""
	}
	return show(*value)
}

func valueOf(f *schedule.Formula) *models.Time {
	if f == nil {
		return nil
	}
	return &f.Value
}

// perHour prints a rate with three digits or more, and with an exponent only where it is tiny.
func perHour(rate float64) string {
	if rate >= 100 {
		return fmt.Sprintf("%.0f", math.Ceil(rate))
	}
	return fmt.Sprintf("%.3g", rate)
}

func millimetres(l sfrt.Length) string { return exact.Up(l.Millimetres, 1) }

func available(distance *big.Rat) string {
	if distance == nil {
		return ""
	}
	return exact.Down(distance, 1)
}

func pathNames(path []*sfrt.Entity) []string {
	return each(path, func(e *sfrt.Entity) string { return e.Name })
}

func arrows(names []string) string { return strings.Join(names, " > ") }

package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt/losslog"
)

// Loss shows what a packet log measures.
type Loss struct {
	File string
	*losslog.Result
}

type lossJSON struct {
	Schema      int          `json:"schema"`
	Series      []seriesJSON `json:"series"`
	Assumptions []string     `json:"assumptions"`
}

type seriesJSON struct {
	Name       string      `json:"name"`
	Received   int64       `json:"received"`
	Lost       int64       `json:"lost"`
	Duplicates int64       `json:"duplicates"`
	Late       int64       `json:"late"`
	Restarts   int64       `json:"restarts"`
	Wraps      int64       `json:"wraps"`
	LongestRun int64       `json:"longest_run"`
	Loss       float64     `json:"loss"`
	LossLow    float64     `json:"loss_low"`
	LossHigh   float64     `json:"loss_high"`
	Burst      *float64    `json:"burst"`
	Runs       []runsJSON  `json:"runs"`
	Trips      []tripsJSON `json:"trips"`
	Warnings   []string    `json:"warnings"`
}

type runsJSON struct {
	Length int64 `json:"length"`
	Count  int64 `json:"count"`
}

type tripsJSON struct {
	C4        int64   `json:"c4"`
	Trips     int64   `json:"trips"`
	Predicted float64 `json:"predicted"`
}

func newSeriesJSON(s *losslog.Series) seriesJSON {
	j := seriesJSON{Name: s.Name, Received: s.Received, Lost: s.Lost, Duplicates: s.Duplicates, Late: s.Late, Restarts: s.Restarts, Wraps: s.Wraps,
		LongestRun: s.LongestRun, Loss: s.Loss(), Burst: s.Burst(), Warnings: append([]string{}, s.Warnings...),
		Runs: each(s.Runs(), func(r losslog.Runs) runsJSON { return runsJSON(r) })}
	j.LossLow, j.LossHigh = s.Interval()
	// Every small c4, and beyond those each one at which the trips fall.
	var values []int64
	for c4 := range min(s.LongestRun, 10) + 1 {
		values = append(values, c4)
	}
	for _, r := range j.Runs {
		if r.Length > 10 {
			values = append(values, r.Length)
		}
	}
	j.Trips = each(values, func(c4 int64) tripsJSON { return tripsJSON{c4, s.Trips(c4), s.Predicted(c4)} })
	return j
}

func (v Loss) encode(e *json.Encoder) error {
	return e.Encode(lossJSON{schema, each(v.Series, newSeriesJSON), v.Assumptions})
}

func (v Loss) sheet() *sheet {
	s := newSheet()
	for _, j := range each(v.Series, newSeriesJSON) {
		s.add(textField("name", j.Name), wholeField("received", j.Received), wholeField("lost", j.Lost), wholeField("duplicates", j.Duplicates),
			wholeField("late", j.Late), wholeField("restarts", j.Restarts), wholeField("wraps", j.Wraps), wholeField("longest_run", j.LongestRun),
			floatField("loss", &j.Loss), floatField("loss_low", &j.LossLow), floatField("loss_high", &j.LossHigh), floatField("burst", j.Burst),
			textField("warnings", strings.Join(j.Warnings, "; ")))
	}
	return s
}

// digitsUp prints a number that is not negative to some digits, rounded up.
func digitsUp(f float64, digits int) string {
	if f == 0 {
		return "0"
	}
	decimals := max(digits-1-int(math.Floor(math.Log10(f))), 0)
	return fmt.Sprintf("%.*f", decimals, math.Ceil(f*math.Pow10(decimals)-1e-9)/math.Pow10(decimals))
}

func (v Loss) page() *page.Page {
	p := &page.Page{Title: "Losses in " + v.File}
	t := page.NewTable("Series", ">Received", ">Lost", ">Loss (%)", ">Burst", ">Longest run", ">Duplicates", ">Late", ">Restarts", ">Wraps")
	for _, s := range v.Series {
		t.Row(s.Name, fmt.Sprint(s.Received), fmt.Sprint(s.Lost), digitsUp(100*s.Loss(), 3), optional(s.Burst(), func(b float64) string { return digitsUp(b, 3) }),
			fmt.Sprint(s.LongestRun), fmt.Sprint(s.Duplicates), fmt.Sprint(s.Late), fmt.Sprint(s.Restarts), fmt.Sprint(s.Wraps))
	}
	p.Add(t)
	for _, s := range v.Series[:min(len(v.Series), mostLanes)] {
		addSeries(p, s)
	}
	if len(v.Series) > mostLanes {
		p.Textf("The first %d series are shown in full; --format json has all.", mostLanes)
	}
	p.Section("Assumptions")
	p.Add(page.Bullets(v.Assumptions))
	return p
}

func addSeries(p *page.Page, s *losslog.Series) {
	j := newSeriesJSON(s)
	p.Section(fmt.Sprintf("Series %s: loss %s %%, between %.3g and %s %% with 95 %% confidence", s.Name, digitsUp(100*j.Loss, 3), 100*j.LossLow, digitsUp(100*j.LossHigh, 3)))
	paste := page.Code{fmt.Sprintf(`loss = "%s%%"  # none was seen; this is the most that the log leaves open`, digitsUp(min(100*j.LossHigh, 99), 3))}
	if s.Lost > 0 {
		chart := &page.Chart{}
		for _, r := range j.Runs[:min(len(j.Runs), mostLanes)] {
			chart.Lanes = append(chart.Lanes, page.Lane{Label: fmt.Sprint(r.Length, " lost in a row"), Note: words.Count(r.Count, "time"), Bars: []page.Bar{{To: float64(r.Count)}}})
		}
		trips := page.NewTable(">c4", ">Would have tripped", ">One in (packets)", ">Loss and burst predict")
		for _, t := range slices.Concat(j.Trips[:min(len(j.Trips)-1, mostLanes)], j.Trips[len(j.Trips)-1:]) {
			every := ""
			if t.Trips > 0 {
				every = fmt.Sprint(s.Sent() / t.Trips)
			}
			trips.Row(fmt.Sprint(t.C4), fmt.Sprint(t.Trips), every, fmt.Sprintf("%.1f", t.Predicted))
		}
		p.Add(chart, trips)
		paste = pasteLines(j.Loss, *j.Burst)
	}
	p.Textf("c4 = %d would have ridden out every run in this log. But %s can only show that a longer run comes at most once in %s (95 %% confidence).",
		s.LongestRun, words.Count(s.Sent(), "packet"), words.Count(max(s.Proves(), 1), "packet"))
	if len(s.Warnings) > 0 {
		p.Add(page.List(each(s.Warnings, func(w string) page.Paragraph { return page.Paragraph{Text: "warning: " + w + ".", Tone: page.Doubt} })))
	}
	if s.Mixed {
		p.Textf("There are no lines to paste until --by names the column of the sender.")
		return
	}
	p.Textf("For its link:")
	p.Add(paste)
}

// pasteLines rounds both figures up, and keeps the burst as long as that loss makes it at least.
func pasteLines(loss, burst float64) page.Code {
	digits := 3 + int(max(-math.Log10(1-loss), 0))
	scale := math.Pow10(digits - 1 - int(math.Floor(math.Log10(loss))))
	loss = math.Ceil(loss*scale-1e-9) / scale
	return page.Code{fmt.Sprintf(`loss = "%s%%"`, digitsUp(100*loss, digits)), "burst = " + digitsUp(max(burst, loss/(1-loss)*(1+1e-6)), 3)}
}

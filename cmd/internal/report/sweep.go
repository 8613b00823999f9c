package report

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
	"github.com/sfrt/sfrt/sfrt/sweep"
)

// invalid is the verdict of a row that has no result.
const invalid sfrt.Verdict = "invalid"

type rowJSON struct {
	Values    map[string]string `json:"values"`
	Verdict   sfrt.Verdict      `json:"verdict"`
	Functions []functionJSON    `json:"functions"`
	Findings  []findingJSON     `json:"findings"`
}

// sweepWriter takes a sweep's rows as they come. JSON and CSV are written at once, since a million
// results would not fit in memory.
type sweepWriter interface {
	row(sweep.Row) error
	end() error
}

// WriteSweep shows the rows that run hands to its argument.
func (o Output) WriteSweep(axes []sweep.Axis, run func(use func(sweep.Row) error) error) error {
	keys := each(axes, func(a sweep.Axis) string { return a.Key })
	return o.buffered(func(w *bufio.Writer) error {
		var out sweepWriter = &sweepPage{output: o, w: w, table: newSweepTable(keys)}
		switch o.Format {
		case JSON:
			out = &sweepJSON{w: w, keys: keys}
		case CSV:
			out = &sweepCSV{w: csv.NewWriter(w), keys: keys}
		}
		if err := run(out.row); err != nil {
			return err
		}
		return out.end()
	})
}

func rowVerdict(r sweep.Row) (sfrt.Verdict, []models.Diagnostic) {
	if r.Result == nil {
		return invalid, r.Invalid.Diagnostics
	}
	return r.Result.Verdict(), r.Result.Findings
}

// reason says why a row is invalid, or else lists the rules that it breaks, errors first.
func reason(r sweep.Row) string {
	verdict, findings := rowVerdict(r)
	if verdict == invalid {
		return findings[0].Message
	}
	var rules []string
	for _, d := range errorsFirst(findings) {
		if !slices.Contains(rules, string(d.Rule)) {
			rules = append(rules, string(d.Rule))
		}
	}
	return words.And(rules)
}

type sweepJSON struct {
	w    *bufio.Writer
	keys []string
	rows int
}

func (s *sweepJSON) row(r sweep.Row) error {
	verdict, findings := rowVerdict(r)
	j := rowJSON{map[string]string{}, verdict, each(cmp.Or(r.Result, &sfrt.Result{}).Functions, newFunctionJSON), each(findings, newFindingJSON)}
	for i, key := range s.keys {
		j.Values[key] = r.Values[i]
	}
	if s.rows++; s.rows == 1 {
		fmt.Fprintf(s.w, "{\"schema\": %d, \"rows\": [\n", schema)
	} else {
		s.w.WriteByte(',')
	}
	return json.NewEncoder(s.w).Encode(j)
}

func (s *sweepJSON) end() error {
	_, err := s.w.WriteString("]}\n")
	return err
}

type sweepCSV struct {
	w    *csv.Writer
	keys []string
	// The header names the functions and networks, so rows wait until a valid one has told them.
	figures []string
	started bool
	waiting [][]string
}

func sweepFigures(r *sfrt.Result) (figures []field) {
	for _, f := range r.Functions {
		for _, x := range newFunctionJSON(f).fields()[2:] {
			if x.column != "path" {
				figures = append(figures, field{asText(f.Name + "." + x.column), x.value})
			}
		}
	}
	for _, a := range r.Networks {
		figures = append(figures, floatField(asText(a.Network.Name+".utilization"), &a.Utilization))
	}
	return figures
}

func (s *sweepCSV) row(r sweep.Row) error {
	verdict, _ := rowVerdict(r)
	cells := append(each(r.Values, asText), string(verdict), asText(reason(r)))
	if r.Result != nil {
		figures := sweepFigures(r.Result)
		if cells = append(cells, each(figures, func(f field) string { return f.value })...); !s.started {
			s.figures = each(figures, func(f field) string { return f.column })
		}
	}
	if s.waiting = append(s.waiting, cells); s.started || r.Result != nil {
		return s.write()
	}
	return nil
}

func (s *sweepCSV) write() error {
	if !s.started {
		s.started, s.waiting = true, slices.Insert(s.waiting, 0, slices.Concat(each(s.keys, asText), []string{"verdict", "reason"}, s.figures))
	}
	for _, cells := range s.waiting {
		if err := s.w.Write(append(cells, make([]string, max(len(s.keys)+2+len(s.figures)-len(cells), 0))...)); err != nil {
			return err
		}
	}
	s.waiting = s.waiting[:0]
	return nil
}

func (s *sweepCSV) end() error {
	err := s.write()
	s.w.Flush()
	return cmp.Or(err, s.w.Error())
}

type sweepPage struct {
	output  Output
	w       *bufio.Writer
	table   *page.Table
	title   string
	several bool // functions
}

func newSweepTable(keys []string) *page.Table {
	t := page.NewTable(append(each(keys, func(key string) string { return ">" + key }),
		"Verdict", "Function", ">Response (ms)", ">Slack (ms)", "Trips", ">Utilization", "Why")...)
	t.MoreKeys = len(keys) - 1
	return t
}

func (s *sweepPage) row(r sweep.Row) error {
	verdict, _ := rowVerdict(r)
	var name, response, slack, trips, full string
	if r.Result != nil {
		s.title, verdict = r.Result.Description.Name, Overall(r.Result)
		if functions := r.Result.Functions; len(functions) > 0 {
			f := urgent(functions)[0]
			response, slack, trips = up(f.Response.Value), optional(f.Slack, down), optional(f.TripsPerHour, words.Rate)
			if s.several = len(functions) > 1; s.several {
				name = f.Name
			}
		} else {
			full = words.Percent(slices.Max(each(r.Result.Networks, func(a *schedule.Answer) float64 { return a.Utilization })))
		}
	}
	s.table.Row(append(r.Values, shout(verdict), name, response, slack, trips, full, reason(r))...)
	return nil
}

func (s *sweepPage) end() error {
	p := &page.Page{Title: s.title}
	if p.Add(s.table); s.several {
		p.Textf("Each row shows the function that fails or has the least slack; --format csv has all.")
	}
	p.Textf("%s", seeCompute)
	s.output.writePage(s.w, p)
	return nil
}

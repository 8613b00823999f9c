package report

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strconv"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// sheet is one CSV table. Its columns are those that it starts with, and then any that rows add.
type sheet struct {
	columns []string
	rows    [][]string
	// trailing are the columns that are written after all others.
	trailing []string
}

// field is a cell under its column.
type field struct {
	column, value string
	trailing      bool
}

// last puts the field's column after those of release 0.1, whose places programs may rely on.
func (f field) last() field {
	f.trailing = true
	return f
}

func newSheet(columns ...string) *sheet { return &sheet{columns: columns} }

func (s *sheet) add(fields ...field) {
	row := make([]string, len(s.columns))
	for _, f := range fields {
		i := slices.Index(s.columns, f.column)
		if i < 0 {
			i = len(s.columns)
			s.columns = append(s.columns, f.column)
			row = append(row, "")
			if f.trailing {
				s.trailing = append(s.trailing, f.column)
			}
		}
		row[i] = f.value
	}
	s.rows = append(s.rows, row)
}

func (s *sheet) write(w io.Writer) error {
	leading := slices.DeleteFunc(slices.Clone(s.columns), func(column string) bool { return slices.Contains(s.trailing, column) })
	order := each(slices.Concat(leading, s.trailing), func(column string) int { return slices.Index(s.columns, column) })
	out := csv.NewWriter(w)
	for _, row := range slices.Concat([][]string{s.columns}, s.rows) {
		cells := make([]string, len(order))
		for place, column := range order {
			if column < len(row) {
				cells[place] = row[column]
			}
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func textField[T ~string](column string, text T) field {
	return field{column: column, value: words.NoFormula(string(text))}
}

func wholeField[T ~int | ~int64](column string, n T) field {
	return field{column: column, value: strconv.FormatInt(int64(n), 10)}
}

func timeField(column string, t *models.Time) field {
	return field{column: column, value: optional(t, models.Time.Milliseconds)}
}

func floatField(column string, f *float64) field {
	return field{column: column, value: optional(f, func(f float64) string { return strconv.FormatFloat(f, 'g', -1, 64) })}
}

func numberField(column string, n *json.Number) field {
	return field{column: column, value: optional(n, json.Number.String)}
}

// addNotes ends a sheet that has a "record" column with the findings and the assumptions.
func (s *sheet) addNotes(findings []models.Diagnostic, assumptions []string) {
	for _, d := range findings {
		s.add(findingFields(d)...)
	}
	for _, a := range assumptions {
		s.add(textField("record", "assumption"), textField("message", a))
	}
}

// addAccepted adds the warnings that the file accepts, each with some more fields.
func (s *sheet) addAccepted(accepted []sfrt.Accepted, more ...field) {
	for _, a := range accepted {
		own := []field{textField("record", "accepted"), textField("reason", a.Reason).last()}
		s.add(slices.Concat(findingFields(a.Diagnostic), own, more)...)
	}
}

func findingFields(d models.Diagnostic) []field {
	return []field{textField("record", "finding"), textField("name", d.Key), textField("severity", d.Severity),
		textField("rule", d.Rule), wholeField("line", d.Line), textField("message", d.Message)}
}

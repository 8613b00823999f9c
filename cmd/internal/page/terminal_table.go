package page

import (
	"bytes"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"

	"github.com/sfrt/sfrt/internal/words"
)

const (
	// gutter stands before each column.
	gutter = "  "
	// narrowest is how far a column of text is squeezed before the table is cut into several.
	narrowest = 16
	// widest is the most that a column of numbers may claim.
	widest = lineWidth / 3
	// longTable is the number of rows above which they are laid out one at a time.
	longTable = 100
)

var blanks = strings.Repeat(" ", lineWidth)

// span is how wide a column may be.
type span struct {
	least   int // that it makes do with
	natural int // at which no cell is wrapped
}

func (t *Table) spans() []span {
	spans := make([]span, len(t.Columns))
	for i, c := range t.Columns {
		longestCell := 0
		for _, row := range t.Rows {
			longestCell = max(longestCell, width(words.Visible(row[i])))
		}
		natural := max(longestCell, width(words.Visible(c.Title)))
		least := min(natural, narrowest)
		if c.Number {
			least = min(max(least, longestCell), widest)
		}
		spans[i] = span{least, natural}
	}
	return spans
}

// text cuts a table that is too wide into several, each of which repeats the key columns as far as they leave room.
func (t *Table) text(out *terminal) {
	t = t.used()
	spans := t.spans()
	var keys []int
	besideKeys := lineWidth
	for i := range min(1+t.MoreKeys, len(spans)) {
		if besideKeys-spans[i].least < 2*len(gutter)+widest {
			break
		}
		keys = append(keys, i)
		besideKeys -= len(gutter) + spans[i].least
	}
	if len(keys) == 0 {
		return
	}
	next := len(keys)
	for {
		columns := slices.Clone(keys)
		room := besideKeys
		for next < len(spans) && room >= len(gutter)+spans[next].least {
			columns = append(columns, next)
			room -= len(gutter) + spans[next].least
			next++
		}
		t.pick(columns).render(out, widen(spans, columns, room))
		if next == len(spans) {
			return
		}
		out.WriteByte('\n')
	}
}

// widen gives the columns their least widths, and then deals the spare room out to those that can use it.
func widen(spans []span, columns []int, room int) []int {
	widths := make([]int, len(columns))
	for i, column := range columns {
		widths[i] = spans[column].least
	}
	for grew := true; grew; {
		grew = false
		for i, column := range columns {
			if room > 0 && widths[i] < spans[column].natural {
				widths[i]++
				room--
				grew = true
			}
		}
	}
	return widths
}

func (t *Table) render(out *terminal, widths []int) {
	titles := make([]string, len(widths))
	rule := ""
	for i, c := range t.Columns {
		titles[i] = c.Title
		rule += gutter + strings.Repeat("-", widths[i])
	}
	if strings.Join(titles, "") != "" {
		t.renderRows(out, widths, [][]string{titles})
		out.line(rule, "")
	}
	if len(t.Rows) <= longTable {
		t.renderRows(out, widths, t.Rows)
		return
	}
	for i, row := range t.Rows {
		if !t.renderLine(out, widths, row) {
			t.renderRows(out, widths, t.Rows[i:i+1])
		}
	}
}

// renderLine writes a row whose cells all fit on one line, ten times as fast as tablewriter would. It reports
// false for any other, and then writes nothing.
func (t *Table) renderLine(out *terminal, widths []int, row []string) bool {
	line := out.AvailableBuffer()
	for i, cell := range row {
		cell = strings.TrimSpace(words.Visible(cell))
		spare := widths[i] - width(cell)
		if spare < 0 {
			return false
		}
		line = append(line, gutter...)
		if t.Columns[i].Number {
			line = append(line, blanks[:spare]...)
			spare = 0
		}
		line = append(line, cell...)
		line = append(line, blanks[:spare]...)
	}
	out.Write(bytes.TrimRight(line, " "))
	out.WriteByte('\n')
	return true
}

// renderRows uses the line 0.0 of tablewriter. Version 1 fills a large cache at every start of the program, and
// takes several times as long for a row.
func (t *Table) renderRows(out *terminal, widths []int, rows [][]string) {
	var text strings.Builder
	table := tablewriter.NewWriter(&text)
	table.SetAutoWrapText(false)
	table.SetBorder(false)
	table.SetNoWhiteSpace(true)
	table.SetTablePadding(gutter)
	alignments := make([]int, len(widths))
	for i, c := range t.Columns {
		table.SetColMinWidth(i, widths[i])
		alignments[i] = tablewriter.ALIGN_LEFT
		if c.Number {
			alignments[i] = tablewriter.ALIGN_RIGHT
		}
	}
	table.SetColumnAlignment(alignments)
	for _, row := range rows {
		table.Append(wrapRow(row, widths))
	}
	table.Render()
	for line := range strings.Lines(text.String()) {
		out.line(strings.TrimRight(gutter+line, " \n"), "")
	}
}

// wrapRow breaks each cell to its width. It gives all the same number of lines, since tablewriter would fill
// a shorter one with more spaces than a narrow column holds.
func wrapRow(row []string, widths []int) []string {
	cells := make([]string, len(row))
	heights := make([]int, len(row))
	for i, cell := range row {
		lines := wrap(strings.TrimSpace(words.Visible(cell)), widths[i])
		cells[i] = strings.Join(lines, "\n")
		heights[i] = len(lines)
	}
	height := slices.Max(heights)
	for i := range cells {
		cells[i] += strings.Repeat("\n", height-heights[i])
	}
	return cells
}

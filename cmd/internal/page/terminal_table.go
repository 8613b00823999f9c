package page

import (
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/sfrt/sfrt/internal/words"
)

const (
	// gutter stands before each column: tablewriter's padding on both sides. Any other padding
	// makes it cut right-aligned cells short.
	gutter = "  "
	// narrowest is how far a column of text is squeezed before the table is cut into several.
	narrowest = 16
	// widest is the most that a column of numbers may claim.
	widest = lineWidth / 3
	// batch is how many rows are laid out at a time, which bounds the memory of a long table.
	batch = 500
)

// text cuts a table that is too wide into several, each of which repeats the key columns as far as they leave room.
func (t *Table) text(out *terminal) {
	t = t.used()
	natural, least := make([]int, len(t.Columns)), make([]int, len(t.Columns))
	for i, c := range t.Columns {
		for _, row := range t.Rows {
			natural[i] = max(natural[i], width(words.Visible(row[i])))
		}
		title := width(words.Visible(c.Title))
		if least[i] = min(max(natural[i], title), narrowest); c.Number {
			least[i] = min(max(least[i], natural[i]), widest)
		}
		natural[i] = max(natural[i], title)
	}
	var keys []int
	rest := lineWidth
	for i := 0; i < min(1+t.MoreKeys, len(least)) && rest-least[i] >= 2*len(gutter)+widest; i++ {
		keys, rest = append(keys, i), rest-len(gutter)-least[i]
	}
	for next := len(keys); next > 0; {
		columns, room := slices.Clone(keys), rest
		for ; next < len(t.Columns) && room >= len(gutter)+least[next]; next++ {
			columns, room = append(columns, next), room-len(gutter)-least[next]
		}
		widths := make([]int, len(columns))
		for i, column := range columns {
			widths[i] = least[column]
		}
		for grew := true; grew; {
			grew = false
			for i, column := range columns {
				if room > 0 && widths[i] < natural[column] {
					widths[i], room, grew = widths[i]+1, room-1, true
				}
			}
		}
		if t.pick(columns).render(out, widths); next == len(t.Columns) {
			return
		}
		out.WriteByte('\n')
	}
}

func (t *Table) render(out *terminal, widths []int) {
	titles, rules := make([]string, len(widths)), make([]string, len(widths))
	align := make([]tw.Align, len(widths))
	for i, c := range t.Columns {
		if titles[i], rules[i], align[i] = c.Title, strings.Repeat("-", widths[i]), tw.AlignLeft; c.Number {
			align[i] = tw.AlignRight
		}
	}
	// The rule goes into every batch, so that all get the same widths, and is printed once.
	lay := func(rows [][]string) []string {
		var b strings.Builder
		table := tablewriter.NewTable(&b, tablewriter.WithEastAsian(tw.Off),
			tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{Borders: tw.BorderNone,
				Settings: tw.Settings{Separators: tw.SeparatorsNone, Lines: tw.LinesNone}})),
			tablewriter.WithRowAlignmentConfig(tw.CellAlignment{PerColumn: align}), tablewriter.WithRowAutoWrap(tw.WrapNone),
			tablewriter.WithRowAutoFormat(tw.Off))
		// Rows of strings and a strings.Builder leave nothing to fail.
		_ = table.Append(rules)
		for _, row := range rows {
			fitted := make([]string, len(row))
			for i, cell := range row {
				fitted[i] = strings.Join(wrap(words.Visible(cell), widths[i]), "\n")
			}
			_ = table.Append(fitted)
		}
		_ = table.Render()
		return strings.Split(strings.TrimSuffix(b.String(), "\n"), "\n")
	}
	write := func(lines []string) {
		for _, line := range lines {
			out.line(strings.TrimRight(" "+line, " "), "")
		}
	}
	if strings.Join(titles, "") != "" {
		head := lay([][]string{titles})
		write(append(head[1:], head[0]))
	}
	for rows := t.Rows; len(rows) > 0; rows = rows[min(batch, len(rows)):] {
		write(lay(rows[:min(batch, len(rows))])[1:])
	}
}

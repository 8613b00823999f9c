package page

import (
	"bufio"
	_ "embed"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
)

// Beyond these sizes the rest of a block is folded away, which keeps a large plant's page quick
// to open and short to print.
const (
	openRows  = 100
	openLines = 600
)

// On paper, a name up to the one size and a table up to the other are not broken.
const (
	unbrokenCell = 20
	unbrokenRows = 12
)

//go:embed page.css
var styles string

// WriteHTML shows the page as one file that needs no script and no network.
// A failed write shows when w is flushed.
func (p *Page) WriteHTML(w *bufio.Writer) {
	fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title>
<style>
%s</style>
</head>
<body>
%s
<div class="cover">
<h1>%[1]s</h1>
`, safe(p.Title), styles, patterns)
	const endOfCover = "</div>\n"
	sections := 0
	for _, b := range p.blocks {
		h, isHeading := b.(Heading)
		if !isHeading || h.Minor {
			b.html(w)
			continue
		}
		sections++
		if sections == 2 {
			w.WriteString(endOfCover)
			p.contents(w)
		}
		fmt.Fprintf(w, "<h2 id=\"s%d\">%[1]d. %s</h2>\n", sections, safe(h.Text))
	}
	if sections < 2 {
		w.WriteString(endOfCover)
	}
	w.WriteString("</body>\n</html>\n")
}

// contents follows the first section, which holds the answer and is printed on a sheet of its own.
func (p *Page) contents(w *bufio.Writer) {
	w.WriteString("<nav>")
	sections := 0
	for _, b := range p.blocks {
		if h, ok := b.(Heading); ok && !h.Minor {
			sections++
			fmt.Fprintf(w, `<a href="#s%d">%[1]d. %s</a> `, sections, safe(h.Text))
		}
	}
	w.WriteString("</nav>\n")
}

func safe(text string) string { return html.EscapeString(words.Visible(text)) }

func (tone Tone) class() string {
	return [...]string{"", ` class="good"`, ` class="doubt"`, ` class="bad"`}[tone]
}

func (h Heading) html(w *bufio.Writer) {
	fmt.Fprintf(w, "<h3%s>%s</h3>\n", h.Tone.class(), safe(h.Text))
}

func (p Paragraph) html(w *bufio.Writer) {
	fmt.Fprintf(w, "<p%s>%s</p>\n", p.Tone.class(), safe(p.Text))
}

// Together is blocks that are printed on one sheet.
type Together struct {
	onlyHTML
	Blocks []Block
}

func (t Together) html(w *bufio.Writer) {
	w.WriteString("<div class=\"whole\">\n")
	for _, b := range t.Blocks {
		b.html(w)
	}
	w.WriteString("</div>\n")
}

// fold writes the first items, and any others behind a summary that says how many they are.
func fold[T any](w *bufio.Writer, items []T, open int, noun string, write func(first int, items []T)) {
	write(0, items[:min(open, len(items))])
	if len(items) > open {
		fmt.Fprintf(w, "<details><summary>%s: open this to see or print them</summary>\n",
			words.Count(len(items)-open, "more "+noun))
		write(open, items[open:])
		w.WriteString("</details>\n")
	}
}

func (l List) html(w *bufio.Writer) {
	fold(w, l, openRows, "item", func(_ int, items []Paragraph) {
		w.WriteString("<ul>\n")
		for _, item := range items {
			fmt.Fprintf(w, "<li%s>%s</li>\n", item.Tone.class(), safe(item.Text))
		}
		w.WriteString("</ul>\n")
	})
}

func (l Lines) html(w *bufio.Writer) { List(l).html(w) }

func (c Code) html(w *bufio.Writer) {
	fold(w, c, openLines, "line", func(first int, lines []string) {
		w.WriteString("<pre>")
		for i, line := range lines {
			fmt.Fprintf(w, "%*d  %s\n", len(fmt.Sprint(len(c))), first+i+1, safe(strings.ReplaceAll(line, "\t", "    ")))
		}
		w.WriteString("</pre>\n")
	})
}

func (t *Table) html(w *bufio.Writer) {
	t = t.used()
	if len(t.Columns) == 0 {
		return
	}
	cell := func(tag string, column int, text string) {
		w.WriteString("<" + tag)
		if t.Columns[column].Number {
			w.WriteString(` class="n"`)
		} else if len(text) <= unbrokenCell && !strings.Contains(text, " ") {
			w.WriteString(` class="w"`)
		}
		w.WriteString(">" + safe(text) + "</" + tag + ">")
	}
	fold(w, t.Rows, openRows, "row", func(_ int, rows [][]string) {
		if len(rows) <= unbrokenRows {
			w.WriteString("<table class=\"whole\">\n")
		} else {
			w.WriteString("<table>\n")
		}
		if slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Title != "" }) {
			w.WriteString("<thead><tr>")
			for i, c := range t.Columns {
				cell("th", i, c.Title)
			}
			w.WriteString("</tr></thead>\n")
		}
		for _, row := range rows {
			w.WriteString("<tr>")
			for i, text := range row {
				cell("td", i, text)
			}
			w.WriteString("</tr>\n")
		}
		w.WriteString("</table>\n")
	})
}

// Package page is a document of headings, tables and charts, and its rendering for a terminal, as
// Markdown and as HTML. It knows nothing of what it shows. All text is escaped here, so a view
// cannot let a user's name turn into markup.
package page

import (
	"bufio"
	"fmt"
)

// Page is a list of blocks.
type Page struct {
	Title  string
	blocks []Block
}

// Block is one part of a page, which can show itself in each medium.
type Block interface {
	text(*terminal)
	markdown(*bufio.Writer)
	html(*bufio.Writer)
}

// Tone colours text. It never carries a meaning that the words do not.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Good
	Doubt
	Bad
)

// Add appends blocks.
func (p *Page) Add(blocks ...Block) { p.blocks = append(p.blocks, blocks...) }

// Section starts a part of the page.
func (p *Page) Section(title string) { p.Add(Heading{Text: title}) }

// Textf adds a paragraph.
func (p *Page) Textf(format string, args ...any) {
	p.Add(Paragraph{Text: fmt.Sprintf(format, args...)})
}

// Heading starts a section or, if it is Minor, a part of one.
type Heading struct {
	Text  string
	Tone  Tone
	Minor bool
}

// Paragraph is running text.
type Paragraph struct {
	Text string
	Tone Tone
}

// List is short paragraphs, each with a bullet.
type List []Paragraph

// Bullets is a list in the plain tone.
func Bullets(items []string) List {
	list := make(List, len(items))
	for i, item := range items {
		list[i].Text = item
	}
	return list
}

// Lines is a list that a terminal shows with no bullets and no wrapping, for programs to read.
type Lines []Paragraph

// Code is lines that are shown as they are.
type Code []string

// Table has a cell in each row for each column.
type Table struct {
	Columns []Column
	Rows    [][]string
	// MoreKeys is how many columns after the first are needed to tell one row from another.
	MoreKeys int
}

// Column heads a table's column.
type Column struct {
	Title string
	// Number aligns the cells to the right, and never wraps them.
	Number bool
}

// NewTable makes a column for each title. A title that starts with ">" is that of a number.
func NewTable(titles ...string) *Table {
	t := &Table{}
	for _, title := range titles {
		if title != "" && title[0] == '>' {
			t.Columns = append(t.Columns, Column{title[1:], true})
		} else {
			t.Columns = append(t.Columns, Column{Title: title})
		}
	}
	return t
}

// Row adds a row.
func (t *Table) Row(cells ...string) { t.Rows = append(t.Rows, cells) }

// used is the table without the columns whose cells are all empty.
func (t *Table) used() *Table {
	var keep []int
	for column := range t.Columns {
		for _, row := range t.Rows {
			if row[column] != "" {
				keep = append(keep, column)
				break
			}
		}
	}
	return t.pick(keep)
}

func (t *Table) pick(columns []int) *Table {
	if len(columns) == len(t.Columns) {
		return t
	}
	part := &Table{Rows: make([][]string, len(t.Rows)), MoreKeys: t.MoreKeys}
	for _, column := range columns {
		part.Columns = append(part.Columns, t.Columns[column])
	}
	for i, row := range t.Rows {
		part.Rows[i] = make([]string, len(columns))
		for j, column := range columns {
			part.Rows[i][j] = row[column]
		}
	}
	return part
}

package page

import (
	"bufio"
	"fmt"
)

// Fact is a value under its label.
type Fact struct {
	Label, Text string
}

// TitleBlock is the facts at the head of a document. One with no text is left blank, to be filled in by pen.
type TitleBlock struct {
	onlyHTML
	Facts []Fact
}

func (t TitleBlock) html(w *bufio.Writer) {
	w.WriteString("<dl>\n")
	for _, f := range t.Facts {
		fmt.Fprintf(w, "<div><dt>%s</dt><dd>%s</dd></div>\n", safe(f.Label), safe(f.Text))
	}
	w.WriteString("</dl>\n")
}

// Signatures is a line to sign on for each role.
type Signatures struct {
	onlyHTML
	Roles []string
}

func (s Signatures) html(w *bufio.Writer) {
	w.WriteString("<div class=\"signatures\">\n")
	for _, role := range s.Roles {
		fmt.Fprintf(w, "<div>%s: name, date, signature</div>\n", safe(role))
	}
	w.WriteString("</div>\n")
}

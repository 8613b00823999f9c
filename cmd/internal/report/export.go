package report

import (
	"bufio"
	"fmt"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/sfrt"
)

// Export shows what an export wrote and what it leaves to the user, or else why the description fails.
type Export struct {
	*sfrt.Result
	Written, Routes, LeftToDo []string
}

// WriteExport shows an export. The files are its result, so it has no other format than text.
func (o Output) WriteExport(v Export) error {
	p := &page.Page{Title: v.Description.Name}
	if v.Written != nil {
		p.Section(fmt.Sprintf("Written: verdict %s", Overall(v.Result)))
		p.Add(page.Bullets(v.Written))
		p.Section("Routes, and their worst delays")
		p.Add(page.Bullets(v.Routes))
		p.Section("Left to you")
		p.Add(page.Bullets(v.LeftToDo))
	}
	addNotes(p, v.Result, v.Findings, v.Assumptions)
	return o.buffered(func(w *bufio.Writer) error {
		o.writePage(w, p)
		return nil
	})
}

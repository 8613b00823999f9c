package report

import (
	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/sfrt"
)

func addFormulas(p *page.Page, list []sfrt.Explanation) {
	p.Textf("Times are in ms. Numbered sources are the equations and tables of Pimentel, " +
		`"Estimating the Safety Function Response Time for Wireless Control Systems" (2015).`)
	t := page.NewTable("Of", "Figure", "Calculation")
	for i, x := range list {
		name := x.Of
		if i > 0 && list[i-1].Of == name {
			name = ""
		}
		t.Row(name, x.Figure, x.String())
	}
	p.Add(t)
}

package report

import (
	"cmp"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// sourceOf is "" for an entity that gives no source.
func sourceOf(e *sfrt.Entity) string {
	if e.Link != nil {
		return e.Link.Source()
	}
	return e.Device.Source()
}

// addSources lists the sources of all but devices and links, which have theirs in the table of entities.
func addSources(p *page.Page, d *models.Description) {
	if len(d.Sources) == 0 {
		return
	}
	isEntity := map[models.Place]bool{}
	for _, device := range d.Devices {
		isEntity[device.Place] = true
	}
	for _, l := range d.Links {
		isEntity[l.Place] = true
	}
	t := page.NewTable("Numbers of", "Source")
	for _, place := range d.Sources {
		if !isEntity[place] {
			t.Row(cmp.Or(place.Key(""), "the whole file"), place.Source())
		}
	}
	if len(t.Rows) > 0 {
		p.Section("Sources")
		p.Add(t)
	}
}

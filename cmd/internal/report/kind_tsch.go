package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/tsch"
)

type tschView struct {
	answer *schedule.Answer
	*tsch.Table
}

type tschJSON struct {
	Slots   int        `json:"slots"`
	Planned bool       `json:"planned"`
	Cells   []cellJSON `json:"cells"`
}

type cellJSON struct {
	Slot    int    `json:"slot"`
	Channel int    `json:"channel"`
	Link    string `json:"link"`
	Hop     int    `json:"hop"`
}

func (v tschView) extend(j *networkJSON) {
	j.tschJSON = &tschJSON{v.Slots, v.Planned, each(v.Cells, func(c models.Cell) cellJSON { return cellJSON{c.Slot, c.Channel, c.Flow.Name, c.Hop} })}
}

func (v tschView) inOrder() []models.Cell {
	return slices.SortedStableFunc(slices.Values(v.Cells), func(a, b models.Cell) int {
		return cmp.Or(cmp.Compare(a.Slot, b.Slot), cmp.Compare(a.Channel, b.Channel))
	})
}

func (v tschView) addRows(add func(...field)) {
	for _, c := range v.inOrder() {
		add(hopFields(c.Flow.Name, c.Flow.Route[c.Hop-1], c.Flow.Route[c.Hop], wholeField("hop", c.Hop), wholeField("slot", c.Slot), wholeField("channel", c.Channel))...)
	}
}

// channels lists the channel offsets that have a cell, or else the first.
func (v tschView) channels() []int {
	used := slices.Compact(slices.Sorted(slices.Values(each(v.Cells, func(c models.Cell) int { return c.Channel }))))
	if len(used) == 0 {
		return []int{0}
	}
	return used
}

// withHop adds the hop to a flow's name or number, if it has several.
func withHop(name string, c models.Cell) string {
	if c.Flow.Hops() == 1 {
		return name
	}
	return fmt.Sprintf("%s/%d", name, c.Hop)
}

func describeCell(c models.Cell) string {
	return withHop(c.Flow.Name, c) + ": " + arrows(c.Flow.Route[c.Hop-1:c.Hop+1])
}

func (v tschView) addTable(p *page.Page, drawn bool) {
	origin := "The cells are the file's."
	switch {
	case v.Proof:
		origin = "The file has no cells: these show that a table exists, and no figure rests on them."
	case v.Planned:
		origin = `The cells are planned; "sfrt schedule" with -o writes them into the file.`
	case len(v.Cells) == 0:
		origin = "There is no table."
	}
	if slices.ContainsFunc(v.Cells, func(c models.Cell) bool { return c.Hop > 1 }) {
		origin += " NAME/2 is a flow's second hop."
	}
	p.Textf("%s of %s make a slotframe of %s. %s", words.Count(v.Slots, "slot"), v.SlotLength, v.SlotLength.Times(v.Slots), origin)
	if len(v.Cells) > 0 && drawn {
		p.Add(v.drawing())
	} else if len(v.Cells) > 0 {
		p.Add(v.grid())
	}
}

// grid has a row for each slot, so that a long slotframe stays narrow, and one for each run of idle ones.
func (v tschView) grid() *page.Table {
	channels := v.channels()
	t := page.NewTable(append([]string{">Slot"}, each(channels, func(c int) string { return fmt.Sprint("Channel ", c) })...)...)
	cells := v.inOrder()
	idle := func(slot int) string {
		if _, reserved := slices.BinarySearch(v.Reserved, slot); reserved {
			return "(reserved)"
		}
		return "(free)"
	}
	for slot := 0; slot < v.Slots; slot++ {
		row := make([]string, 1+len(channels))
		row[0] = fmt.Sprint(slot)
		next := v.Slots
		if len(cells) > 0 {
			next = cells[0].Slot
		}
		if first := slot; slot < next {
			for row[1] = idle(slot); slot+1 < next && idle(slot+1) == row[1]; slot++ {
				row[0] = fmt.Sprint(first, "-", slot+1)
			}
		}
		for ; len(cells) > 0 && cells[0].Slot == slot; cells = cells[1:] {
			text := withHop(cells[0].Flow.Name, cells[0])
			if len(channels) <= 2 {
				text = describeCell(cells[0])
			}
			column, _ := slices.BinarySearch(channels, cells[0].Channel)
			if row[column+1] != "" {
				text = row[column+1] + " AND " + text
			}
			row[column+1] = text
		}
		t.Row(row...)
	}
	return t
}

func (v tschView) drawing() *page.Grid {
	const mostSlots = 210
	channels := v.channels()
	g := &page.Grid{Corner: "slot", Columns: min(v.Slots, mostSlots), Rows: each(channels, func(c int) string { return fmt.Sprint("channel ", c) }),
		Caption: "The slotframe (dotted: reserved).", Key: numberKey}
	if v.Slots > mostSlots {
		g.Caption += fmt.Sprintf(` Only the first %d slots are drawn; "sfrt schedule" lists all.`, mostSlots)
	}
	for _, slot := range v.Reserved {
		for row := 0; row < len(channels) && slot < g.Columns; row++ {
			g.Boxes = append(g.Boxes, page.Box{Row: row, Column: slot, Span: 1, Fill: page.Dotted, Tip: "reserved"})
		}
	}
	cells, clash := v.inOrder(), ""
	for i, c := range cells {
		row, _ := slices.BinarySearch(channels, c.Channel)
		box := page.Box{Row: row, Column: c.Slot, Span: 1, Text: withHop(c.Flow.Name, c), Short: withHop(fmt.Sprint(c.Flow.Index+1), c), Tip: describeCell(c)}
		if i > 0 && cells[i-1].Slot == c.Slot && cells[i-1].Channel == c.Channel {
			box.Fill, clash = page.Hatched, " Where it is hatched, two cells are in one place."
		}
		if c.Slot < g.Columns {
			g.Boxes = append(g.Boxes, box)
		}
	}
	g.Caption += clash
	return g
}

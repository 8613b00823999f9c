// Package celltable reads TSCH cells from a CSV table, and gives each row to the hop that it serves.
package celltable

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/models"
)

const maxErrors = 1000

// Cells are the rows of one network.
type Cells struct {
	Network string
	// Setting puts them in place of the network's own cells.
	Setting models.Setting
}

// Read reads a table for a description, whose own cells play no part. It lists the networks that have
// rows, in the description's order. Where the table is invalid, the error is a [*models.InputError].
func Read(name string, table io.Reader, d *models.Description) ([]Cells, error) {
	var errs errorList
	rows := readRows(table, &errs)
	plant := newPlant(d, &errs)
	cells := map[*models.Network][]models.Cell{}
	for _, r := range rows {
		if plant.isOfOtherKind(r) {
			continue
		}
		cell, valid := plant.cellOf(r)
		if valid {
			n := cell.Flow.Network
			cells[n] = append(cells[n], cell)
		}
	}
	if len(cells) == 0 && len(errs) == 0 {
		errs.add(1, rule.MissingKey, "the table has no row for a TSCH network")
	}
	if len(errs) > 0 {
		return nil, &models.InputError{File: name, Diagnostics: errs.byLine()}
	}
	var found []Cells
	for _, n := range d.Networks {
		if cells[n] != nil {
			found = append(found, Cells{Network: n.Name, Setting: asSetting(n, cells[n])})
		}
	}
	return found, nil
}

func asSetting(n *models.Network, cells []models.Cell) models.Setting {
	quote := func(name string) string { return tomltree.Quote(name, unicode.IsPrint) }
	items := make([]string, len(cells))
	for i, c := range cells {
		owner := fmt.Sprintf("link=%s,hop=%d", quote(c.Flow.Name), c.Hop)
		if c.ByNodes {
			owner = fmt.Sprintf("from=%s,to=%s", quote(c.Sender()), quote(c.Receiver()))
		}
		items[i] = fmt.Sprintf("{slot=%d,channel=%d,%s}", c.Slot, c.Channel, owner)
	}
	return models.Setting{Key: n.Key("cells"), Value: "[" + strings.Join(items, ",") + "]"}
}

// errorList gathers all that is wrong with a table.
type errorList []models.Diagnostic

func (l *errorList) add(line int, broken rule.Name, format string, args ...any) {
	d := models.Diagnostic{Severity: models.Error, Rule: broken, Line: line, Message: fmt.Sprintf(format, args...)}
	if len(*l) == maxErrors {
		d.Rule = rule.Limit
		d.Message = fmt.Sprintf("there are more than %d errors; the rest are not shown", maxErrors)
	}
	if len(*l) <= maxErrors {
		*l = append(*l, d)
	}
}

func (l errorList) byLine() []models.Diagnostic {
	slices.SortStableFunc(l, func(a, b models.Diagnostic) int { return a.Line - b.Line })
	return l
}

// Package sweep analyses one description under many settings: [Run] tries every combination of
// given values, and [Tune] finds the values of a key that pass.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/internal/parallel"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

const maxRows = 1_000_000

var errTooMany = errors.New("there are more than 1,000,000 combinations; vary fewer keys, or take larger steps")

// Row is one combination. It has a Result, or an Invalid that says why it has none.
type Row struct {
	Values  []string // one for each axis
	Result  *sfrt.Result
	Invalid *models.InputError
}

// Size is the number of combinations. It is an error where there are too many, or a key comes twice.
func Size(axes []Axis) (int, error) {
	size := 1
	for i, a := range axes {
		if slices.ContainsFunc(axes[:i], func(b Axis) bool { return b.Key == a.Key }) {
			return 0, fmt.Errorf("%s is varied twice; list all its values at once", words.Quote(a.Key))
		}
		if size *= len(a.Values); size > maxRows {
			return 0, errTooMany
		}
	}
	return size, nil
}

// Run analyses every combination on all cores, and hands the rows to use in order, the last axis
// varying fastest. The settings hold for all of them. A fault that no value could mend, in the file
// or in a key, is an error, and no row is handed on.
func Run(ctx context.Context, doc *models.Document, settings []models.Setting, axes []Axis, use func(Row) error) error {
	size, err := Size(axes)
	if err != nil {
		return err
	}
	s := sweep{doc, settings, axes}
	if err := s.check(ctx, size); err != nil {
		return err
	}
	return parallel.Ordered(ctx, size, s.row, use)
}

type sweep struct {
	doc      *models.Document
	settings []models.Setting
	axes     []Axis
}

func (s sweep) describe(row int) ([]string, *models.Description, error) {
	values := make([]string, len(s.axes))
	settings := slices.Grow(slices.Clone(s.settings), len(s.axes))
	for i, a := range slices.Backward(s.axes) {
		values[i] = a.Values[row%len(a.Values)]
		row /= len(a.Values)
	}
	for i, a := range s.axes {
		settings = append(settings, models.Setting{Key: a.Key, Value: values[i]})
	}
	d, err := s.doc.Describe(settings...)
	return values, d, err
}

func (s sweep) row(i int) Row {
	values, d, err := s.describe(i)
	row := Row{Values: values}
	if err == nil {
		row.Result, err = sfrt.Analyze(d)
	}
	row.Invalid, _ = errors.AsType[*models.InputError](err)
	return row
}

// check looks for one valid combination. Without one, the fault is the file's or a key's if the
// file is invalid by itself or a key has no place in it; else each value has a row that says why.
func (s sweep) check(ctx context.Context, size int) error {
	_, _, first := s.describe(0)
	invalid, ok := errors.AsType[*models.InputError](first)
	if !ok {
		return first
	}
	_, own := s.doc.Describe(s.settings...)
	misnamed := slices.ContainsFunc(invalid.Diagnostics, func(d models.Diagnostic) bool {
		return d.Rule == rule.UnknownKey || d.Rule == rule.MisplacedKey || d.Rule == rule.Syntax
	})
	if own == nil && !misnamed {
		return nil
	}
	for i := 1; i < min(size, 10_000) && ctx.Err() == nil; i++ {
		if _, _, err := s.describe(i); err == nil {
			return nil
		}
	}
	return first
}

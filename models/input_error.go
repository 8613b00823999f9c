package models

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
)

// InputError is everything that is wrong with a description.
type InputError struct {
	File        string
	Diagnostics []Diagnostic // by place; a warning about the encoding may follow the errors
	doc         *Document
	settings    []Setting
}

// Invalid is the error for a description in which a later stage has found invalid input.
func (d *Description) Invalid(diagnostics ...Diagnostic) error {
	if d == nil || d.Document == nil {
		return &InputError{Diagnostics: diagnostics}
	}
	return d.Document.invalid(d.Settings, diagnostics)
}

func (doc *Document) invalid(settings []Setting, diagnostics []Diagnostic) *InputError {
	slices.SortStableFunc(diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.setting, b.setting), cmp.Compare(a.at, b.at))
	})
	if doubt := doc.encodingDoubt(); doubt != nil {
		diagnostics = append(slices.Clip(diagnostics), *doubt)
	}
	return &InputError{File: doc.name, Diagnostics: diagnostics, doc: doc, settings: settings}
}

// Error gives each diagnostic as FILE:LINE:COL: error: MESSAGE [rule], and then its source line.
// One about a setting reads FILE: setting KEY=VALUE: error: MESSAGE [rule].
func (e *InputError) Error() string { return e.Text("setting") }

// Text is [InputError.Error] with another word for "setting": the one that a program's users know them by.
func (e *InputError) Text(setting string) string {
	var b strings.Builder
	file := words.Visible(e.File)
	for _, d := range e.Diagnostics {
		what := fmt.Sprintf("%s: %s [%s]", d.Severity, words.Visible(d.Message), d.Rule)
		switch {
		case d.setting > 0 && int(d.setting) <= len(e.settings):
			fmt.Fprintf(&b, "%s: %s %s: %s\n", file, setting, words.Visible(e.settings[d.setting-1].String()), what)
		case e.doc == nil || e.doc.lineStarts == nil || d.at > len(e.doc.text):
			fmt.Fprintf(&b, "%s:%d: %s\n", file, d.Line, what)
		default:
			column, excerpt := e.doc.excerpt(d.at)
			fmt.Fprintf(&b, "%s:%d:%d: %s\n%s", file, d.Line, column, what, excerpt)
		}
	}
	return strings.TrimSuffix(b.String(), "\n")
}

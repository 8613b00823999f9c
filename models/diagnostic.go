package models

import (
	"cmp"
	"fmt"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
)

// Severity says whether a diagnostic fails a check.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Rule is the lasting name of what a diagnostic is about, such as "response-too-slow".
type Rule = rule.Name

// Diagnostic is an error or a warning about one place in a description.
type Diagnostic struct {
	Severity Severity
	Rule     Rule
	Key      string // such as "input.curtain.wait"
	Line     int    // from 1
	Message  string
	at       int    // the byte offset
	setting  int32  // from 1, where a setting is at fault and not the file
	taker    *taker // nil unless it is about a thing that takes a type
	inType   bool   // its line is in a type
}

// Place is where a thing stands in its file.
type Place struct {
	doc  *Document
	node *tomltree.Node
	key  string
	// taker is set for a thing that takes a type, and for the tables in it. Its node has the type's keys too.
	taker *taker
}

// Key is the dotted key of the thing, or, with a field, of that field of it.
func (p Place) Key(field string) string {
	if field == "" || p.key == "" {
		return p.key + field
	}
	return p.key + "." + field
}

// Has reports whether the description gives a field of the thing, so that it is no default.
func (p Place) Has(field string) bool { return p.node.Child(field) != nil }

// Before reports whether the thing stands earlier in the file than another.
func (p Place) Before(other Place) bool { return p.offset() < other.offset() }

// offset is 0 for a thing that the file does not spell out.
func (p Place) offset() int32 {
	if p.node == nil {
		return 0
	}
	return p.node.KeyAt
}

// Errorf is an error at a field of the thing, or at the thing where the field is "" or not written.
// For a field that the thing takes from its type, the line is the type's, and the message names both.
func (p Place) Errorf(field string, broken Rule, format string, args ...any) Diagnostic {
	n := cmp.Or(p.node.Child(field), p.node, &tomltree.Node{})
	return p.diagnose(field, n, n.KeyAt, broken, fmt.Sprintf(format, args...))
}

// Warnf is like [Place.Errorf] for a warning.
func (p Place) Warnf(field string, broken Rule, format string, args ...any) Diagnostic {
	d := p.Errorf(field, broken, format, args...)
	d.Severity = Warning
	return d
}

func (p Place) diagnose(field string, n *tomltree.Node, at int32, broken Rule, message string) Diagnostic {
	if n.Inherited && p.taker != nil {
		message += p.taker.inheritance()
	}
	return Diagnostic{
		Severity: Error, Rule: broken, Key: p.Key(field), Line: p.doc.line(int(at)), Message: message,
		at: int(at), setting: n.Setting, taker: p.taker, inType: n.Inherited,
	}
}

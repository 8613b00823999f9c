package models

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/textfile"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

const maxFileSize = 32 << 20

// Document is a parsed file. It does not change, and may be used from several goroutines.
type Document struct {
	name       string
	data       []byte
	text       string
	encoding   textfile.Encoding
	lineStarts []int
	root       *tomltree.Node
	// garbled is set where the text seems to be in another encoding than it was read in.
	garbled *Diagnostic
	// dropCells makes Describe pass over every table of cells.
	dropCells bool
}

// Load reads the description in a file, with the settings applied.
// Where the file is invalid, the error is an [*InputError].
func Load(path string, settings ...Setting) (*Description, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer file.Close()
	doc, err := Read(path, file)
	if err != nil {
		return nil, err
	}
	return doc.Describe(settings...)
}

func unreadable(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}

// Read parses a file. Its name is used in messages and as the default title.
// Where it is not TOML, the error is an [*InputError].
func Read(name string, r io.Reader) (*Document, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if err != nil {
		return nil, unreadable(name, err)
	}
	doc := &Document{name: name, data: data, lineStarts: []int{0}}
	if problems := doc.parse(); problems != nil {
		return nil, doc.invalid(nil, problems)
	}
	return doc, nil
}

func (doc *Document) parse() []Diagnostic {
	whole := Place{doc: doc}
	if len(doc.data) > maxFileSize {
		return []Diagnostic{whole.Errorf("", rule.Limit, "the file is larger than the limit of 32 MiB")}
	}
	var err error
	doc.text, doc.encoding, err = textfile.Decode(doc.data)
	if err != nil {
		return []Diagnostic{whole.Errorf("", rule.Encoding, "%v", err)}
	}
	text := withoutBareCR(doc.text)
	doc.lineStarts = lineStarts(text)
	doc.garbled = doc.findGarbled()

	var problems []tomltree.Problem
	doc.root, problems = tomltree.Parse(text)
	var diagnostics []Diagnostic
	for _, p := range problems {
		broken := rule.Syntax
		if p.TooDeep {
			broken = rule.Limit
		}
		diagnostics = append(diagnostics, whole.diagnose("", &tomltree.Node{}, int32(p.At), broken, p.Message))
	}
	return diagnostics
}

func lineStarts(text string) []int {
	starts := make([]int, 1, strings.Count(text, "\n")+1)
	for at := range len(text) {
		if text[at] == '\n' {
			starts = append(starts, at+1)
		}
	}
	return starts
}

// withoutBareCR turns each CR that ends a line on its own into LF. Offsets stay as they are.
func withoutBareCR(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	data := []byte(text)
	for i, c := range data {
		if c == '\r' && (i+1 == len(data) || data[i+1] != '\n') {
			data[i] = '\n'
		}
	}
	return string(data)
}

// Name is the file's name, as it was given.
func (doc *Document) Name() string { return doc.name }

// Bytes is the file as it was read.
func (doc *Document) Bytes() []byte { return bytes.Clone(doc.data) }

// Text is the file's content, decoded.
func (doc *Document) Text() string { return doc.text }

// line is the line of an offset, from 1. It is 0 where there is no file.
func (doc *Document) line(at int) int {
	if doc == nil {
		return 0
	}
	return sort.SearchInts(doc.lineStarts, at+1)
}

// excerpt gives the column of an offset, and its source line with a mark under it.
func (doc *Document) excerpt(at int) (column int, lines string) {
	const reach = 70
	line := doc.line(at)
	before := doc.text[doc.lineStarts[line-1]:at]
	after := doc.text[at:]
	column = utf8.RuneCountInString(before) + 1
	after = after[:min(len(after), 2*reach)]
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	if len(before) > reach {
		before = "…" + before[len(before)-reach:]
	}
	if len(after) > reach {
		after = after[:reach] + "…"
	}
	if before+after == "" {
		return column, ""
	}
	show := func(s string) string {
		return words.Visible(strings.ReplaceAll(strings.ToValidUTF8(s, ""), "\t", " "))
	}
	before = show(before)
	return column, fmt.Sprintf("%5d | %s%s\n      | %*s^\n", line, before, show(after), utf8.RuneCountInString(before), "")
}

package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sfrt/sfrt/internal/textfile"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/clock"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// header is a log's layout. Its columns count from 0; time is -1 where there is none.
type header struct {
	separator rune
	names     []string
	seq, time int
	by        []int
	// skipped is the lines above the first row, and titles those of them that are no header and not blank.
	skipped, titles int
	// tight says that the head of the log has no space before a quote, which lets rows be read faster.
	tight bool
}

func (h *header) reader(text io.Reader) *csv.Reader {
	rows := csv.NewReader(text)
	rows.Comma, rows.FieldsPerRecord, rows.ReuseRecord = h.separator, -1, true
	rows.TrimLeadingSpace = h.separator != '\t' && !h.tight
	return rows
}

// cells splits one line, and drops the empty cells at its end.
func (h *header) cells(line string) []string {
	cells, _ := h.reader(strings.NewReader(line)).Read()
	for i := range cells {
		cells[i] = strings.TrimSpace(textfile.Field(cells[i]))
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// asHeader reads a line with the separator that cuts it most.
func asHeader(line string) *header {
	best := &header{separator: ','}
	for _, separator := range "\t;,|" {
		h := &header{separator: separator}
		if h.names = h.cells(line); len(h.names) > len(best.names) || len(h.names) == 1 && len(best.names) == 1 && len(h.names[0]) < len(best.names[0]) {
			best = h
		}
	}
	return best
}

// findHeader finds the header, and leaves the text at the first row. The header is the last line
// that names a counter above the first line with a number in that column.
func findHeader(text *bufio.Reader, o source.Request) (*header, error) {
	head, err := source.Head(text)
	if err != nil {
		return nil, err
	}
	lines := strings.SplitAfter(string(head), "\n")
	var found, widest *header
	titles := 0
	for i, line := range lines {
		h := asHeader(line)
		if strings.TrimFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|"`, r) }) == "" {
			continue
		}
		if found != nil && found.startsRows(line, o.Seq) {
			break
		}
		h.skipped, h.titles, titles = i+1, titles, titles+1
		if h.titles == 0 && h.numbered(o.Seq) {
			found = h
			break
		}
		if widest == nil || len(h.names) > len(widest.names) {
			widest = h
		}
		if len(h.counters(o.Seq)) > 0 && (found == nil || len(h.names) >= len(found.names)) && (len(h.names) > 1 || h.titles == 0 || o.Seq != "" || counterName.MatchString(h.names[0])) {
			found = h
		}
	}
	if widest == nil && found == nil {
		return nil, errors.New("the log is empty")
	}
	if found == nil || widest != nil && len(found.names) == 1 && len(widest.names) > 1 && !found.startsRows(strings.Join(lines[found.skipped:], ""), o.Seq) {
		found = widest
	}
	found.tight = !bytes.Contains(head, []byte(` "`)) && !bytes.Contains(head, []byte("\t\""))
	if _, err := text.Discard(len(strings.Join(lines[:found.skipped], ""))); err != nil {
		return nil, err
	}
	return found, found.choose(o)
}

// startsRows reports whether a line has a counter where this header names one.
func (h *header) startsRows(line, seq string) bool {
	cells := h.cells(line)
	return slices.ContainsFunc(h.counters(seq), func(column int) bool {
		if column >= len(cells) {
			return false
		}
		_, ok := parseCounter(cells[column])
		return ok
	})
}

// numbered takes a first line as a row, and names the columns 1, 2 and so on, if it is all numbers
// or has one in the column that the counter is given as.
func (h *header) numbered(seq string) bool {
	cells := h.names
	if column, err := strconv.Atoi(seq); err == nil && column >= 1 && column <= len(cells) {
		cells = cells[column-1 : column]
	}
	if len(cells) == 0 || slices.ContainsFunc(cells, func(cell string) bool { _, ok := clock.ParseNumber(cell); return !ok }) {
		return false
	}
	for i := range h.names {
		h.names[i] = strconv.Itoa(i + 1)
	}
	h.skipped--
	return true
}

var counterName = regexp.MustCompile(`(?i)^((packet|pkt|frame|msg|message|tx|app|mac)[ _.-]?)?(seq(uence)?|counter|sqn|[dp]?sn|f?cnt)([ _.-]?(n|no|nr|num|number|id|counter|#))?\.?$|^(packet|pkt|frame)[ _.-]?(no|nr|num|number|id|count)$`)

// counters lists the columns that have the given name or, with none given, look like a counter.
func (h *header) counters(name string) (columns []int) {
	for i, column := range h.names {
		if name != "" && strings.EqualFold(column, strings.TrimSpace(name)) || name == "" && (counterName.MatchString(column) || len(h.names) == 1) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (h *header) choose(o source.Request) (err error) {
	if guesses := h.counters(""); o.Seq == "" && len(guesses) != 1 {
		return fmt.Errorf("it is not plain which column is the counter; name it with %s. The columns are %s",
			o.Spell("Seq"), words.And(words.Quoted(h.names)))
	} else if o.Seq == "" {
		h.seq = guesses[0]
	} else if h.seq, err = h.column(o.Seq); err != nil {
		return err
	}
	if h.time = -1; o.Time != "" {
		if h.time, err = h.column(o.Time); err != nil {
			return err
		}
	}
	for _, name := range o.By {
		column, err := h.column(name)
		if err != nil {
			return err
		}
		if column == h.seq {
			return fmt.Errorf("%s is the counter, so it cannot also split the series", words.Quote(name))
		}
		h.by = append(h.by, column)
	}
	return nil
}

func (h *header) column(name string) (int, error) {
	switch columns := h.counters(name); {
	case name == "" || len(columns) == 0:
		return 0, fmt.Errorf("there is no column %s%s", words.Quote(name), words.Offer(name, h.names))
	case len(columns) > 1:
		return 0, fmt.Errorf("%d columns are named %s; rename all but one", len(columns), words.Quote(name))
	default:
		return columns[0], nil
	}
}

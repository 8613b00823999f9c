package page

import (
	"bufio"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/sfrt/sfrt/internal/words"
)

// lineWidth is the most columns that a line takes.
const lineWidth = 100

// ruler measures text the same way in every locale.
var ruler = &runewidth.Condition{StrictEmojiNeutral: true}

// tablewriter measures with the default.
func init() { runewidth.DefaultCondition = ruler }

func width(text string) int {
	for i := range len(text) {
		if text[i] >= 0x80 {
			return ruler.StringWidth(text)
		}
	}
	return len(text)
}

type terminal struct {
	*bufio.Writer
	colour bool
}

// WriteText shows the page as plain text. A failed write shows when w is flushed.
func (p *Page) WriteText(w *bufio.Writer, colour bool) {
	t := &terminal{w, colour}
	spaced := false
	if p.Title != "" {
		t.wrapped("", p.Title, "1")
		spaced = true
	}
	for _, b := range p.blocks {
		if isDrawing(b) {
			continue
		}
		if spaced {
			w.WriteByte('\n')
		}
		b.text(t)
		_, heading := b.(Heading)
		spaced = !heading
	}
}

func (tone Tone) ansi() string { return [...]string{"", "32", "33", "31"}[tone] }

func (t *terminal) line(text, style string) {
	if t.colour && style != "" {
		text = "\x1b[" + strings.TrimSuffix(style, ";") + "m" + text + "\x1b[0m"
	}
	t.WriteString(text)
	t.WriteByte('\n')
}

// wrapped writes a paragraph after a lead, under which its further lines are indented.
func (t *terminal) wrapped(lead, text, style string) {
	for _, line := range wrap(words.Visible(text), lineWidth-len(lead)) {
		t.line(lead+line, style)
		lead = strings.Repeat(" ", len(lead))
	}
}

// wrap breaks text between words, and inside a word that is too long for a line.
func wrap(text string, room int) (lines []string) {
	for len(text) > room {
		fits := text[:min(len(text), 4*room)]
		fits = ruler.Truncate(strings.ToValidUTF8(fits, ""), room, "")
		if fits == text || fits == "" {
			break
		}
		cut := len(fits)
		if space := strings.LastIndexByte(text[:cut+1], ' '); space > 0 {
			cut = space
			// A number stays with its unit.
			if before := strings.LastIndexByte(text[:space], ' '); before > 0 && startsWithUnit(text[space+1:]) {
				cut = before
			}
		}
		lines = append(lines, strings.TrimRight(text[:cut], " "))
		text = strings.TrimLeft(text[cut:], " ")
	}
	return append(lines, text)
}

func startsWithUnit(text string) bool {
	word, _, _ := strings.Cut(text, " ")
	word = strings.TrimRight(word, ".,;:)")
	return word == "ms" || word == "mm" || word == "%"
}

func (h Heading) text(t *terminal) { t.wrapped("", h.Text, "1;"+h.Tone.ansi()) }

func (p Paragraph) text(t *terminal) { t.wrapped("", p.Text, p.Tone.ansi()) }

func (l List) text(t *terminal) {
	for _, item := range l {
		t.wrapped("  - ", item.Text, item.Tone.ansi())
	}
}

func (l Lines) text(t *terminal) {
	for _, item := range l {
		t.line(words.Visible(item.Text), item.Tone.ansi())
	}
}

func (c Code) text(t *terminal) {
	for _, line := range c {
		t.line(strings.TrimRight("  "+words.Visible(line), " "), "")
	}
}

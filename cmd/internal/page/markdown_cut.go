package page

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
)

// WriteMarkdownWithin writes the page in at most limit bytes, with a note under its title. The long tables and lists
// share the room that the short ones leave. A table keeps its first rows, and a list its items of the worst tone.
func (p *Page) WriteMarkdownWithin(w *bufio.Writer, limit int, note string) {
	// minShare keeps a few lines of each block, though the last blocks of a page of thousands are then left out.
	const minShare = 1000
	head := markdownOf(Paragraph{Text: note, Tone: Doubt})
	if p.Title != "" {
		head = p.markdownTitle() + head
	}
	w.WriteString(head)
	room := limit - len(head) - len(cutNote(limit, "part"))
	blocks := slices.DeleteFunc(slices.Clone(p.blocks), isDrawing)
	texts := make([]string, len(blocks))
	for i, b := range blocks {
		texts[i] = markdownOf(worstToneFirst(b))
	}
	share := max(fairShare(texts, room), minShare)
	for i, text := range texts {
		if len(text) > share {
			text = cut(blocks[i], text, share)
		}
		if len(text) > room {
			w.WriteString(cutNote(len(texts)-i, "part"))
			return
		}
		w.WriteString(text)
		room -= len(text)
	}
}

// markdownOf is a block with the empty line after it.
func markdownOf(b Block) string {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	b.markdown(w)
	w.Flush()
	return text.String() + "\n"
}

func worstToneFirst(b Block) Block {
	var list List
	switch b := b.(type) {
	case List:
		list = slices.Clone(b)
	case Lines:
		list = slices.Clone(List(b))
	default:
		return b
	}
	slices.SortStableFunc(list, func(a, b Paragraph) int { return cmp.Compare(b.Tone, a.Tone) })
	return list
}

// fairShare is the greatest size such that the texts, each cut to it, fit the room.
func fairShare(texts []string, room int) int {
	sizes := make([]int, len(texts))
	for i, text := range texts {
		sizes[i] = len(text)
	}
	slices.Sort(sizes)
	left := room
	for i, size := range sizes {
		share := left / (len(sizes) - i)
		if size > share {
			return share
		}
		left -= size
	}
	return room
}

// cut shortens a table or list to whole lines and a note. Any other block gives way to a note.
func cut(b Block, text string, size int) string {
	headLines := 0
	switch b.(type) {
	case *Table:
		headLines = 2
	case List, Lines:
	default:
		return cutNote(1, "part")
	}
	lines := strings.Count(text, "\n") - 1
	room := size - len(cutNote(lines, "line")) - 1
	kept := text[:strings.LastIndexByte(text[:room], '\n')+1]
	keptLines := strings.Count(kept, "\n")
	if keptLines <= headLines {
		return cutNote(lines-headLines, "line")
	}
	return kept + "\n" + cutNote(lines-keptLines, "line")
}

func cutNote(n int, noun string) string {
	return fmt.Sprintf("*%s left out.*\n\n", words.Count(n, "more "+noun))
}

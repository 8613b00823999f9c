package cli

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// progressBar shows the share of some work that is done. The libraries for this bring an HTTP server with them,
// which every command would pay for at start-up.
type progressBar struct {
	out      io.Writer
	label    string
	nextDraw time.Time
	drawn    int // the width of the line on the screen
}

// progress returns a way to show the share of some work that is done, and a way to clear that. It
// draws only on a terminal, and only once the work has taken a moment.
func (s Streams) progress(label string) (show func(done float64), clear func()) {
	const patience = 500 * time.Millisecond
	if !isTerminal(s.Err) {
		return func(float64) {}, func() {}
	}
	bar := &progressBar{out: s.Err, label: label, nextDraw: time.Now().Add(patience)}
	return bar.show, bar.clear
}

// show ignores a failed write: a bar that cannot be drawn is no reason to stop the work.
func (b *progressBar) show(done float64) {
	const cells, pause = 40, 100 * time.Millisecond
	if time.Now().Before(b.nextDraw) {
		return
	}
	b.nextDraw = time.Now().Add(pause)
	percent := min(max(int(100*done), 0), 100)
	line := fmt.Sprintf("%s %3d %% |%-*s|", b.label, percent, cells, strings.Repeat("#", percent*cells/100))
	b.drawn = len(line)
	fmt.Fprint(b.out, "\r"+line)
}

func (b *progressBar) clear() {
	if b.drawn > 0 {
		fmt.Fprintf(b.out, "\r%*s\r", b.drawn, "")
	}
	b.drawn = 0
}

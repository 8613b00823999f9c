package cli

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Streams are a run's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (s Streams) colour() bool {
	return isTerminal(s.Out) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}

// progress returns a way to show the share of some work that is done, and a way to clear that. It
// draws only on a terminal, and only once the work has taken a moment.
func (s Streams) progress(label string) (show func(done float64), clear func()) {
	const steps, patience = 1000, 500 * time.Millisecond
	var bar *progressbar.ProgressBar
	started, drawn := time.Now(), isTerminal(s.Err)
	// A bar that cannot be drawn is no reason to stop the work.
	show = func(done float64) {
		if bar == nil && drawn && time.Since(started) > patience {
			bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(s.Err), progressbar.OptionSetDescription(label),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
		}
		if bar != nil {
			_ = bar.Set(int(done * steps))
		}
	}
	clear = func() {
		if bar != nil {
			_ = bar.Clear()
		}
	}
	return show, clear
}

// watchedWriter remembers a failed write, which cobra's help would drop.
type watchedWriter struct {
	io.Writer
	err error
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if w.err == nil {
		w.err = err
	}
	return n, err
}

package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sfrt/sfrt/cmd/internal/report"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt"
)

// formatFlag is --format.
type formatFlag struct {
	chosen  report.Format
	choices []string
}

func (f *formatFlag) add(cmd *cobra.Command, more ...report.Format) {
	f.chosen = report.Table
	for _, format := range append([]report.Format{report.Table, report.JSON, report.CSV, report.Markdown}, more...) {
		f.choices = append(f.choices, string(format))
	}
	cmd.Flags().Var(f, "format", words.Or(f.choices))
	completeFlag(cmd, "format", cobra.FixedCompletions(f.choices, cobra.ShellCompDirectiveNoFileComp))
}

func (f *formatFlag) String() string { return string(f.chosen) }
func (f *formatFlag) Type() string   { return "FORMAT" }

func (f *formatFlag) Set(text string) error {
	if !slices.Contains(f.choices, strings.ToLower(text)) {
		return fmt.Errorf("use %s", words.Or(f.choices))
	}
	f.chosen = report.Format(strings.ToLower(text))
	return nil
}

func (s Streams) output(format formatFlag) report.Output {
	return report.Output{Writer: s.Out, Format: format.chosen, Colour: s.colour()}
}

// show writes a view, and ends the command by the verdict.
func (s Streams) show(format formatFlag, view report.View, verdict sfrt.Verdict) error {
	return cmp.Or(s.output(format).Write(view), exit(verdict))
}

// save writes a file whole or not at all, or standard output for "-".
func (s Streams) save(path string, data []byte) (err error) {
	if path == "-" {
		_, err = s.Out.Write(data)
	} else {
		err = replace(path, data)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	return nil
}

// replace writes a new file beside the old one and renames it, keeping the old one's mode and any
// link to it. A device or a pipe is written directly.
func replace(path string, data []byte) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !old.Mode().IsRegular():
		return os.WriteFile(path, data, 0o666)
	default:
		// A rename would replace a file that is protected against writing.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		file.Close()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".sfrt-%d.tmp", os.Getpid()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if _, err = file.Write(data); err == nil && old != nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err := cmp.Or(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

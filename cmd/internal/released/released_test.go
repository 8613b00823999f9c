// Package released_test guards what a release promised. Each folder of testdata is one release: its examples, and
// lists of its Go names, commands, flags, rules, JSON keys and CSV columns. A list is never edited.
package released_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/cmd/internal/cli"
	"github.com/sfrt/sfrt/internal/rule"
)

var record = flag.String("record", "", "write the lists of the `release` whose folder has been given its examples")

// eachRelease runs a test on the folder of every release.
func eachRelease(t *testing.T, test func(t *testing.T, folder string)) {
	folders, err := filepath.Glob("testdata/[0-9]*")
	require.NoError(t, err)
	require.NotEmpty(t, folders)
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, folder) })
	}
}

// promised reads one list of a release. With -record, it first makes that list from today's lines.
func promised(t *testing.T, folder, list string, today []string) []string {
	path := filepath.Join(folder, list)
	if filepath.Base(folder) == *record {
		lines := slices.Compact(slices.Sorted(slices.Values(today)))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o666))
	}
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}

// missing lists the promised lines that are not among today's.
func missing(promised, today []string) []string {
	kept := map[string]bool{}
	for _, line := range today {
		kept[line] = true
	}
	return slices.DeleteFunc(slices.Clone(promised), func(line string) bool { return kept[line] })
}

func assertKept(t *testing.T, promised, today []string) {
	t.Helper()
	for _, line := range missing(promised, today) {
		t.Errorf("released, but gone or changed: %s", line)
	}
}

// run gives the output of a command line, whose input must be valid.
func run(t *testing.T, input string, args ...string) string {
	t.Helper()
	var out, complaints strings.Builder
	status := cli.Run(args, cli.Streams{In: strings.NewReader(input), Out: &out, Err: &complaints})
	require.Less(t, status, 2, "sfrt %s\n%s", strings.Join(args, " "), &complaints)
	return out.String()
}

// examples lists the descriptions of a release.
func examples(t *testing.T, folder string) []string {
	paths, err := filepath.Glob(filepath.Join(folder, "examples", "*.toml"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	return paths
}

func exampleName(path string) string { return strings.TrimSuffix(filepath.Base(path), ".toml") }

func TestReleasedExamplesOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		for _, path := range examples(t, folder) {
			assert.Contains(t, run(t, "", "check", path), path+": ")
			assert.NotEmpty(t, run(t, "", "init", exampleName(path)))
		}
	})
}

func TestRulesStay(t *testing.T) {
	var today []string
	for _, r := range rule.All() {
		today = append(today, string(r.Name))
	}
	eachRelease(t, func(t *testing.T, folder string) { assertKept(t, promised(t, folder, "rules.txt", today), today) })
}

// flagsOf reads the flags of a command from its help. A flag that takes a value ends in "=".
func flagsOf(t *testing.T, command ...string) (lines []string) {
	help := run(t, "", append(command, "--help")...)
	_, help, _ = strings.Cut(help, "\nFlags:\n")
	name := strings.Join(append([]string{"sfrt"}, command...), " ")
	for _, match := range regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S)?`).FindAllStringSubmatch(help, -1) {
		short, long := match[1], match[2]
		if match[3] != "" {
			long += "="
		}
		lines = append(lines, name+" "+long)
		if short != "" {
			lines = append(lines, name+" "+short)
		}
		if long == "--format=" {
			for _, format := range completions(t, append(command, "--format")...) {
				lines = append(lines, name+" "+long+format)
			}
		}
	}
	return lines
}

// completions are the words that a shell offers after some others.
func completions(t *testing.T, before ...string) (offered []string) {
	for line := range strings.Lines(run(t, "", slices.Concat([]string{"__complete"}, before, []string{""})...)) {
		if !strings.HasPrefix(line, ":") {
			offered = append(offered, strings.Fields(line)[0])
		}
	}
	return offered
}

func TestCommandsAndFlagsStay(t *testing.T) {
	today := flagsOf(t)
	for _, command := range completions(t) {
		today = append(today, flagsOf(t, command)...)
	}
	eachRelease(t, func(t *testing.T, folder string) { assertKept(t, promised(t, folder, "commands.txt", today), today) })
}

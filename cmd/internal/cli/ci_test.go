package cli_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// lateFunctions is a plant of n functions that all miss their deadlines, the last by the most.
func lateFunctions(n int, name string) string {
	text := `input.i.wcdt = "10s"
output.o.wcdt = "10s"
link.l = { from = "i", to = "o", latency = "1ms" }
`
	var functions strings.Builder
	for i := range n {
		fmt.Fprintf(&functions, "function.%s%d.deadline = \"%dms\"\n", name, i, n-i)
	}
	return text + functions.String()
}

func linesStarting(text, prefix string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return !strings.HasPrefix(line, prefix) })
}

func TestGitHubGetsTheTenWorstOfALevel(t *testing.T) {
	overloaded := `network.n = { kind = "tdma", cycle = "1ms", slot_length = "2ms" }
flow.x = { network = "n", from = "a", to = "b" }`
	out, _, status := run(lateFunctions(25, "f")+overloaded, "check", "-", "absent.toml", "--format", "github")
	assert.Equal(t, 2, status)
	errors := linesStarting(out, "::error ")
	require.Len(t, errors, 10)
	assert.Contains(t, errors[0], "[unreadable]")
	assert.Contains(t, errors[1], `"f24"`)
	assert.Contains(t, errors[2], "[overloaded]")
	assert.Contains(t, errors[3], `"f23"`)
	assert.Contains(t, out, "17 more errors")

	out, _, _ = run(lateFunctions(10, "f"), "check", "-", "--format", "github")
	assert.Len(t, linesStarting(out, "::error "), 10)
	assert.NotContains(t, out, "more error")
}

func TestGitHubGetsTheVerdictsOfFailingFilesFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("good.toml", []byte(lateFunctions(0, "")), 0o666))
	require.NoError(t, os.WriteFile("bad.toml", []byte(lateFunctions(1, "f")), 0o666))
	out, _, _ := run("", strings.Fields("check --format github "+strings.Repeat("good.toml ", 11)+"bad.toml")...)
	notices := linesStarting(out, "::notice ")
	require.Len(t, notices, 10)
	assert.Contains(t, notices[0], "file=bad.toml,title=sfrt::FAIL")
	assert.Contains(t, notices[9], "the verdict on 3 more files")
}

func TestASummaryStaysBelowOneMiB(t *testing.T) {
	const functions = 3000
	t.Chdir(t.TempDir())
	name := strings.Repeat("f", 70)
	plant := lateFunctions(functions, name)
	require.NoError(t, os.WriteFile("plant.toml", []byte(plant), 0o666))
	out, _, status := run(plant, "diff", "-", "plant.toml", "--set", "input.i.wcdt=11s", "--format", "markdown")
	assert.Equal(t, 1, status)
	assert.Less(t, len(out), 1<<20)
	assert.Greater(t, len(out), 900_000)
	assert.Contains(t, linesStarting(out, "| function ")[0], name+"2999 ")
	for _, part := range []string{"cut to fit", "more lines left out", "response-too-slow", "not a certified tool"} {
		assert.True(t, strings.Contains(out, part), part)
	}

	out, _, _ = run(plant, "check", "-", "plant.toml", "--format", "markdown")
	assert.Less(t, len(out), 1<<20)
	assert.Equal(t, 2, strings.Count(out, "more lines left out"))
}

func TestAJUnitClassIsNamedAfterItsFile(t *testing.T) {
	out, _, _ := run("", "check", "--format", "junit", "./plant.toml", "cells/v1.2.TOML", "bare")
	classes := regexp.MustCompile(`classname="[^"]*"`).FindAllString(out, -1)
	assert.Equal(t, []string{`classname="sfrt.plant"`, `classname="sfrt.cells/v1_2"`, `classname="sfrt.bare"`}, classes)
}

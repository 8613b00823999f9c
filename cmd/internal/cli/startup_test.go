package cli_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const mainPackage = "../../sfrt"

func build(b *testing.B, folder string, environment []string) string {
	program := filepath.Join(b.TempDir(), "program.exe")
	compiler := exec.Command("go", "build", "-o", program, folder)
	compiler.Env = append(compiler.Environ(), environment...)
	out, err := compiler.CombinedOutput()
	require.NoError(b, err, string(out))
	return program
}

// processTimes are the times of some runs of one program, from its start to its end and on a processor.
type processTimes struct{ elapsed, busy []time.Duration }

func (p *processTimes) run(b *testing.B, program string, args ...string) {
	process := exec.Command(program, args...)
	start := time.Now()
	require.NoError(b, process.Run())
	p.elapsed = append(p.elapsed, time.Since(start))
	p.busy = append(p.busy, process.ProcessState.UserTime()+process.ProcessState.SystemTime())
}

func median(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2])
}

// A small check is mostly start-up, so this runs whole processes, in turn, and compares their medians.
// Where there is a C compiler, Go links sfrt with the C library by default, since cobra's flags import net.
func BenchmarkStartUpAgainstDecoding(b *testing.B) {
	b.Run("default", func(b *testing.B) { compareStartUp(b) })
	b.Run("no-cgo", func(b *testing.B) { compareStartUp(b, "CGO_ENABLED=0") })
}

func compareStartUp(b *testing.B, environment ...string) {
	const file, runs = "../../../examples/line-follower.toml", 50
	sfrt := build(b, mainPackage, environment)
	decode := build(b, "./testdata/decode", environment)
	var own, other processTimes
	for b.Loop() {
		for range runs {
			own.run(b, sfrt, "check", file)
			other.run(b, decode, file)
		}
	}
	b.ReportMetric(median(own.elapsed), "ns/op")
	b.ReportMetric(median(own.elapsed)/median(other.elapsed), "x-time")
	b.ReportMetric(median(own.busy)/median(other.busy), "x-cpu")
}

func TestNoHeavyPackageSlowsTheStart(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", mainPackage).Output()
	require.NoError(t, err)
	linked := strings.Fields(string(out))
	require.Contains(t, linked, "github.com/spf13/cobra")
	for _, heavy := range []string{"net/http", "crypto/tls"} {
		assert.False(t, slices.Contains(linked, heavy), "%s is linked into sfrt", heavy)
	}
}

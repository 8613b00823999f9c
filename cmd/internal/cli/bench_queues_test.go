package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/cmd/internal/cli"
	"github.com/sfrt/sfrt/internal/fixture"
)

// levelledTree has four nodes below its root, and the rest on five levels below those. Its routes
// are as long at any size, so its queues grow with it.
func levelledTree(nodes int) fixture.Tree {
	r := fixture.Random(1)
	tree := fixture.Tree{-1, 0, 0, 0, 0}
	above := 1 // the first node of the level above
	for range 5 {
		level := len(tree)
		for range nodes / 5 {
			tree = append(tree, above+r.IntN(level-above))
		}
		above = level
	}
	return tree
}

// plannedTree is a tree whose nodes all send to the root, with the shortest table for some keys of its network.
func plannedTree(b *testing.B, nodes fixture.Tree, keys string) string {
	tree := strings.Replace(nodes.Convergecast(2), "slots = 2\n", "slots = 2\n"+keys+"\n", 1)
	var planned, complaints strings.Builder
	streams := cli.Streams{In: strings.NewReader(tree), Out: &planned, Err: &complaints}
	require.Zero(b, cli.Run([]string{"schedule", "-", "--shortest", "-o", "-"}, streams), &complaints)
	return planned.String()
}

func underQueues(text string) string {
	return strings.Replace(text, `queue = "latest"`, `queue = "fifo"`, 1)
}

// Both read the same cells, so the ratio is the cost of the bound.
func BenchmarkQueuesAgainstLatest(b *testing.B) {
	text := plannedTree(b, fixture.RandomTree(fixture.Random(1), 1000, 12), `queue = "latest"`)
	b.Run("full", func(b *testing.B) {
		compare(b, command(b, underQueues(text), "check", "-"), command(b, text, "check", "-"))
	})
	// Queues with cells to spare cost more, since the jitter of each flow then counts.
	text = strings.ReplaceAll(text, "via = [", `period = "70s", via = [`)
	for _, retries := range []int{0, 2} {
		b.Run(fmt.Sprint("slow-flows-retries-", retries), func(b *testing.B) {
			queued := command(b, underQueues(text), "check", "-", "--set", fmt.Sprint("network.n.retries=", retries))
			compare(b, queued, command(b, text, "check", "-"))
		})
	}
}

func BenchmarkTenTimesTheSizeWithQueues(b *testing.B) {
	for _, retries := range []int{0, 1} {
		b.Run(fmt.Sprint("retries-", retries), func(b *testing.B) {
			keys := fmt.Sprint("queue = \"fifo\"\nretries = ", retries)
			small := command(b, plannedTree(b, levelledTree(1000), keys), "check", "-")
			compare(b, command(b, plannedTree(b, levelledTree(10_000), keys), "check", "-"), small)
		})
	}
}

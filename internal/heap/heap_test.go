package heap_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/internal/heap"
)

type number int

func (n number) Before(other number) bool { return n < other }

func TestAHeapEqualsASortedList(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		var h heap.Heap[number]
		var sorted []number
		for step := 0; step < 200 || len(sorted) > 0; step++ {
			if step < 200 && (len(sorted) == 0 || random.IntN(5) < 3) {
				n := number(random.IntN(40))
				h.Push(n)
				sorted = append(sorted, n)
				slices.Sort(sorted)
				require.Equal(t, sorted[0], h[0])
			} else {
				require.Equal(t, sorted[0], h.Pop())
				sorted = sorted[1:]
			}
			require.Len(t, h, len(sorted))
		}
	}
}

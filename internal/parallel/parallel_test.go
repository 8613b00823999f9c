package parallel_test

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/internal/parallel"
)

func useCores(t *testing.T, cores int) {
	before := runtime.GOMAXPROCS(cores)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

func TestEveryResultComesInOrderAndFewAreHeld(t *testing.T) {
	for _, cores := range []int{1, 2, 7} {
		useCores(t, cores)
		for _, n := range []int{0, 1, 500} {
			var started atomic.Int64
			work := func(i int) int {
				started.Add(1)
				return i
			}
			used := 0
			require.NoError(t, parallel.Ordered(t.Context(), n, work, func(i int) error {
				require.Equal(t, used, i)
				require.LessOrEqual(t, int(started.Load())-used, 4*cores)
				used++
				return nil
			}))
			assert.Equal(t, n, used)
		}
	}
}

func TestAJobThatEndsLastIsStillUsedFirst(t *testing.T) {
	useCores(t, 2)
	thirdStarted := make(chan struct{})
	work := func(i int) int {
		switch i {
		case 0:
			<-thirdStarted
		case 2:
			close(thirdStarted)
		}
		return i
	}
	var order []int
	require.NoError(t, parallel.Ordered(t.Context(), 3, work, func(i int) error {
		order = append(order, i)
		return nil
	}))
	assert.Equal(t, []int{0, 1, 2}, order)
}

func TestAnErrorEndsAllWork(t *testing.T) {
	useCores(t, 4)
	var started, ended atomic.Int64
	work := func(i int) int {
		started.Add(1)
		runtime.Gosched()
		ended.Add(1)
		return i
	}
	enough := errors.New("enough")
	err := parallel.Ordered(t.Context(), 1_000_000, work, func(i int) error {
		if i >= 10 {
			return enough
		}
		return nil
	})
	assert.ErrorIs(t, err, enough)
	assert.Less(t, started.Load(), int64(100))
	assert.Equal(t, started.Load(), ended.Load(), "no job runs on")
}

func TestAResultIsNotUsedOnceTheContextHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	work := func(i int) int {
		cancel()
		return i
	}
	err := parallel.Ordered(ctx, 100, work, func(int) error { return errors.New("used") })
	assert.ErrorIs(t, err, context.Canceled)
}

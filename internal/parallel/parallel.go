// Package parallel spreads numbered jobs over all cores and keeps their order.
package parallel

import (
	"context"
	"runtime"
	"sync"
)

// Ordered runs work(0) to work(n-1) on all cores and hands each result to use, in order and on
// the caller's goroutine, so the outcome does not depend on the number of cores. It holds only a
// few results at a time. It stops early where use returns an error or ctx ends, and returns that.
func Ordered[T any](ctx context.Context, n int, work func(int) T, use func(T) error) error {
	type job struct {
		index  int
		result chan T
	}
	workers := runtime.GOMAXPROCS(0)
	jobs := make(chan job, 4*workers)
	var running sync.WaitGroup
	ctx, cancel := context.WithCancel(ctx)
	defer running.Wait()
	defer close(jobs)
	defer cancel()
	for range workers {
		running.Go(func() {
			for j := range jobs {
				if ctx.Err() == nil {
					j.result <- work(j.index)
				}
			}
		})
	}
	var pending []chan T // the results that are not yet used, in order
	for next := 0; next < n || len(pending) > 0; {
		if next < n && len(pending) < cap(jobs) {
			result := make(chan T, 1)
			pending = append(pending, result)
			jobs <- job{next, result}
			next++
			continue
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case result := <-pending[0]:
			// A job that saw the end of ctx may have left its result unfinished.
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := use(result); err != nil {
				return err
			}
			pending = pending[1:]
		}
	}
	return nil
}

package gts

import "github.com/sfrt/sfrt/internal/heap"

// edfSteps bounds the work of one run of EDF.
const edfSteps = 5_000_000

// job is a task that waits for its GTS, or for its next window.
type job struct {
	due  int // the superframe that follows its window
	task int
}

func (a job) Before(b job) bool { return a.due < b.due || a.due == b.due && a.task < b.task }

// edf fills superframes by earliest deadline, ties in file order, and passes over a task that does
// not fit. It stops early at the first task that misses its window, or when its steps are used up.
func (p *problem) edf(superframes int) (found plan, missed *task, done bool) {
	// One queue a size, so that the tasks which are too large for the room left cost nothing.
	waiting := make([]heap.Heap[job], p.room+1)
	var served heap.Heap[job]
	for i := range p.tasks {
		served.Push(job{0, i})
	}
	steps := 0
	for frame := range superframes {
		for len(served) > 0 && served[0].due <= frame {
			i := served.Pop().task
			waiting[p.tasks[i].slots].Push(job{frame + p.tasks[i].window, i})
		}
		var held []int
		var passed []job
		for len(held) < mostGTSs {
			queue := earliest(waiting[:p.room-p.used(held)+1])
			if queue == nil {
				break
			}
			steps++
			if j := queue.Pop(); p.fits(held, j.task) {
				held = append(held, j.task)
				served.Push(j)
			} else {
				passed = append(passed, j)
			}
		}
		for _, j := range passed {
			waiting[p.tasks[j.task].slots].Push(j)
		}
		found = append(found, held)
		if queue := earliest(waiting); queue != nil && (*queue)[0].due <= frame+1 {
			return found, &p.tasks[(*queue)[0].task], false
		}
		if steps > edfSteps && frame >= shownStart {
			return found, nil, false
		}
	}
	return found, nil, true
}

// earliest is the queue whose first job is due first, or nil where all are empty.
func earliest(queues []heap.Heap[job]) *heap.Heap[job] {
	var first *heap.Heap[job]
	for i, q := range queues {
		if len(q) > 0 && (first == nil || q[0].Before((*first)[0])) {
			first = &queues[i]
		}
	}
	return first
}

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

// edfRun is what EDF makes of some superframes.
type edfRun struct {
	plan plan
	// missed is the first task that misses its window, or nil.
	missed *task
	// complete says that every superframe is filled, and no window missed.
	complete bool
}

// edf fills superframes by earliest deadline, ties in file order, and passes over a task that does
// not fit. It stops early at the first task that misses its window, or when its steps are used up.
func (p *problem) edf(superframes int) edfRun {
	q := &edfQueues{problem: p, waiting: make([]heap.Heap[job], p.room+1)}
	for i := range p.tasks {
		q.served.Push(job{due: 0, task: i})
	}
	var run edfRun
	for frame := range superframes {
		q.openWindows(frame)
		run.plan = append(run.plan, q.fillSuperframe())
		queue := earliest(q.waiting)
		if queue != nil && (*queue)[0].due <= frame+1 {
			run.missed = &p.tasks[(*queue)[0].task]
			return run
		}
		if q.steps > edfSteps && frame >= shownStart {
			return run
		}
	}
	run.complete = true
	return run
}

// edfQueues hold each task's one job.
type edfQueues struct {
	*problem
	// waiting has a queue for each size of GTS, so that the tasks which are too large for the room left cost nothing.
	waiting []heap.Heap[job]
	// served is the jobs that have had their GTS in the present window.
	served heap.Heap[job]
	steps  int
}

func (q *edfQueues) wait(j job) { q.waiting[q.tasks[j.task].slots].Push(j) }

// openWindows lets the tasks wait again whose next window starts with this superframe.
func (q *edfQueues) openWindows(frame int) {
	for len(q.served) > 0 && q.served[0].due <= frame {
		i := q.served.Pop().task
		q.wait(job{due: frame + q.tasks[i].window, task: i})
	}
}

// fillSuperframe returns the tasks that get a GTS in the next superframe.
func (q *edfQueues) fillSuperframe() []int {
	var held []int
	var passedOver []job
	for len(held) < maxGTSs {
		roomLeft := q.room - q.used(held)
		queue := earliest(q.waiting[:roomLeft+1])
		if queue == nil {
			break
		}
		q.steps++
		j := queue.Pop()
		if q.fits(held, j.task) {
			held = append(held, j.task)
			q.served.Push(j)
		} else {
			passedOver = append(passedOver, j)
		}
	}
	for _, j := range passedOver {
		q.wait(j)
	}
	return held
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

// Package heap is a priority queue of values, without the boxing of container/heap.
package heap

// Item is a value that knows its order.
type Item[T any] interface {
	Before(T) bool
}

// Heap hands out its least item first. The zero value is empty; h[0] is the least.
type Heap[T Item[T]] []T

// Push adds an item.
func (h *Heap[T]) Push(item T) {
	s := append(*h, item)
	for i := len(s) - 1; i > 0; {
		parent := (i - 1) / 2
		if !s[i].Before(s[parent]) {
			break
		}
		s[i], s[parent] = s[parent], s[i]
		i = parent
	}
	*h = s
}

// Pop removes and returns the least item.
func (h *Heap[T]) Pop() T {
	s := *h
	least := s[0]
	last := len(s) - 1
	s[0] = s[last]
	s = s[:last]
	for i := 0; 2*i+1 < last; {
		child := 2*i + 1
		if child+1 < last && s[child+1].Before(s[child]) {
			child++
		}
		if !s[child].Before(s[i]) {
			break
		}
		s[i], s[child] = s[child], s[i]
		i = child
	}
	*h = s
	return least
}

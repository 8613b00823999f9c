package schedule

// Traits are what the code outside a kind of network may need to know of it.
type Traits struct {
	// SizeKey is the network's key for the number of its slots, and PaceKey the one for the time
	// that all its delays grow with; "" where it has none.
	SizeKey, PaceKey string
	// Switchable says that its nodes can take up a new table together, at the end of a cycle.
	Switchable bool
	// Unplanned says that the file leaves its table open, so that one can be planned.
	Unplanned bool
	// Queues says that frames queue, so that its delays depend on how often the senders send.
	Queues bool
}

// Traits asks the answer's table, if that has a method Traits(*Answer) Traits.
func (a *Answer) Traits() Traits {
	if kind, ok := a.Table.(interface{ Traits(*Answer) Traits }); ok {
		return kind.Traits(a)
	}
	return Traits{}
}

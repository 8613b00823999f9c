package models

import (
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
)

const (
	maxChannels      = 1024
	maxChannelNumber = 255
	maxRetries       = 255
	maxQueueSize     = 65535
)

func readTSCH(f *fields, n *Network) {
	f.need("slots")
	slots := f.whole("slots", 1, MaxSlots)
	t := &TSCH{Slots: or(slots, MaxSlots), SlotLength: or(f.span("slot_length"), 10*Millisecond)}
	if slots != nil && t.SlotLength.Times(t.Slots) > day {
		f.failKey("slots", rule.Limit, "%d slots of %s are longer than the limit of 24 h", t.Slots, t.SlotLength)
	}
	readChannels(f, t)
	readReserved(f, t)
	n.TSCH = t
	n.Aligned = f.flag("slot_aligned", true)
	readQueue(f, t)
	t.MaxCells = or(f.whole("max_cells", 1, MaxSlots), 0)
	t.Forwarding = or(f.time("forwarding"), 0)
}

// readChannels reads the number of channel offsets, and the hopping sequence that limits it.
func readChannels(f *fields, t *TSCH) {
	channels := f.whole("channels", 1, maxChannels)
	sequence := f.list("hopping", "a list of channels such as [15, 25, 26, 20]")
	f.needItems("hopping")
	for _, item := range sequence {
		channel := f.wholeOf("hopping", item, 0, maxChannelNumber)
		switch {
		case channel == nil:
		case slices.Contains(t.Hopping, *channel):
			f.fail("hopping", item, rule.OutOfRange,
				"channel %d is in the sequence twice, so two channel offsets could meet on it; list each channel once", *channel)
		default:
			t.Hopping = append(t.Hopping, *channel)
		}
	}
	switch {
	case f.has("channels"):
		t.Channels = or(channels, maxChannels)
	case len(sequence) > 0:
		t.Channels = len(sequence)
	default:
		t.Channels = 16
	}
	if channels != nil && len(sequence) > 0 && *channels > len(sequence) {
		f.failKey("channels", rule.OutOfRange, "the hopping sequence has %s, so the offsets 0 and %d are one channel; use at most %[2]d",
			words.Count(len(sequence), "channel"), len(sequence))
	}
}

func readReserved(f *fields, t *TSCH) {
	items := f.list("reserved", "a list of slots such as [0, 1]")
	if !f.has("reserved") {
		t.Reserved = []int{0}
		return
	}
	for _, item := range items {
		slot := f.wholeOf("reserved", item, 0, MaxSlots)
		switch {
		case slot == nil:
		case *slot >= t.Slots:
			f.fail("reserved", item, rule.OutOfRange, "slot %d is outside the slotframe, whose slots are 0 to %d", *slot, t.Slots-1)
		default:
			t.Reserved = append(t.Reserved, *slot)
		}
	}
	slices.Sort(t.Reserved)
	t.Reserved = slices.Compact(t.Reserved)
}

func readQueue(f *fields, t *TSCH) {
	t.Queue = keyword(f, "queue", QueueLatest, QueueFIFO)
	if t.Queue == "" && (f.has("queue") || f.slipFor("queue") != nil) {
		t.Queue = QueueFIFO // a misspelling is one error, and not one for each key that needs "fifo"
	}
	if t.Queue != QueueFIFO {
		f.refuse(`it needs queue = "fifo"`, "retries", "queue_size")
		return
	}
	t.Retries = or(f.whole("retries", 0, maxRetries), 0)
	t.QueueSize = or(f.whole("queue_size", 1, maxQueueSize), 0)
}

func readTSCHFlow(f *fields, flow *Flow, _ bool) {
	readVia(f, flow)
	flow.Period = f.span("period")
	flow.Deadline = f.span("deadline")
}

// finishTSCH reads the keys that name flows and their nodes.
func finishTSCH(f *fields, n *Network) {
	readCells(f, n)
	readAddresses(f, n)
}

package models

import (
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
)

const maxChannels = 1024

func readTSCH(f *fields, n *Network) {
	f.need("slots")
	slots := f.whole("slots", 1, MaxSlots)
	t := &TSCH{Slots: or(slots, MaxSlots), SlotLength: or(f.span("slot_length"), 10*Millisecond), Channels: 16, Reserved: []int{0}}
	if channels := f.whole("channels", 1, maxChannels); f.has("channels") {
		t.Channels = or(channels, maxChannels)
	}
	if slots != nil && t.SlotLength.Times(t.Slots) > day {
		f.failKey("slots", rule.Limit, "%d slots of %s are longer than the limit of 24 h", t.Slots, t.SlotLength)
	}
	if items := f.list("reserved", "a list of slots such as [0, 1]"); f.has("reserved") {
		t.Reserved = nil
		for _, item := range items {
			if slot := f.wholeOf("reserved", item, 0, MaxSlots); slot != nil && *slot >= t.Slots {
				f.fail("reserved", item, rule.OutOfRange, "slot %d is outside the slotframe, whose slots are 0 to %d", *slot, t.Slots-1)
			} else if slot != nil {
				t.Reserved = append(t.Reserved, *slot)
			}
		}
		slices.Sort(t.Reserved)
		t.Reserved = slices.Compact(t.Reserved)
	}
	n.TSCH, n.Aligned = t, f.flag("slot_aligned", true)
}

func readTSCHFlow(f *fields, flow *Flow, _ bool) {
	readVia(f, flow)
	flow.Period, flow.Deadline = f.span("period"), f.span("deadline")
}

func readCells(f *fields, n *Network) {
	t := n.TSCH
	if f.doc.dropCells || !f.has("cells") {
		f.get("cells")
		return
	}
	t.Cells = make([]Cell, 0, len(f.node.Child("cells").Children))
	f.rows("cells", "a cell", `{ slot = 1, link = "up" }`, func(row *fields) {
		row.need("slot", "link")
		c := Cell{Place: row.Place, Slot: or(row.whole("slot", 0, MaxSlots), 0), Channel: or(row.whole("channel", 0, MaxSlots), 0),
			Flow: cellFlow(row, n), Hop: or(row.whole("hop", 1, maxHops), 1)}
		if c.Slot >= t.Slots {
			row.failKey("slot", rule.OutOfRange, "slot %d is outside the slotframe, whose slots are 0 to %d", c.Slot, t.Slots-1)
		}
		if c.Channel >= t.Channels {
			row.failKey("channel", rule.OutOfRange, "channel %d is outside the network's channels, 0 to %d", c.Channel, t.Channels-1)
		}
		if c.Flow != nil && c.Hop > c.Flow.Hops() {
			row.failKey("hop", rule.OutOfRange, "there is no hop %d: %s has %s", c.Hop, words.Quote(c.Flow.Name), words.Count(c.Flow.Hops(), "hop"))
		}
		t.Cells = append(t.Cells, c)
	})
}

func cellFlow(row *fields, n *Network) *Flow {
	name := row.text("link")
	flow, networked := row.r.flows[name]
	switch {
	case flow != nil && flow.Network == n:
		return flow
	case flow != nil:
		row.failKey("link", rule.UnknownName, "%s is on the network %s, not on this one", words.Quote(name), words.Quote(flow.Network.Name))
	case !networked && name != "":
		row.failKey("link", rule.UnknownName, "no link or flow on this network is named %s%s", words.Quote(name), row.r.offer(name, func() (names []string) {
			for _, flow := range n.Flows {
				names = append(names, flow.Name)
			}
			return names
		}))
	}
	return nil
}

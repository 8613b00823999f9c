package models

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
)

const maxBitRate = 2_000_000_000

func readTDMA(f *fields, n *Network) {
	f.need("cycle", "slot_length")
	t := &TDMA{
		Cycle:      or(f.span("cycle"), 0),
		SlotLength: or(f.span("slot_length"), 0),
		Beacon:     or(f.time("beacon"), 0),
		Guard:      or(f.time("guard"), 0),
		Overhead:   or(f.whole("overhead", 0, maxBytes), 0),
		BitRate:    or(f.whole("bit_rate", 1, maxBitRate), 0),
	}
	measured := map[int]bool{}
	f.rows("latency", "a measurement", `{ bytes = 29, max = "13.3ms" }`, func(row *fields) {
		row.need("bytes", "max")
		bytes, longest := row.whole("bytes", 0, 2*maxBytes), or(row.span("max"), 0)
		if bytes == nil {
			return
		}
		if measured[*bytes] {
			row.failKey("bytes", rule.DuplicateKey, "there is already a row for %d bytes; keep the one with the longer time", *bytes)
		}
		measured[*bytes] = true
		t.Latency = append(t.Latency, Measurement{*bytes, longest})
	})
	f.needItems("latency")
	slices.SortFunc(t.Latency, func(a, b Measurement) int { return cmp.Compare(a.Bytes, b.Bytes) })
	if f.has("bit_rate") && f.has("latency") {
		f.failKey("latency", rule.MisplacedKey, `a frame's time comes from "bit_rate" or from "latency", never both`)
	}
	n.TDMA, n.Aligned = t, f.flag("slot_aligned", true)
}

func readTDMAFlow(f *fields, flow *Flow, _ bool) {
	if t := flow.Network.TDMA; t.BitRate > 0 || len(t.Latency) > 0 {
		f.need("payload")
	}
	flow.Payload = or(f.whole("payload", 0, maxBytes), 0)
	flow.Offset = f.time("offset")
	flow.Task = or(f.time("task"), 0)
}

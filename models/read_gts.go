package models

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
)

const maxBytes = 65535

func readGTS(f *fields, n *Network) {
	f.need("coordinator")
	g := &GTS{
		Coordinator:     f.r.nodeOf(f.text("coordinator")),
		SuperframeOrder: or(f.whole("superframe_order", 0, 14), 0),
		Band:            or(f.whole("band", 0, 9999), 2450),
		Slots:           or(f.whole("gts_slots", 1, 15), 7),
		Overhead:        or(f.whole("overhead", 0, maxBytes), 13),
		Acknowledged:    f.flag("acknowledged", false),
		OffsetSlots:     or(f.whole("offset_slots", 0, 15), 0),
	}
	if g.BeaconOrder = or(f.whole("beacon_order", 0, 14), g.SuperframeOrder); g.BeaconOrder < g.SuperframeOrder {
		f.failKey("beacon_order", rule.OutOfRange, "%d is below the superframe order, %d", g.BeaconOrder, g.SuperframeOrder)
	}
	if !slices.Contains([]int{2450, 915, 868}, g.Band) {
		f.failKey("band", rule.OutOfRange, "%d is not a band; use 2450, 915 or 868 (MHz)", g.Band)
	}
	n.GTS, n.Aligned = g, f.flag("slot_aligned", true)
}

func readGTSFlow(f *fields, flow *Flow, isLink bool) {
	needEnd(f, flow, "coordinator", flow.Network.GTS.Coordinator)
	f.need("payload")
	flow.Payload = or(f.whole("payload", 0, maxBytes), 0)
	class := keyword(f, "class", Periodic, Sporadic, Background)
	flow.Class = cmp.Or(class, Periodic)
	switch {
	case class == "" && f.has("class"):
		f.span("deadline")
		f.span("period")
		return
	case isLink && flow.Class != Periodic:
		f.failKey("class", rule.OutOfRange, "a link carries safety data, so it must be periodic: %s traffic has no guarantee", flow.Class)
	}
	if flow.Class == Periodic {
		f.need("deadline")
		flow.Deadline = f.span("deadline")
	} else {
		f.refuse("only a periodic flow gets a GTS, and with it a guarantee", "deadline")
	}
	if flow.Class == Sporadic {
		f.need("period")
		flow.Period = f.span("period")
	} else {
		f.refuse(`on a GTS network it is the mean gap of a flow with class = "sporadic"`, "period")
	}
}

package simulate

import (
	"slices"

	"github.com/sfrt/sfrt/sfrt"
)

// FaultKind is what goes wrong in a reaction.
type FaultKind string

// The kinds of fault.
const (
	// LinkSilent loses every frame on every hop from some instant on.
	LinkSilent FaultKind = "link-silent"
	// LinkOutage loses a run of more than c4 frames.
	LinkOutage FaultKind = "link-outage"
	// SenderDead sends nothing more on a link, while its relays pass on what they hold.
	SenderDead FaultKind = "sender-dead"
	// FramesDelayed is a black channel that delays each frame by any time.
	FramesDelayed FaultKind = "frames-delayed"
	// DeviceLate ends one cycle at some time before its watchdog runs out.
	DeviceLate FaultKind = "device-late"
	// DeviceHung leaves it to a watchdog or a timer.
	DeviceHung FaultKind = "device-hung"
	// NodeDead answers no poll, and passes none on.
	NodeDead FaultKind = "node-dead"
)

// Fault is one fault in a reaction. The zero value is none.
type Fault struct {
	Kind FaultKind
	// Name is that of the link, the device or the node.
	Name string
}

// placedFault is a fault with the thing that has it: an entity, or for a dead node its bus.
type placedFault struct {
	Fault
	entity *sfrt.Entity
	bus    *bus
}

// possibleFaults lists what can go wrong on a path. A dead node has no name yet.
func (t *trial) possibleFaults(faults []placedFault) []placedFault {
	faults = deviceFaults(faults, t.devices[t.path[0].link.Link.From.Index])
	for _, c := range t.path {
		switch {
		case c.hardWired():
		case c.service == blackChannel:
			faults = appendFaults(faults, c.link, FramesDelayed, LinkSilent)
		case c.ageLimitOnly():
			faults = appendFaults(faults, c.link, LinkSilent)
		default:
			faults = appendFaults(faults, c.link, LinkSilent, LinkOutage, SenderDead)
		}
		if c.service == byMaster {
			faults = append(faults, placedFault{Fault: Fault{Kind: NodeDead}, bus: &t.buses[c.bus]})
		}
		faults = deviceFaults(faults, t.devices[c.link.Link.To.Index])
	}
	return faults
}

// deviceFaults adds those of a device. A data sheet that gives no longer time with a fault has none.
func deviceFaults(faults []placedFault, d *sfrt.Entity) []placedFault {
	if d.Watchdog == nil || d.Device.Parts == nil && d.Watchdog.Value <= d.Work {
		return faults
	}
	return appendFaults(faults, d, DeviceLate, DeviceHung)
}

func appendFaults(faults []placedFault, e *sfrt.Entity, kinds ...FaultKind) []placedFault {
	for _, kind := range kinds {
		faults = append(faults, placedFault{Fault: Fault{kind, e.Name}, entity: e})
	}
	return faults
}

// drawFault picks one of the path's faults, if it has any.
func (t *trial) drawFault() placedFault {
	t.candidates = t.possibleFaults(t.candidates[:0])
	if len(t.candidates) == 0 {
		return placedFault{}
	}
	fault := t.candidates[t.random.IntN(len(t.candidates))]
	if fault.Kind == NodeDead {
		fault.Name = fault.bus.nodes[t.random.IntN(len(fault.bus.nodes))]
	}
	return fault
}

// kills reports whether the fault is a dead node on the carrier's route.
func (f placedFault) kills(c *carrier, on *bus) bool {
	return f.bus == on && slices.Contains(c.flow.Route, f.Name)
}

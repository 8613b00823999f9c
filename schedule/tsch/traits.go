package tsch

import (
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// Traits is for [schedule.Answer.Traits].
func (*Table) Traits(a *schedule.Answer) schedule.Traits {
	return schedule.Traits{
		SizeKey:    "slots",
		PaceKey:    "slot_length",
		Switchable: true,
		Unplanned:  a.Network.TSCH.Cells == nil,
		Queues:     a.Network.TSCH.Queue == models.QueueFIFO,
	}
}

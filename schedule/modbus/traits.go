package modbus

import "github.com/sfrt/sfrt/schedule"

// Traits is for [schedule.Answer.Traits].
func (*Table) Traits(*schedule.Answer) schedule.Traits {
	return schedule.Traits{PaceKey: "cycle"}
}

package modbus

import (
	"strconv"

	"github.com/sfrt/sfrt/schedule"
)

// Settings is for [schedule.Answer.Settings].
func (*Table) Settings(a *schedule.Answer) []schedule.Setting {
	n, m := a.Network, a.Network.Modbus
	settings := []schedule.Setting{
		{Name: "Modbus poll cycle", Time: new(m.Cycle), Key: "cycle"},
		{Name: "Modbus response timeout", Time: new(m.Timeout), Key: "timeout"},
		{Name: "Modbus retries", Text: strconv.Itoa(m.Retries), Key: "retries"},
	}
	for i := range settings {
		s := &settings[i]
		s.Device, s.For = m.Master, []string{n.Name}
		s.Origin = schedule.OriginOf(n.Place, s.Key)
		s.Key = n.Key(s.Key)
	}
	return settings
}

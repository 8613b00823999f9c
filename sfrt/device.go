package sfrt

import (
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// newDevice computes an input, a host or an output. The cycle is the longest among its networked links.
func newDevice(d *models.Device, cycle models.Time) *Entity {
	e := &Entity{Name: d.Name, Role: d.Role, Device: d}
	var listed models.Terms
	if d.Terms != nil {
		listed = *d.Terms
	}
	if d.Parts == nil {
		e.WCDT = givenSum("wcdt", d.WCDT, listed.WCDT)
		e.Wait, e.Work = d.WCDT, d.WCDT
	} else {
		e.byParts(cycle)
	}
	if d.Watchdog != nil {
		e.Watchdog = new(givenSum("watchdog", *d.Watchdog, listed.Watchdog))
	}
	e.setDelta()
	return e
}

// byParts is equations 3.5, 3.6 and 3.9 with the factors of table 4.1.
func (e *Entity) byParts(cycle models.Time) {
	d, p := e.Device, e.Device.Parts
	e.Wait = cycle
	if p.Wait != nil {
		e.Wait = *p.Wait
	}
	waiting := schedule.Term{Name: "(c4 + 1) x wait", Count: d.Factors.C4 + 1, Time: e.Wait}
	if d.Role == models.RoleInput && !p.Polled {
		waiting = term("wait", e.Wait)
	}
	terms := append(make([]schedule.Term, 0, 3), waiting, term("processing", p.Processing))
	for _, sensor := range p.Sensors {
		terms = append(terms, term("sensor", sensor))
	}
	if p.Controller > 0 {
		terms = append(terms, term("controller", p.Controller))
	}
	var longestAction models.Time
	for _, a := range p.Actuators {
		terms = append(terms, term("actuator processing", a.Processing))
		longestAction = max(longestAction, a.Action)
	}
	if len(p.Actuators) > 0 {
		terms = append(terms, term("longest action", longestAction))
	}
	delay := schedule.Sum(deviceEquation(d.Role), terms...)
	e.Work = schedule.Sum("", terms[1:]...).Value
	e.WCDT = delay.Times("c2", d.Factors.C2)
	e.Watchdog = new(delay.Times("c3", d.Factors.C3))
}

func deviceEquation(role models.Role) string {
	switch role {
	case models.RoleInput:
		return "3.5"
	case models.RoleHost:
		return "3.6"
	}
	return "3.9"
}

package sfrt

import (
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

func term(name string, t models.Time) schedule.Term {
	return schedule.Term{Name: name, Count: 1, Time: t}
}

// given is a time that the file states.
func given(key string, t models.Time) schedule.Formula { return schedule.Sum("as given", term(key, t)) }

// newDevice is equations 3.5, 3.6 and 3.9 with the factors of table 4.1. The cycle is the longest
// among the device's networked links.
func newDevice(d *models.Device, cycle models.Time) *Entity {
	e := &Entity{Name: d.Name, Role: d.Role, Device: d}
	if d.Parts == nil {
		e.WCDT, e.Wait, e.Work = given("wcdt", d.WCDT), d.WCDT, d.WCDT
		e.setWatchdog(d.Watchdog)
		return e
	}
	p := d.Parts
	if e.Wait = cycle; p.Wait != nil {
		e.Wait = *p.Wait
	}
	terms := append(make([]schedule.Term, 0, 3), schedule.Term{Name: "(c4 + 1) x wait", Count: d.Factors.C4 + 1, Time: e.Wait}, term("processing", p.Processing))
	var source string
	switch d.Role {
	case models.RoleInput:
		if source = "3.5"; !p.Polled {
			terms[0] = term("wait", e.Wait)
		}
		for _, sensor := range p.Sensors {
			terms = append(terms, term("sensor", sensor))
		}
	case models.RoleHost:
		if source = "3.6"; p.Controller > 0 {
			terms = append(terms, term("controller", p.Controller))
		}
	default:
		source = "3.9"
		var action models.Time
		for _, a := range p.Actuators {
			terms, action = append(terms, term("actuator processing", a.Processing)), max(action, a.Action)
		}
		if len(p.Actuators) > 0 {
			terms = append(terms, term("longest action", action))
		}
	}
	delay := schedule.Sum(source, terms...)
	e.Work = schedule.Sum("", terms[1:]...).Value
	e.WCDT, e.Watchdog = delay.Times("c2", d.Factors.C2), new(delay.Times("c3", d.Factors.C3))
	e.setWatchdog(d.Watchdog)
	return e
}

// newLink computes a link; its flow is nil off a network.
func newLink(l *models.Link, from, to *Entity, flow *schedule.Flow, unaligned bool) *Entity {
	e := &Entity{Name: l.Name, Role: models.RoleLink, Link: l, Flow: flow, Interval: from.Wait}
	switch {
	case l.WCDT != nil:
		e.WCDT = given("wcdt", *l.WCDT)
	case l.Latency != nil:
		latency := schedule.Sum("table 5.2", term("latency", *l.Latency))
		e.WCDT, e.Watchdog = latency.Times("c2", l.Factors.C2), new(latency.Times("c3", l.Factors.C3))
	default:
		e.onNetwork(unaligned)
	}
	if l.PROFIsafe {
		e.underPROFIsafe(to)
	}
	e.setWatchdog(l.Watchdog)
	e.Timer = newTimer(e, to)
	return e
}

func (e *Entity) onNetwork(unaligned bool) {
	l, flow := e.Link, e.Flow
	e.WCDT, e.Interval = flow.Delay, max(e.Interval, flow.Interval)
	if unaligned {
		e.WCDT = schedule.Sum("", term("aligned", flow.Delay.Value), term("one slot", flow.Alignment))
	}
	wcdt := term("WCDT", e.WCDT.Value)
	if flow.Timeout > 0 {
		e.Watchdog = new(schedule.Sum("the master gives up", wcdt, term("timeout", flow.Timeout)))
		return
	}
	e.FWDTime = new(schedule.Sum("3.14", term("sender's ack", l.From.Ack), schedule.Term{Name: "hops x slot", Count: flow.Hops(), Time: flow.Slot}).Times("c1", l.Factors.C1))
	e.Watchdog = new(schedule.Sum("3.15", wcdt, term("F_WD_Time", e.FWDTime.Value)))
}

// underPROFIsafe is equations 2.3 and 2.4, which are those of IEC 61784-3-3.
func (e *Entity) underPROFIsafe(to *Entity) {
	l := e.Link
	e.MinFWDTime = new(schedule.Sum("section 2.2.1", term("sender's ack", l.From.Ack), term("receiver's ack", l.To.Ack),
		schedule.Term{Name: "2 x WCDT", Count: 2, Time: e.WCDT.Value}))
	if e.FWDTime = new(e.MinFWDTime.Times("c1", l.Factors.C1)); l.FWDTime != nil {
		e.FWDTime = new(given("f_wd_time", *l.FWDTime))
	}
	source, receiver := "2.4", term("receiver's ack", l.To.Ack)
	if to.Role == models.RoleHost {
		source, receiver = "2.3", term("receiver's WCDT", to.WCDT.Value)
	}
	e.Watchdog = new(schedule.Sum(source, term("WCDT", e.WCDT.Value), term("F_WD_Time", e.FWDTime.Value), receiver))
}

// setWatchdog lets a configured watchdog replace the computed one, and sets Delta.
func (e *Entity) setWatchdog(configured *models.Time) {
	if configured != nil {
		e.Watchdog = new(given("watchdog", *configured))
	}
	if e.Watchdog != nil {
		e.Delta = max(e.Watchdog.Value-e.WCDT.Value, 0)
	}
}

func (e *Entity) place() models.Place {
	if e.Link != nil {
		return e.Link.Place
	}
	return e.Device.Place
}

func (e *Entity) fwdTimeTooShort() bool {
	return e.MinFWDTime != nil && e.FWDTime.Value < e.MinFWDTime.Value
}

func (e *Entity) findings() (found []models.Diagnostic) {
	if e.Watchdog != nil && e.Watchdog.Value < e.WCDT.Value {
		found = append(found, e.place().Warnf("watchdog", rule.WatchdogBelowWCDT, "the watchdog of %s, %s, is below its WCDT of %s, so a fault in it is taken to add no time; check both figures",
			words.Quote(e.Name), e.Watchdog.Value, e.WCDT.Value))
	}
	if e.MinFWDTime != nil && e.Watchdog.Value < e.FWDTime.Value {
		found = append(found, e.Link.Warnf("watchdog", rule.WatchdogBelowFWDTime, `the figures count a fault in %s as found within its watchdog of %s, but PROFIsafe waits for its F_WD_Time of %s; remove "watchdog", and give what is configured as "f_wd_time"`,
			words.Quote(e.Name), e.Watchdog.Value, e.FWDTime.Value))
	}
	if e.fwdTimeTooShort() {
		found = append(found, e.Link.Errorf("f_wd_time", rule.FWDTimeTooShort, "the F_WD_Time of %s, %s, is below both ends' ack and two transmissions, %s; raise it to at least that",
			words.Quote(e.Name), e.FWDTime.Value, e.MinFWDTime.Value))
	}
	if e.Flow != nil && e.Timer.RidesOut < e.Link.Factors.C4 {
		c4 := e.Link.Factors.C4
		trips := "on losses that c4 is meant to tolerate"
		if e.Timer.RidesOut < 0 {
			trips = "even when nothing is lost"
		}
		how := ""
		if e.Flow.Network.Kind == models.KindTSCH && e.Interval == e.Flow.Interval {
			how = ` (a "period" gets it more cells)`
		}
		found = append(found, e.Link.Warnf("", rule.WatchdogStarved, "the timer of %s (%s, %s) is below (c4 + 1) x its update interval = %d x %s, so it trips %s; set %s to %s, or send more often%s",
			words.Quote(e.Name), e.Timer.Source, e.Timer.Time, c4+1, e.Interval, trips, e.timerKey(), e.Interval.Times(c4+1), how))
	}
	return found
}

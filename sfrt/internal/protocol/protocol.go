// Package protocol times a link under a safety protocol. Each protocol has a file of its own and a
// line in the table below; most are a few facts on top of one of two families, the handshake and
// the age limit.
//
// The facts are from vendors' manuals, and not from the standards' own text.
package protocol

import (
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

var protocols = map[models.Protocol]func(Link) *Timing{
	models.ProtocolPROFIsafe:  profisafe.time,
	models.ProtocolFSoE:       fsoe.time,
	models.ProtocolOPCUA:      opcUA.time,
	models.ProtocolCIP:        timeCIP,
	models.ProtocolOpenSAFETY: timeOpenSAFETY,
}

// Time works out a link that has a protocol.
func Time(l Link) *Timing { return protocols[l.Protocol](l) }

// Link is what a protocol needs to know of a link.
type Link struct {
	*models.Link
	// Carrier is the WCDT of what carries its frames; nil where the file names nothing.
	Carrier *schedule.Formula
	// NetworkInterval is the longest time between two updates that its network allows; 0 off a network.
	NetworkInterval models.Time
	// Update is its update interval U. UpdateKnown is false where that is only a data sheet's WCDT.
	Update       models.Time
	UpdateKnown  bool
	ReceiverWCDT models.Time
}

// Timing is what a protocol makes of a link.
type Timing struct {
	WCDT, Watchdog, Timer schedule.Formula
	// Update is the update interval.
	Update models.Time
	// Least is the shortest timer that works; nil where the protocol has no such rule.
	Least *schedule.Formula
	// TimerName is what the protocol calls the timer, and TimerKey the key that lengthens it.
	TimerName, TimerKey string
	// TimerStep is what the timer is set in; 0 where it is not set directly.
	TimerStep models.Time
	// TimerGiven is false where the timer is computed.
	TimerGiven bool

	// RidesOut is how many losses in a row do not trip the timer; -1 where it trips with none.
	RidesOut Count
	// RideOut gives the value of TimerKey that rides out some losses, or "" where none does.
	RideOut func(losses int) string

	// Stage is nil where the timelines follow the carrier.
	Stage *Stage
	// Settings are what must be typed into the devices. They name no device yet.
	Settings []schedule.Setting
	// Assumption ends in the names of the links that it holds for.
	Assumption string
	// Findings with an error fail the link's functions.
	Findings []models.Diagnostic
}

// Count is a whole number with the formula that it comes from.
type Count struct {
	Value            int
	Symbols, Numbers string
}

// Stage is a link's time in the timelines where the protocol alone bounds it.
type Stage struct {
	// Transit is the longest that a change takes, losses included, and Bound says what that is.
	Transit models.Time
	Bound   string
	// CanFallSilent says that a stale frame may take as long, and that the timer then starts anew.
	CanFallSilent bool
}

func term(name string, t models.Time) schedule.Term {
	return schedule.Term{Name: name, Count: 1, Time: t}
}

func given(key string, t models.Time) schedule.Formula { return schedule.Sum("as given", term(key, t)) }

// roundUp rounds a formula's value up to a multiple of a step, and says so where that changes it.
func roundUp(f schedule.Formula, step models.Time) schedule.Formula {
	if over := f.Value % step; over > 0 {
		f.Value = f.Value.Plus(step - over)
		f.Source += ", rounded up to a multiple of " + step.String()
	}
	return f
}

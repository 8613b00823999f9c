// Package sfrt computes how long each safety function of an installation can take to reach a safe
// state: its safety function response time.
//
// Equation numbers are those of Pimentel, "Estimating the Safety Function Response Time for
// Wireless Control Systems" (2015). Times are exact, or rounded up to a nanosecond. The package is
// not certified to any safety standard.
package sfrt

import (
	"math/big"
	"slices"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// Verdict says whether limits hold.
type Verdict string

// The verdicts. Only a function can be unchecked: it has neither a deadline nor a distance.
const (
	Pass      Verdict = "pass"
	Fail      Verdict = "fail"
	Unchecked Verdict = "unchecked"
)

// Result is the analysis of one description. Its lists are in file order.
type Result struct {
	Description *models.Description
	Entities    []*Entity
	Functions   []*Function
	Networks    []*schedule.Answer
	Findings    []models.Diagnostic
	Assumptions []string
}

// Verdict is Fail where a finding is an error.
func (r *Result) Verdict() Verdict {
	if slices.ContainsFunc(r.Findings, func(d models.Diagnostic) bool { return d.Severity == models.Error }) {
		return Fail
	}
	return Pass
}

// Entity is a device or a link. One of Device and Link is set.
type Entity struct {
	Name   string
	Role   models.Role
	Device *models.Device
	Link   *models.Link

	// WCDT is its worst case delay time.
	WCDT schedule.Formula
	// Watchdog is nil for a data-sheet entity that has none.
	Watchdog *schedule.Formula
	// Delta is what a fault in it adds: the watchdog less the WCDT, and at least 0.
	Delta models.Time

	// Wait and Work are a device's times with no margin: how often it reads its inputs, and how
	// long it takes from there. A data-sheet device has its WCDT for both.
	Wait, Work models.Time

	// Flow is what its network does for a link; nil off a network.
	Flow *schedule.Flow
	// FWDTime is set for a link on a slotted network or under PROFIsafe, MinFWDTime for the second.
	FWDTime, MinFWDTime *schedule.Formula
	// Interval is the longest time between two updates on a link.
	Interval models.Time
	// Timer is what trips when a link's updates stop.
	Timer Timer
}

// Timer is the watchdog that guards a link.
type Timer struct {
	Time models.Time
	// Source says which setting it is.
	Source string
	// Key is the key that sets it; "" where it is computed, and grows with c4.
	Key string
	// RidesOut is how many losses in a row do not trip it; -1 where it trips with none.
	RidesOut int
	// TripsPerHour is nil where the link has no loss to trip on.
	TripsPerHour *float64
}

// Function is a safety function's figures. Each is the largest over its paths.
type Function struct {
	*models.Function
	Verdict Verdict

	// SFRT allows for one fault (2.1), NoFault for none, and AllFaults for one in every entity.
	SFRT, NoFault, AllFaults schedule.Formula
	// MIMO is equation 3.1; nil unless the function has one host.
	MIMO *schedule.Formula
	// Path is the path of SFRT, and Fault the entity on it whose fault counts; nil if none adds time.
	Path  []*Entity
	Fault *Entity

	Timeline Timeline
	// Response is what is held to the limits: the figure that the method names, the stop time, and
	// what the timeline shows that figure to lack.
	Response schedule.Formula

	// Slack is the deadline less the response; nil with no deadline.
	Slack *models.Time
	// Travel and MinDistance are nil without a speed and a resolution.
	Travel, MinDistance *Length
	// TripsPerHour is nil where none of its links has a loss to trip on.
	TripsPerHour *float64
}

// Figure is the one that the function's method names.
func (f *Function) Figure() schedule.Formula {
	switch f.Method {
	case models.AllFaults:
		return f.AllFaults
	case models.MIMO:
		return *f.MIMO
	}
	return f.SFRT
}

// Length is an exact distance, with the formula that it comes from.
type Length struct {
	Millimetres      *big.Rat
	Symbols, Numbers string
}

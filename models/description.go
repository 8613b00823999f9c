// Package models reads and validates the description of an installation.
//
// [Load] is the short way from a file to a [Description]. [Read] gives a [Document], which can be
// described many times with different settings. The rest of the library relies on what loading has
// checked: treat a Description as read-only, and change one by a [Setting].
package models

import "math/big"

// Description is one installation. Every list keeps the order of the file.
type Description struct {
	Name      string
	Factors   Factors // those that hold where a device or link has none of its own
	Networks  []*Network
	Devices   []*Device
	Links     []*Link
	Functions []*Function
	// Warnings are the doubts about the file that do not make it invalid.
	Warnings []Diagnostic
	// Document is the file that it was read from, and Settings what was changed in it.
	Document *Document
	Settings []Setting
}

// Factors are the margins and the tolerated losses that hold for one device or link.
type Factors struct {
	C1 Factor // on a link's watchdog
	C2 Factor // on a delay
	C3 Factor // on a device's or a wire's watchdog
	C4 int    // consecutive losses tolerated
}

// Role is what an entity does in a safety function.
type Role string

// The roles of entities.
const (
	RoleInput  Role = "input"
	RoleHost   Role = "host"
	RoleOutput Role = "output"
	RoleLink   Role = "link"
)

// Device is an input, a host or an output.
type Device struct {
	Place
	Name  string
	Index int // in Description.Devices
	Role  Role
	Node  string // the radio that it sits behind
	// Parts is nil for a device given by its data sheet, which has a WCDT instead.
	Parts    *Parts
	WCDT     Time
	Watchdog *Time // as configured or from the data sheet
	Ack      Time
	Factors  Factors
}

// Parts are the times that a device's delay is made of.
type Parts struct {
	Wait       *Time // nil for "cycle": the longest cycle among the device's networked links
	Processing Time
	Sensors    []Time
	Controller Time
	Actuators  []Actuator
	Polled     bool
	OnEvent    bool // trigger = "event"
}

// Actuator is one actuator of an output.
type Actuator struct {
	Processing, Action Time
}

// Link carries safety data from one device to another. Exactly one of Flow, Latency and WCDT is set.
type Link struct {
	Place
	Name      string
	Index     int // in Description.Links
	From, To  *Device
	Flow      *Flow // its traffic on a network
	Latency   *Time // measured on a wire
	WCDT      *Time // from a data sheet
	Watchdog  *Time
	PROFIsafe bool
	FWDTime   *Time
	Loss      *Loss
	Factors   Factors // C4 is the receiver's
}

// Loss is how a link or flow loses updates.
type Loss struct {
	Share float64 // of updates lost end to end
	Burst float64 // mean length of a run of losses
}

// Method names the figure that is held to a function's deadline.
type Method string

// The methods.
const (
	SingleFault Method = "single-fault"
	AllFaults   Method = "all-faults"
	MIMO        Method = "mimo"
)

// Function is a safety function.
type Function struct {
	Place
	Name string
	// Devices are those on its paths, each after all that send to it.
	Devices []*Device
	// Links are those on its paths, in the order of their senders in Devices.
	Links            []*Link
	Method           Method
	Deadline         *Time
	StopTime         Time
	Speed            *big.Rat // m/s
	Resolution       *big.Rat // mm
	Distance         *big.Rat // mm
	TimeBetweenTrips *Time
}

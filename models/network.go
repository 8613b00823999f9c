package models

import (
	"fmt"
	"strings"
)

// Kind is a kind of network.
type Kind string

// The kinds of network.
const (
	KindTSCH   Kind = "tsch"
	KindGTS    Kind = "gts"
	KindTDMA   Kind = "tdma"
	KindModbus Kind = "modbus"
)

// MaxSlots is the size of the longest slotframe.
const MaxSlots = 65535

// Network is a shared radio medium. Of its settings, the one that Kind names is set.
type Network struct {
	Place
	Name string
	Kind Kind
	// Aligned is the assumption that frames are ready on slot boundaries.
	Aligned bool
	// Flows is all its traffic, links included.
	Flows  []*Flow
	TSCH   *TSCH
	GTS    *GTS
	TDMA   *TDMA
	Modbus *Modbus
}

// Flow is traffic on a network. Its network's kind decides which fields apply.
type Flow struct {
	Place
	Name    string
	Network *Network
	Index   int      // in Network.Flows
	Route   []string // nodes, from the sender to the receiver
	Loss    *Loss
	// Link is the link whose frames these are; nil for other traffic.
	Link *Link

	Period   *Time // TSCH: the longest gap between cells. GTS: a sporadic flow's mean gap
	Deadline *Time // TSCH, GTS
	Payload  int   // GTS, TDMA: bytes
	Class    Class // GTS
	Offset   *Time // TDMA: the start of its slot after the beacon
	Task     Time  // TDMA
	Poll     *Poll // Modbus
}

// Hops is the number of radio hops.
func (f *Flow) Hops() int { return len(f.Route) - 1 }

// TSCH is a slotframe.
type TSCH struct {
	Slots      int
	SlotLength Time
	Channels   int
	Reserved   []int  // ascending
	Cells      []Cell // nil where the file has no table

	// Queue is "" where the file does not say, which is taken as QueueLatest.
	Queue Queue
	// Retries is for how many more cells a failed frame stays at the head of a FIFO queue.
	Retries int
	// QueueSize is how many frames a node can hold for one neighbour; 0 for no limit.
	QueueSize int
	// Hopping is the hopping sequence, as channel numbers; nil where it is not given.
	Hopping []int
	// MaxCells is how many cells a node can hold, reserved slots included; 0 for no limit.
	MaxCells int
	// Forwarding is what a relay needs between the end of the slot that brought a frame and the
	// start of one that can take it on.
	Forwarding Time
	// Addresses are the link-layer addresses by node name. All have the same length.
	Addresses map[string]Address
}

// Queue is how a TSCH node picks the frame for a cell.
type Queue string

// The kinds of queue.
const (
	// QueueLatest sends, in each cell, the latest value of the cell's own flow.
	QueueLatest Queue = "latest"
	// QueueFIFO keeps one queue for each next hop. Any cell to that neighbour sends its oldest frame.
	QueueFIFO Queue = "fifo"
)

// Address is a link-layer address of 2 or 8 bytes, in the order in which it is written.
type Address []byte

// String writes the address as "00:12:4b:00:06:0d:b2:1a".
func (a Address) String() string { return strings.ReplaceAll(fmt.Sprintf("% x", []byte(a)), " ", ":") }

// Cell gives one slot on one channel offset to one hop of a flow.
type Cell struct {
	Place
	Slot, Channel int
	Flow          *Flow
	Hop           int // from 1
	// ByNodes says that the cell names its sender and receiver instead of a flow, as it may under
	// QueueFIFO. Flow and Hop are then the first flow's hop between those two nodes.
	ByNodes bool
}

// Sender is the node that transmits in the cell; "" where the cell is on no hop of a flow.
func (c Cell) Sender() string { return c.routeNode(c.Hop - 1) }

// Receiver is the node that listens in the cell; "" where the cell is on no hop of a flow.
func (c Cell) Receiver() string { return c.routeNode(c.Hop) }

func (c Cell) routeNode(i int) string {
	if c.Flow == nil || c.Hop < 1 || c.Hop > c.Flow.Hops() {
		return ""
	}
	return c.Flow.Route[i]
}

// GTS is a beacon-enabled IEEE 802.15.4 star.
type GTS struct {
	Coordinator     string
	SuperframeOrder int
	BeaconOrder     int
	Band            int // MHz
	Slots           int // for GTSs
	Overhead        int // MAC bytes
	Acknowledged    bool
	OffsetSlots     int
}

// Class is the kind of traffic of a flow on a GTS network.
type Class string

// The classes. Only periodic flows get a GTS.
const (
	Periodic   Class = "periodic"
	Sporadic   Class = "sporadic"
	Background Class = "background"
)

// TDMA is a static plan on one channel.
type TDMA struct {
	Cycle, SlotLength Time
	Beacon, Guard     Time
	Overhead          int           // bytes
	BitRate           int           // 0 where it is not given
	Latency           []Measurement // by ascending size
}

// Measurement is the longest time that a frame of some size was seen to take.
type Measurement struct {
	Bytes int
	Max   Time
}

// Modbus is Modbus RTU through a radio mesh, or on a serial bus.
type Modbus struct {
	Master                 string
	Cycle, Timeout, Access Time
	Baud, Bits, BitRate    int
	Attempts               int
	Retries                int // how often the master asks again
	Overhead, MaxFrame     int // bytes
	// Pause is the master's wait after each transaction or timeout.
	Pause Time
	// Wired says that there is no radio, only one serial bus. Access, BitRate, Attempts, Overhead and MaxFrame are then 0.
	Wired bool
}

// Poll is the request that the master sends for a flow.
type Poll struct {
	Unit, Function, Quantity int
	Turnaround               Time
	Baud                     int // of the slave's bus
}

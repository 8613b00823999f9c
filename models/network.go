package models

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
}

// Cell gives one slot on one channel offset to one hop of a flow.
type Cell struct {
	Place
	Slot, Channel int
	Flow          *Flow
	Hop           int // from 1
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

// Modbus is Modbus RTU through a radio mesh.
type Modbus struct {
	Master                 string
	Cycle, Timeout, Access Time
	Baud, Bits, BitRate    int
	Attempts               int
	Overhead, MaxFrame     int // bytes
}

// Poll is the request that the master sends for a flow.
type Poll struct {
	Unit, Function, Quantity int
	Turnaround               Time
	Baud                     int // of the slave's bus
}

package capture

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// kind is a sort of stream.
type kind uint8

const (
	wpan kind = iota
	wpanBeacons
	wpanUncounted
	profinet
	profinetUncounted
	ethernetIP
	echoReplies
	udp
)

var kinds = [...]struct {
	// protocol is the name that a condition gives; the name of a stream starts with it too.
	protocol string
	// bits is the width of the counter, and 0 where there is none.
	bits       int
	assumption string
}{
	wpan: {"802.15.4", 8, "IEEE 802.15.4: the counter is the sequence number, of 8 bits. " +
		"It is shared by all that a node sends, " +
		"so frames to other nodes, on other channels or under its other address count too. ACKs are no arrivals, " +
		"and retries are duplicates."},
	wpanBeacons:   {"802.15.4", 8, "IEEE 802.15.4 beacons have a sequence number of their own."},
	wpanUncounted: {"802.15.4", 0, "IEEE 802.15.4 frames with no sequence number have gaps only."},
	profinet: {"PROFINET", 64, "PROFINET RT: the counter is the cycle counter, divided by its usual step; " +
		"the times tell its wraps. " +
		"Once a stream's data have been valid, a frame with invalid data is no arrival."},
	profinetUncounted: {"PROFINET", 0, "PROFINET RT frames whose end was not captured have no cycle counter, and so gaps only."},
	ethernetIP:        {"EtherNet/IP", 32, "EtherNet/IP I/O: the counter is the sequence number of the connection, of 32 bits."},
	echoReplies: {"ICMP", 16, "ICMP: the counter is the sequence number of the echo replies, of 16 bits. " +
		"A packet is lost if its request or its reply is."},
	udp: {"UDP", 0, "Other UDP has no known counter, and so gaps only. Its sender is taken to send all the time."},
}

// address is one of any protocol, which its size tells: 2 or 8 bytes for 802.15.4, 6 for Ethernet, 4 or 16 for IP.
// Its bytes are packed into words, the first byte lowest, since keys are compared for every frame.
type address struct {
	low, high uint64
	size      int
}

func (a *address) set(data []byte) {
	a.size = len(data)
	switch a.size {
	case 2:
		a.low = uint64(little.Uint16(data))
	case 4:
		a.low = uint64(little.Uint32(data))
	case 6:
		a.low = uint64(little.Uint32(data)) | uint64(little.Uint16(data[4:]))<<32
	case 8:
		a.low = little.Uint64(data)
	case 16:
		a.low = little.Uint64(data)
		a.high = little.Uint64(data[8:])
	}
}

func (a address) String() string {
	data := little.AppendUint64(little.AppendUint64(nil, a.low), a.high)[:a.size]
	switch a.size {
	case 0:
		return "no address"
	case 2:
		return fmt.Sprintf("0x%02x%02x", data[1], data[0])
	case 4, 16:
		ip, _ := netip.AddrFromSlice(data)
		return ip.String()
	case 8:
		slices.Reverse(data)
	}
	return strings.ReplaceAll(fmt.Sprintf("% x", data), " ", ":")
}

// point is where in the capturing host a frame was seen.
type point struct {
	device   uint32
	vlan     uint16
	outgoing bool
}

func (p point) String() string {
	text := fmt.Sprint("interface ", p.device)
	if p.vlan != 0 {
		text += fmt.Sprint(", VLAN ", p.vlan)
	}
	if p.outgoing {
		text += ", outgoing"
	}
	return text
}

// streamKey is what the frames of a stream have in common.
type streamKey struct {
	from, to address
	kind     kind
	// id is the PAN, the frame ID, the connection, the identifier of the echoes, or both ports.
	id    uint32
	point point
}

// equals is ==, which the compiler would make several calls of.
func (k *streamKey) equals(other *streamKey) bool {
	return k.from.equals(&other.from) && k.to.equals(&other.to) && k.kind == other.kind && k.id == other.id &&
		k.point == other.point
}

func (a *address) equals(b *address) bool {
	return a.low == b.low && a.high == b.high && a.size == b.size
}

// digest is a byte that tells most keys apart.
func (k *streamKey) digest() uint8 {
	const mixer = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	sum := (k.from.low+k.from.high)*mixer + k.to.low + k.to.high + uint64(k.id)<<8
	return uint8((sum ^ sum>>32) * mixer >> 56)
}

// anywhere is the key of the stream at whatever point it is seen.
func (k streamKey) anywhere() streamKey {
	k.point = point{}
	return k
}

func (k *streamKey) name() string {
	protocol := kinds[k.kind].protocol
	switch k.kind {
	case profinet, profinetUncounted:
		return fmt.Sprintf("%s %s > %s frame 0x%04x", protocol, k.from, k.to, k.id)
	case ethernetIP:
		return fmt.Sprintf("%s %s > %s connection 0x%08x", protocol, k.from, k.to, k.id)
	case echoReplies:
		return fmt.Sprintf("%s %s > %s id %d", protocol, k.from, k.to, k.id)
	case udp:
		return fmt.Sprintf("%s %s > %s", protocol, k.from.withPort(k.id>>16), k.to.withPort(k.id&0xffff))
	}
	name := protocol + " " + k.from.String()
	if k.from.size <= 2 && k.id != noPAN {
		name += fmt.Sprintf(" PAN 0x%04x", k.id)
	}
	if k.kind == wpanBeacons {
		name += " beacons"
	}
	if k.kind == wpanUncounted {
		name += " unnumbered"
	}
	return name
}

func (a address) withPort(port uint32) string {
	if a.size == 16 {
		return fmt.Sprintf("[%s]:%d", a, port)
	}
	return fmt.Sprintf("%s:%d", a, port)
}

// The columns that a condition can name.
var columns = []string{"protocol", "source", "destination", "port", "interface", "vlan", "direction"}

func checkConditions(conditions []source.Condition) error {
	for _, c := range conditions {
		if !slices.Contains(columns, strings.ToLower(c.Column)) {
			return fmt.Errorf("a capture has no column %s%s", words.Quote(c.Column), words.Offer(c.Column, columns))
		}
	}
	return nil
}

// values are those that a stream has in a column.
func (k *streamKey) values(column string) []string {
	switch strings.ToLower(column) {
	case "protocol":
		return []string{kinds[k.kind].protocol}
	case "source":
		return []string{k.from.String()}
	case "destination":
		return []string{k.to.String()}
	case "port":
		if k.kind == udp {
			return []string{fmt.Sprint(k.id >> 16), fmt.Sprint(k.id & 0xffff)}
		}
	case "interface":
		return []string{fmt.Sprint(k.point.device)}
	case "vlan":
		return []string{fmt.Sprint(k.point.vlan)}
	case "direction":
		if k.point.outgoing {
			return []string{"out"}
		}
		return []string{"in"}
	}
	return nil
}

func (k *streamKey) meets(conditions []source.Condition) bool {
	for _, c := range conditions {
		values := k.values(c.Column)
		has := func(wanted string) bool {
			return slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(value, wanted) })
		}
		if !c.Keeps(has) {
			return false
		}
	}
	return true
}

// condition is one that keeps a point, and leaves out another.
func (p point) condition(other point) string {
	if p.device != other.device {
		return fmt.Sprint("interface=", p.device)
	}
	return fmt.Sprint("vlan=", p.vlan)
}

package capture

import "encoding/binary"

// linkType is the kind of header that a frame starts with, as tcpdump.org numbers them.
type linkType uint16

const (
	linkNull        linkType = 0
	linkEthernet    linkType = 1
	linkRawOld      linkType = 12
	linkRaw         linkType = 101
	linkWiFi        linkType = 105
	linkLoop        linkType = 108
	linkCooked      linkType = 113
	linkRadiotap    linkType = 127
	linkPPI         linkType = 192
	linkWPAN        linkType = 195
	linkWPANWithPHY linkType = 215
	linkIPv4        linkType = 228
	linkIPv6        linkType = 229
	linkWPANNoFCS   linkType = 230
	linkCooked2     linkType = 276
	linkWPANTAP     linkType = 283
)

// outcome is what a frame has turned out to be.
type outcome int

const (
	otherFrame outcome = iota
	arrival
	damagedFrame
	unknownLink
)

// decoder finds the stream and the counter of a frame. It reads the few bytes that it needs in place.
type decoder struct {
	key     streamKey
	counter int64
	// payload is there for PROFINET, whose counter only its stream can find.
	payload payload
	// whole says that the end of the frame was captured.
	whole bool

	checksums checksumKind
	survey    checksumSurvey
}

var (
	big    = binary.BigEndian
	little = binary.LittleEndian
)

func (d *decoder) decode(f *frame) outcome {
	d.key = streamKey{}
	d.key.point.device = f.device
	d.key.point.outgoing = f.outgoing
	d.counter = 0
	d.payload.ethernet = nil
	d.whole = len(f.data) >= f.length
	if f.damaged {
		return damagedFrame
	}
	return d.link(f.link, f.data)
}

// after is what follows a header, and nothing if the frame ends within that.
func after(data []byte, header int) []byte { return data[min(header, len(data)):] }

func (d *decoder) link(link linkType, data []byte) outcome {
	switch link {
	case linkEthernet:
		return d.ethernet(data)
	case linkCooked, linkCooked2:
		return d.cooked(link, data)
	case linkNull, linkLoop:
		return d.ip(after(data, 4))
	case linkRaw, linkRawOld, linkIPv4, linkIPv6:
		return d.ip(data)
	case linkWiFi:
		return d.wifi(data, false)
	case linkRadiotap:
		return d.radiotap(data)
	case linkPPI:
		if len(data) < 8 || linkType(little.Uint32(data[4:])) == linkPPI {
			return otherFrame
		}
		return d.link(linkType(little.Uint32(data[4:])), after(data, int(little.Uint16(data[2:]))))
	case linkWPAN:
		return d.wpanWithFCS(data)
	case linkWPANWithPHY:
		return d.wpanWithFCS(after(data, 6))
	case linkWPANNoFCS:
		return d.wpan(data)
	case linkWPANTAP:
		return d.wpanTAP(data)
	}
	return unknownLink
}

func (d *decoder) ethernet(data []byte) outcome {
	if len(data) < 14 {
		return otherFrame
	}
	d.payload.ethernet = data
	return d.etherType(big.Uint16(data[12:]), data[14:], data[6:12], data[:6])
}

// cooked reads the header that Linux makes up for a capture on "any" interface.
func (d *decoder) cooked(link linkType, data []byte) outcome {
	const sentByUs, loopback = 4, 772
	if link == linkCooked && len(data) >= 16 {
		d.key.point.outgoing = big.Uint16(data) == sentByUs && big.Uint16(data[2:]) != loopback
		return d.etherType(big.Uint16(data[14:]), data[16:], data[6:12], nil)
	}
	if link == linkCooked2 && len(data) >= 20 {
		d.key.point.device = big.Uint32(data[4:])
		d.key.point.outgoing = data[10] == sentByUs && big.Uint16(data[8:]) != loopback
		return d.etherType(big.Uint16(data), data[20:], data[12:18], nil)
	}
	return otherFrame
}

// etherType reads what an Ethernet header stands before, under any VLAN tags.
func (d *decoder) etherType(etherType uint16, data, from, to []byte) outcome {
	for (etherType == 0x8100 || etherType == 0x88a8 || etherType == 0x9100) && len(data) >= 4 {
		d.key.point.vlan = big.Uint16(data) & 0xfff
		etherType = big.Uint16(data[2:])
		data = data[4:]
	}
	switch etherType {
	case 0x0800, 0x86dd:
		return d.ip(data)
	case 0x8892:
		return d.profinet(data, from, to)
	case 0x809a:
		return d.wpanWithFCS(data)
	case 0x00f6: // in a cooked capture
		return d.wpan(data)
	}
	return otherFrame
}

// radiotap reads the flags of the header that a Wi-Fi monitor puts before each frame.
func (d *decoder) radiotap(data []byte) outcome {
	const (
		hasTimer, hasFlags, hasMore = 1 << 0, 1 << 1, 1 << 31
		endsInFCS, isPadded, badFCS = 0x10, 0x20, 0x40
	)
	if len(data) < 8 || int(little.Uint16(data[2:])) > len(data) {
		return otherFrame
	}
	size := int(little.Uint16(data[2:]))
	present := little.Uint32(data[4:])
	at := 8
	for at+4 <= size && little.Uint32(data[at-4:])&hasMore != 0 {
		at += 4
	}
	if present&hasTimer != 0 {
		at = (at+7)&^7 + 8
	}
	var flags byte
	if present&hasFlags != 0 && at < size {
		flags = data[at]
	}
	if flags&badFCS != 0 {
		return damagedFrame
	}
	data = data[size:]
	if flags&endsInFCS != 0 && d.whole {
		data = data[:max(len(data)-4, 0)]
	}
	return d.wifi(data, flags&isPadded != 0)
}

// wifi reads a data frame of IEEE 802.11 that is not encrypted.
func (d *decoder) wifi(data []byte, isPadded bool) outcome {
	const toDS, fromDS, protected, hasHTControl = 0x01, 0x02, 0x40, 0x80
	if len(data) < 32 || data[0]&0x0f != 0x08 || data[1]&protected != 0 {
		return otherFrame
	}
	size := 24
	to := data[4:10]
	from := data[10:16]
	switch data[1] & (toDS | fromDS) {
	case toDS:
		to = data[16:22]
	case fromDS:
		from = data[16:22]
	case toDS | fromDS:
		to = data[16:22]
		from = data[24:30]
		size += 6
	}
	hasQoS := data[0]&0x80 != 0
	if hasQoS {
		size += 2
	}
	if hasQoS && data[1]&hasHTControl != 0 {
		size += 4
	}
	if isPadded {
		size = padded(size)
	}
	snap := after(data, size)
	if len(snap) < 8 || snap[0] != 0xaa || snap[1] != 0xaa {
		return otherFrame
	}
	return d.etherType(big.Uint16(snap[6:]), snap[8:], from, to)
}

package capture

const (
	protocolICMP   = 1
	protocolUDP    = 17
	protocolICMPv6 = 58

	portEthernetIP = 2222
	portZEP        = 17754
)

// ip reads a packet of either version. Of a fragmented one, the first fragment is the arrival.
func (d *decoder) ip(data []byte) outcome {
	switch {
	case len(data) >= 20 && data[0]>>4 == 4 && data[0]&0x0f >= 5:
		if big.Uint16(data[6:])&0x1fff != 0 {
			return otherFrame
		}
		d.key.from.set(data[12:16])
		d.key.to.set(data[16:20])
		return d.transport(data[9], after(data, 4*int(data[0]&0x0f)))
	case len(data) >= 40 && data[0]>>4 == 6:
		d.key.from.set(data[8:24])
		d.key.to.set(data[24:40])
		return d.extensions(data[6], data[40:])
	}
	return otherFrame
}

// extensions passes over the extension headers of IPv6.
func (d *decoder) extensions(next byte, data []byte) outcome {
	const hopByHop, routing, fragment, destination = 0, 43, 44, 60
	for len(data) >= 8 {
		size := 8
		switch next {
		case hopByHop, routing, destination:
			size += 8 * int(data[1])
		case fragment:
			if big.Uint16(data[2:])>>3 != 0 {
				return otherFrame
			}
		default:
			return d.transport(next, data)
		}
		next = data[0]
		data = after(data, size)
	}
	return otherFrame
}

func (d *decoder) transport(protocol byte, data []byte) outcome {
	if len(data) < 8 {
		return otherFrame
	}
	switch {
	case protocol == protocolUDP:
		return d.udp(data)
	case protocol == protocolICMP && data[0] == 0, protocol == protocolICMPv6 && data[0] == 129:
		d.key.kind = echoReplies
		d.key.id = uint32(big.Uint16(data[4:]))
		d.counter = int64(big.Uint16(data[6:]))
		return arrival
	}
	return otherFrame
}

func (d *decoder) udp(data []byte) outcome {
	const sequencedAddress = 0x8002
	from := big.Uint16(data)
	to := big.Uint16(data[2:])
	body := data[8:]
	// An I/O packet of EtherNet/IP has a count of items, and then the item with its connection and sequence number.
	isIO := len(body) >= 14 && little.Uint16(body[2:]) == sequencedAddress && little.Uint16(body[4:]) == 8
	switch {
	case isIO && (from == portEthernetIP || to == portEthernetIP):
		d.key.kind = ethernetIP
		d.key.id = little.Uint32(body[6:])
		d.counter = int64(little.Uint32(body[10:]))
	case (from == portZEP || to == portZEP) && len(body) >= 4 && string(body[:2]) == "EX":
		d.key.from = address{}
		d.key.to = address{}
		return d.zep(body)
	default:
		d.key.kind = udp
		d.key.id = big.Uint32(data)
	}
	return arrival
}

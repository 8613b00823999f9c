package capture

import (
	"encoding/binary"
	"math/bits"
	"time"
)

// byteOrder is a file's. It is a plain value, since a call through binary.ByteOrder costs more than the reading.
type byteOrder struct{ big bool }

func (o byteOrder) uint16(data []byte) uint16 {
	if o.big {
		return binary.BigEndian.Uint16(data)
	}
	return binary.LittleEndian.Uint16(data)
}

func (o byteOrder) uint32(data []byte) uint32 {
	if o.big {
		return binary.BigEndian.Uint32(data)
	}
	return binary.LittleEndian.Uint32(data)
}

const (
	pcapMicroseconds = 0xa1b2c3d4
	pcapNanoseconds  = 0xa1b23c4d
	// pcapModified has 8 more bytes before each frame. Some routers write it.
	pcapModified = 0xa1b2cd34
)

// pcap is the classic format of libpcap.
type pcap struct {
	in         *window
	order      byteOrder
	tick       time.Duration
	link       linkType
	headerSize int
}

// openPcap returns nil for a file that does not start as one.
func openPcap(in *window, magic uint32) (file, error) {
	p := &pcap{in: in, tick: time.Microsecond, headerSize: 16}
	p.order.big = magic&0xffff == 0xb2a1
	if p.order.big {
		magic = bits.ReverseBytes32(magic)
	}
	switch magic {
	case pcapMicroseconds:
	case pcapNanoseconds:
		p.tick = time.Nanosecond
	case pcapModified:
		p.headerSize = 24
	default:
		return nil, nil
	}
	header, err := peek(in, 24)
	if err != nil {
		return nil, err
	}
	p.link = linkType(p.order.uint32(header[20:])) // the upper half is flags
	in.pass(len(header))
	return p, nil
}

func (p *pcap) next(f *frame) error {
	header, err := peekHeader(p.in, p.headerSize)
	if err != nil {
		return err
	}
	size := p.order.uint32(header[8:])
	if size > maxFrame {
		return tooLong(size)
	}
	record, err := peek(p.in, p.headerSize+int(size))
	if err != nil {
		return err
	}
	seconds := time.Duration(p.order.uint32(record)) * time.Second
	ticks := time.Duration(p.order.uint32(record[4:])) * p.tick
	f.data = record[p.headerSize:]
	f.length = int(p.order.uint32(record[12:]))
	f.time = seconds + ticks
	f.link = p.link
	p.in.pass(len(record))
	return nil
}

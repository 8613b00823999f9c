package capture

import (
	"io"
	"iter"
	"math"
	"math/bits"
	"time"
)

const (
	sectionBlock   = 0x0a0d0d0a
	interfaceBlock = 1
	oldPacketBlock = 2
	simpleBlock    = 3
	packetBlock    = 6

	byteOrderMagic = 0x1a2b3c4d
	// A block that is read may have options beside its frame. One that is passed over may be as long as Wireshark allows.
	maxReadBlock  = maxFrame + 128<<10
	maxOtherBlock = 16 << 20
	maxDevices    = 4096
)

// pcapng is the format of Wireshark: sections, each with its interfaces and their frames.
type pcapng struct {
	in      *window
	order   byteOrder
	devices []device
}

// device is an interface that frames were captured on.
type device struct {
	link           linkType
	ticksPerSecond uint64
	offset         time.Duration
}

func (p *pcapng) next(f *frame) error {
	for {
		kind, body, err := p.block()
		if err != nil {
			return err
		}
		switch kind {
		case sectionBlock:
			p.devices = p.devices[:0]
		case interfaceBlock:
			err = p.addDevice(body)
		case packetBlock, oldPacketBlock:
			return p.frame(kind, body, f)
		case simpleBlock:
			err = corrupt("a frame has no time")
		}
		if err != nil {
			return err
		}
	}
}

// block gives the next block, with its body if it is of a kind that is read.
func (p *pcapng) block() (kind uint32, body []byte, err error) {
	const framing = 12 // the kind, and the length before and after the body
	header, err := peekHeader(p.in, framing)
	if err != nil {
		return 0, nil, err
	}
	kind = p.order.uint32(header)
	if kind == sectionBlock {
		p.order.big = header[8] == byteOrderMagic>>24
		if p.order.uint32(header[8:]) != byteOrderMagic {
			return 0, nil, corrupt("a section has no byte order")
		}
	}
	size := p.order.uint32(header[4:])
	isRead := kind == interfaceBlock || kind == packetBlock || kind == oldPacketBlock
	switch {
	case size > maxOtherBlock || isRead && size > maxReadBlock:
		return 0, nil, tooLong(size)
	case size < framing || size%4 != 0:
		return 0, nil, corrupt("a block claims %d bytes, which no block has", size)
	}
	unread := int(size)
	if !isRead {
		err = p.in.skip(unread - 4)
		unread = 4
	}
	if err != nil && err != io.EOF {
		return 0, nil, err
	}
	block, err := peek(p.in, unread)
	if err != nil {
		return 0, nil, err
	}
	p.in.pass(unread)
	end := p.order.uint32(block[unread-4:])
	switch {
	case end == 0:
		return 0, nil, p.endInZeros()
	case end != size:
		return 0, nil, corrupt("a block's two lengths differ")
	case isRead:
		body = block[8 : unread-4]
	}
	return kind, body, nil
}

// endInZeros is the fault of a block whose end was never written.
func (p *pcapng) endInZeros() error {
	_, err := peekHeader(p.in, 12)
	if err == io.EOF || err == errCutShort {
		return errCutShort
	}
	return corrupt("a block's two lengths differ")
}

func padded(size int) int { return (size + 3) &^ 3 }

// options lists the code and value of each whole option.
func (p *pcapng) options(data []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(data) >= 4 {
			size := int(p.order.uint16(data[2:]))
			if 4+padded(size) > len(data) || !yield(p.order.uint16(data), data[4:4+size]) {
				return
			}
			data = data[4+padded(size):]
		}
	}
}

func (p *pcapng) addDevice(body []byte) error {
	const resolutionOption, offsetOption = 9, 14
	if len(body) < 8 {
		return corrupt("the block of an interface is too short")
	}
	if len(p.devices) == maxDevices {
		return corrupt("a section has more than %d interfaces", maxDevices)
	}
	d := device{link: linkType(p.order.uint16(body)), ticksPerSecond: 1e6}
	for code, value := range p.options(body[8:]) {
		switch {
		case code == resolutionOption && len(value) == 1 && value[0] <= 18:
			d.ticksPerSecond = uint64(math.Pow10(int(value[0])))
		case code == resolutionOption && len(value) == 1 && value[0]&0xc0 == 0x80:
			d.ticksPerSecond = 1 << (value[0] & 0x3f)
		case code == resolutionOption:
			return corrupt("an interface has a resolution of time that no clock has")
		case code == offsetOption && len(value) == 8 && p.order.big:
			d.offset = time.Duration(int32(p.order.uint32(value[4:]))) * time.Second
		case code == offsetOption && len(value) == 8:
			d.offset = time.Duration(int32(p.order.uint32(value))) * time.Second
		}
	}
	p.devices = append(p.devices, d)
	return nil
}

func (p *pcapng) frame(kind uint32, body []byte, f *frame) error {
	const (
		headerSize  = 20
		flagsOption = 2
		outbound    = 2
		linkErrors  = 0xff000000
	)
	if len(body) < headerSize {
		return corrupt("the block of a frame is too short")
	}
	index := p.order.uint32(body)
	if kind == oldPacketBlock {
		index = uint32(p.order.uint16(body))
	}
	size := p.order.uint32(body[12:])
	if index >= uint32(len(p.devices)) {
		return corrupt("a frame is of interface %d, which the capture does not describe", index)
	}
	if size > uint32(len(body)-headerSize) {
		return corrupt("a frame claims %d bytes, more than its block has", size)
	}
	d := &p.devices[index]
	ticks := uint64(p.order.uint32(body[4:]))<<32 | uint64(p.order.uint32(body[8:]))
	*f = frame{data: body[headerSize : headerSize+size], length: int(p.order.uint32(body[16:])), link: d.link, device: index}
	f.time = d.time(ticks)
	for code, value := range p.options(body[headerSize+padded(int(size)):]) {
		if code == flagsOption && len(value) == 4 {
			f.outgoing = p.order.uint32(value)&3 == outbound
			f.damaged = p.order.uint32(value)&linkErrors != 0
		}
	}
	return nil
}

func (d *device) time(ticks uint64) time.Duration {
	// Times beyond the year 2106 are corrupt, and are cut so that no difference of two overflows.
	seconds := min(ticks/d.ticksPerSecond, math.MaxUint32)
	high, low := bits.Mul64(ticks%d.ticksPerSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, d.ticksPerSecond)
	return d.offset + time.Duration(seconds)*time.Second + time.Duration(nanoseconds)
}

package models

import "github.com/sfrt/sfrt/internal/rule"

// mostItems is how many coils or registers one request of each Modbus function may name.
var mostItems = map[int]int{1: 2000, 2: 2000, 3: 125, 4: 125, 5: 1, 6: 1, 15: 1968, 16: 123}

func readModbus(f *fields, n *Network) {
	f.need("master", "cycle", "timeout", "access")
	n.Modbus = &Modbus{
		Master:   f.r.nodeOf(f.text("master")),
		Cycle:    or(f.span("cycle"), 0),
		Timeout:  or(f.span("timeout"), 0),
		Access:   or(f.time("access"), 0),
		Baud:     or(f.whole("baud", 1, maxBitRate), 115200),
		Bits:     or(f.whole("bits", 10, 12), 11), // a start bit, 8 of data, and parity or stop bits
		BitRate:  or(f.whole("bit_rate", 1, maxBitRate), 1_000_000),
		Attempts: or(f.whole("attempts", 1, 1000), 5),
		Retries:  or(f.whole("retries", 0, 100), 0),
		Overhead: or(f.whole("overhead", 0, maxBytes), 43),
		MaxFrame: or(f.whole("max_frame", 1, maxBytes), 250),
	}
}

func readModbusFlow(f *fields, flow *Flow, _ bool) {
	m := flow.Network.Modbus
	readVia(f, flow)
	needEnd(f, flow, "master", m.Master)
	f.need("unit", "function", "turnaround")
	p := &Poll{
		Unit:       or(f.whole("unit", 1, 247), 1),
		Function:   or(f.whole("function", 1, 255), 0),
		Turnaround: or(f.time("turnaround"), 0),
		Baud:       or(f.whole("baud", 1, maxBitRate), m.Baud),
	}
	most, known := mostItems[p.Function]
	if !known {
		most = 2000
		if p.Function != 0 {
			f.failKey("function", rule.OutOfRange, "function %d is not covered; use 1, 2, 3, 4, 5, 6, 15 or 16", p.Function)
		}
	} else if most > 1 {
		f.need("quantity")
	}
	p.Quantity = or(f.whole("quantity", 1, most), 1)
	flow.Poll = p
}

package models

import "github.com/sfrt/sfrt/internal/rule"

var modbusKind = networkKind{
	name:        KindModbus,
	networkKeys: []*keySet{&modbusKeys},
	flowKeys:    []*keySet{&modbusFlowKeys, &relayKeys},
	readNetwork: readModbus,
	readFlow:    readModbusFlow,
}

var (
	modbusKeys     = keySet{only: "Modbus"}
	modbusFlowKeys = keySet{only: "On a Modbus network"}
)

var (
	masterKey = declare(&modbusKeys, &textKey{
		name: "master", required: true,
		meaning: "The node that polls. Every link and flow has one end there.",
	})
	pollCycleKey = declare(&modbusKeys, &timeKey{
		name: "cycle", takes: times{aboveZero: true}, required: true,
		meaning: "The poll cycle, in which every link and flow has one transaction.",
	})
	timeoutKey = declare(&modbusKeys, &timeKey{
		name: "timeout", takes: times{aboveZero: true}, required: true,
		meaning: "How long the master waits for an answer.",
	})
	accessKey = declare(&modbusKeys, &timeKey{
		name: "access", required: true, hint: ", the longest channel access, acknowledgement and forwarding of one attempt",
		meaning: "The longest channel access, acknowledgement and forwarding of one attempt on one hop.",
	})
	baudKey = declare(&modbusKeys, &wholeKey{
		name: "baud", takes: wholes{min: 1, max: maxBitRate, otherwise: new(115200)},
		meaning: "The speed of the master's serial bus.",
	})
	bitsKey = declare(&modbusKeys, &wholeKey{
		name: "bits", takes: wholes{min: 10, max: 12, otherwise: new(11)},
		meaning: "The bits of a character: a start bit, 8 of data, and parity or stop bits.",
	})
	modbusBitRateKey = declare(&modbusKeys, &wholeKey{
		name: "bit_rate", takes: wholes{min: 1, max: maxBitRate, otherwise: new(1_000_000)}, unit: "bits a second",
		meaning: "The radio's bit rate.",
	})
	attemptsKey = declare(&modbusKeys, &wholeKey{
		name: "attempts", takes: wholes{min: 1, max: 1000, otherwise: new(5)},
		meaning: "How often the radio may send a frame on one hop.",
	})
	modbusRetriesKey = declare(&modbusKeys, &wholeKey{
		name: "retries", takes: wholes{max: 100, otherwise: new(0)},
		meaning: "How often the master asks again after a timeout.",
	})
	modbusOverheadKey = declare(&modbusKeys, &wholeKey{
		name: "overhead", takes: wholes{max: maxBytes, otherwise: new(43)},
		meaning: "The bytes that the radio adds to a frame.",
	})
	maxFrameKey = declare(&modbusKeys, &wholeKey{
		name: "max_frame", takes: wholes{min: 1, max: maxBytes, otherwise: new(250)},
		meaning: "The longest Modbus frame that the radio carries, in bytes.",
	})
	unitKey = declare(&modbusFlowKeys, &wholeKey{
		name: "unit", takes: wholes{min: 1, max: 247}, required: true,
		meaning: "The slave's address.",
	})
	functionCodeKey = declare(&modbusFlowKeys, &wholeKey{
		name: "function", takes: wholes{min: 1, max: 255, among: []int{1, 2, 3, 4, 5, 6, 15, 16}}, required: true,
		meaning: "The function code of the request.",
	})
	turnaroundKey = declare(&modbusFlowKeys, &timeKey{
		name: "turnaround", required: true, hint: ", the longest time that the slave takes to answer",
		meaning: "The longest time that the slave takes to answer.",
	})
	slaveBaudKey = declare(&modbusFlowKeys, &wholeKey{
		name: "baud", takes: wholes{min: 1, max: maxBitRate},
		meaning: "The speed of the slave's serial bus. Default: the network's baud.",
	})
	quantityKey = declare(&modbusFlowKeys, &wholeKey{
		name: "quantity", takes: wholes{min: 1, max: 2000},
		meaning: "How many coils or registers are read or written. Functions 5 and 6 need none.",
	})
)

// maxItems is how many coils or registers one request of each Modbus function may name.
var maxItems = map[int]int{1: 2000, 2: 2000, 3: 125, 4: 125, 5: 1, 6: 1, 15: 1968, 16: 123}

func readModbus(f *fields, n *Network) {
	n.Modbus = &Modbus{
		Master:   f.r.nodeOf(f.text(masterKey)),
		Cycle:    f.time(pollCycleKey),
		Timeout:  f.time(timeoutKey),
		Access:   f.time(accessKey),
		Baud:     f.whole(baudKey),
		Bits:     f.whole(bitsKey),
		BitRate:  f.whole(modbusBitRateKey),
		Attempts: f.whole(attemptsKey),
		Retries:  f.whole(modbusRetriesKey),
		Overhead: f.whole(modbusOverheadKey),
		MaxFrame: f.whole(maxFrameKey),
	}
}

func readModbusFlow(f *fields, flow *Flow, _ bool) {
	m := flow.Network.Modbus
	readVia(f, flow)
	needEnd(f, flow, "master", m.Master)
	flow.Poll = &Poll{
		Unit:       f.whole(unitKey),
		Function:   f.whole(functionCodeKey),
		Turnaround: f.time(turnaroundKey),
		Baud:       f.wholeOr(slaveBaudKey, m.Baud),
	}
	flow.Poll.Quantity = readQuantity(f, flow.Poll.Function)
}

// readQuantity reads the quantity that a function code allows. The code is 0 where it is invalid.
func readQuantity(f *fields, code int) int {
	allowed := quantityKey.takes
	limit, covered := maxItems[code]
	if covered {
		allowed.max = limit
	} else if code != 0 {
		f.failKey(functionCodeKey, rule.OutOfRange, "function %d is not covered; use 1, 2, 3, 4, 5, 6, 15 or 16", code)
	}
	if limit > 1 {
		f.need(quantityKey)
	}
	quantity, _ := f.wholeIn(quantityKey, allowed)
	return max(quantity, 1)
}

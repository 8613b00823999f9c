package modbus

import (
	"math/big"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
)

// Transaction is one poll: the request and the reply over both buses and every hop. A serial bus is the
// MasterBus, with no Radio and no SlaveBus. The master's pause is no part of it.
// Each time is rounded up on its own, so Total may be a few nanoseconds below the sum of the parts.
type Transaction struct {
	Flow                     *models.Flow
	RequestBytes, ReplyBytes int
	MasterBus, Radio         models.Time
	SlaveBus, Turnaround     models.Time
	Total                    models.Time
}

// isRead reports whether a poll brings data to the master. The others take data from it.
func isRead(p *models.Poll) bool { return p.Function <= 4 }

// frames is the size of the request and of the reply, with address and checksum.
func frames(p *models.Poll) (request, reply int) {
	coils := exact.CeilDiv(p.Quantity, 8)
	registers := 2 * p.Quantity
	switch p.Function {
	case 1, 2:
		return 8, 5 + coils
	case 3, 4:
		return 8, 5 + registers
	case 15:
		return 9 + coils, 8
	case 16:
		return 9 + registers, 8
	}
	return 8, 8
}

// transact also returns the exact total, in nanoseconds.
func transact(m *models.Modbus, f *models.Flow) (Transaction, *big.Rat) {
	request, reply := frames(f.Poll)
	bytes := request + reply
	masterBus := onBus(bytes, m.Bits, m.Baud)
	slaveBus := new(big.Rat)
	radio := new(big.Rat)
	if !m.Wired {
		slaveBus = onBus(bytes, m.Bits, f.Poll.Baud)
		radio = onRadio(m, bytes, f.Hops())
	}
	total := big.NewRat(int64(f.Poll.Turnaround), 1)
	for _, part := range []*big.Rat{masterBus, radio, slaveBus} {
		total.Add(total, part)
	}
	t := Transaction{
		Flow:         f,
		RequestBytes: request,
		ReplyBytes:   reply,
		MasterBus:    roundUp(masterBus),
		Radio:        roundUp(radio),
		SlaveBus:     roundUp(slaveBus),
		Turnaround:   f.Poll.Turnaround,
		Total:        roundUp(total),
	}
	return t, total
}

// onRadio is the time of a request and its reply over some hops, with every attempt used.
func onRadio(m *models.Modbus, bytes, hops int) *big.Rat {
	bits := 8 * (2*m.Overhead + bytes)
	t := big.NewRat(int64(models.Second)*int64(bits), int64(m.BitRate))
	t.Add(t, big.NewRat(2*int64(m.Access), 1))
	return t.Mul(t, big.NewRat(int64(m.Attempts*hops), 1))
}

// onBus is the time of a request and its reply on a serial bus. Silence ends each: 3.5
// characters, or a fixed 1.75 ms above 19200 baud.
func onBus(bytes, bits, baud int) *big.Rat {
	var silence models.Time
	if baud > 19200 {
		silence = 2 * 1750 * models.Microsecond
	} else {
		bytes += 7
	}
	t := big.NewRat(int64(models.Second)*int64(bytes*bits), int64(baud))
	return t.Add(t, big.NewRat(int64(silence), 1))
}

func roundUp(nanoseconds *big.Rat) models.Time {
	n := exact.Ceil(nanoseconds)
	if n.IsInt64() {
		return models.Time(n.Int64())
	}
	return models.Overflow
}

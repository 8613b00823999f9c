package gts

import (
	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// Constants of IEEE 802.15.4.
const (
	superframeSlots = 16
	mostGTSs        = 7
	baseSlotSymbols = 60
	leastCAPSymbols = 440
	phyHeaderBytes  = 6
	mostFrameBytes  = 127
	ackBytes        = 11
	turnaround      = 12 // symbols
	shortSpacing    = 12 // symbols, after a frame of up to shortFrameBytes
	longSpacing     = 40
	shortFrameBytes = 18
)

// radio is a network's settings as times.
type radio struct {
	*models.GTS
	symbol, byte, slot, interval models.Time
}

func newRadio(g *models.GTS) radio {
	r := radio{GTS: g, symbol: 16 * models.Microsecond}
	symbolsPerByte := 2
	switch g.Band {
	case 915:
		r.symbol, symbolsPerByte = 25*models.Microsecond, 8
	case 868:
		r.symbol, symbolsPerByte = 50*models.Microsecond, 8
	}
	r.byte = r.symbol.Times(symbolsPerByte)
	r.slot = r.symbol.Times(baseSlotSymbols << g.SuperframeOrder)
	r.interval = r.symbol.Times(superframeSlots * baseSlotSymbols << g.BeaconOrder)
	return r
}

func (r radio) contender(f *models.Flow) schedule.Contender {
	spacing := longSpacing
	if r.Overhead+f.Payload <= shortFrameBytes {
		spacing = shortSpacing
	}
	return schedule.Contender{Flow: f, Frame: r.byte.Times(phyHeaderBytes + r.Overhead + f.Payload), Spacing: r.symbol.Times(spacing)}
}

func (r radio) ack() models.Time {
	if !r.Acknowledged {
		return 0
	}
	return r.symbol.Times(turnaround) + r.byte.Times(ackBytes)
}

// exchange is all the time that one frame of a flow takes from the channel.
func (r radio) exchange(f *models.Flow) models.Time {
	c := r.contender(f)
	return c.Frame + r.ack() + c.Spacing
}

// need is equations 2 and 3.
func (r radio) need(f *models.Flow) Need {
	return Need{Slots: int(exact.CeilDiv(r.exchange(f), r.slot)), Superframes: int(*f.Deadline / r.interval)}
}

func (r radio) beacon() models.Time { return r.byte.Times(20 + 3*min(mostGTSs, r.Slots)) }

func (r radio) capEnd() models.Time { return r.slot.Times(superframeSlots - r.Slots) }

func (r radio) checkFrame(a *schedule.Answer, f *models.Flow) {
	if bytes := r.Overhead + f.Payload; bytes > mostFrameBytes {
		a.Report(f.Errorf("payload", rule.FrameTooLong, "the frame of %s has %d bytes with its overhead, but IEEE 802.15.4 carries %d; send at most %d",
			words.Quote(f.Name), bytes, mostFrameBytes, max(mostFrameBytes-r.Overhead, 0)))
	}
}

func (r radio) checkCAP(a *schedule.Answer) {
	if symbols := (r.capEnd() - r.beacon()) / r.symbol; symbols < leastCAPSymbols {
		a.Report(a.Network.Errorf("gts_slots", rule.CAPTooShort, "%s and the beacon leave %d symbols for the contention access period, but the standard asks for %d; lower gts_slots or raise superframe_order",
			words.Count(r.Slots, "GTS slot"), max(int64(symbols), 0), leastCAPSymbols))
	}
}

// contention describes the CAP, and warns of a flow whose frame can never be sent in it.
func (r radio) contention(a *schedule.Answer) *schedule.Contention {
	backoff := r.symbol.Times(20)
	c := &schedule.Contention{Symbol: r.symbol, Interval: r.interval, Start: r.beacon(), End: r.capEnd(), Ack: r.ack()}
	c.BackgroundStart = max(c.Start, r.slot.Times(r.OffsetSlots))
	for _, f := range a.Network.Flows {
		if f.Class == models.Periodic {
			continue
		}
		c.Contenders = append(c.Contenders, r.contender(f))
		start, mend := c.Start, "send less, lower gts_slots or raise superframe_order"
		if f.Class == models.Background && c.BackgroundStart > start {
			start, mend = c.BackgroundStart, "lower offset_slots"
		}
		if room, need := c.End-exact.CeilDiv(start, backoff)*backoff, 2*backoff+r.exchange(f); need > room {
			a.Report(f.Warnf("", rule.NeverSent, "%s needs %s of the CAP with its two channel assessments, but has only %s, so it is never sent; %s",
				words.Quote(f.Name), need, max(room, 0), mend))
		}
	}
	return c
}

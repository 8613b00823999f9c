package models

import (
	"math/big"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
)

// protocolKeys reads the keys that time a link, for each protocol and for none.
var protocolKeys = map[Protocol]func(*fields, *Link){
	"":                 readTimers,
	ProtocolPROFIsafe:  readPROFIsafe,
	ProtocolFSoE:       readHandshake,
	ProtocolOPCUA:      readHandshake,
	ProtocolCIP:        readCIP,
	ProtocolOpenSAFETY: readOpenSAFETY,
}

func readProtocol(f *fields, l *Link) {
	l.Protocol = keyword(f, "protocol", ProtocolPROFIsafe, ProtocolFSoE, ProtocolOPCUA, ProtocolCIP, ProtocolOpenSAFETY)
	protocolKeys[l.Protocol](f, l)
	if l.Protocol == "" && f.has("protocol") {
		// The protocol is misspelt, so its keys cannot be judged.
		for _, key := range []string{"f_wd_time", "rpi", "timeout_multiplier", "network_delay_multiplier"} {
			f.get(key)
		}
		return
	}
	if l.Protocol != ProtocolPROFIsafe {
		f.refuse(`it needs protocol = "profisafe"`, "f_wd_time")
	}
	if l.Protocol != ProtocolCIP {
		f.refuse(`it needs protocol = "cip"`, "rpi", "timeout_multiplier", "network_delay_multiplier")
	}
}

func readTimers(f *fields, l *Link) {
	l.Watchdog = f.time("watchdog")
	l.Timer = f.span("timer")
	l.Interval = f.span("interval")
	l.Loss = readLoss(f)
}

// readHandshake also reads a black channel: a link with no carrier, which only its timer bounds.
func readHandshake(f *fields, l *Link) {
	if f.has("network") || f.has("latency") || f.has("wcdt") {
		readTimers(f, l)
		return
	}
	l.Watchdog = f.time("watchdog")
	l.Timer = f.span("timer")
	l.Interval = f.span("interval")
	if !f.has("f_wd_time") {
		f.need("timer")
	}
	f.refuse("a black channel is bounded by its timer alone; a log of its gaps tells how often that would trip", "loss", "burst")
}

func readPROFIsafe(f *fields, l *Link) {
	readHandshake(f, l)
	if f.has("timer") {
		f.refuse(`under PROFIsafe "timer" is another name for it; give one of the two`, "f_wd_time")
	} else {
		l.Timer = f.span("f_wd_time")
	}
	l.PROFIsafe, l.FWDTime = true, l.Timer
}

func readCIP(f *fields, l *Link) {
	f.need("rpi")
	l.Interval = f.span("rpi")
	l.CIP = &CIP{
		TimeoutMultiplier:   or(f.whole("timeout_multiplier", 1, 255), 2),
		NetworkDelayPercent: or(f.percent("network_delay_multiplier", 1, 1000), 200),
	}
	l.Loss = readLoss(f)
	f.refuse(`under CIP Safety it follows from "rpi" and the two multipliers`, "timer", "watchdog", "interval")
}

func readOpenSAFETY(f *fields, l *Link) {
	f.need("timer")
	l.Timer = f.span("timer")
	l.Interval = f.span("interval")
	l.Loss = readLoss(f)
	f.refuse(`under openSAFETY it follows from "timer" and c4`, "watchdog")
}

// percent reads a whole percentage, written as "200%" or as the factor 2.
func (f *fields) percent(key string, least, most int64) *int {
	var percent *int
	var factor *big.Rat
	if n := f.get(key); n != nil {
		text, signed := strings.CutSuffix(strings.TrimSpace(n.Text), "%")
		value := f.numberOf(key, n, text)
		if value != nil && !signed {
			value.Mul(value, big.NewRat(100, 1))
		}
		switch {
		case value == nil:
		case !value.IsInt() || value.Cmp(big.NewRat(least, 1)) < 0 || value.Cmp(big.NewRat(most, 1)) > 0:
			f.fail(key, n, rule.OutOfRange, `%s is not a whole percentage from %d to %d; write it with its sign, as in "200%%"`,
				words.Quote(n.Text), least, most)
		default:
			percent = new(int(value.Num().Int64()))
			factor = big.NewRat(int64(*percent), 100)
		}
	}
	if f.r.domains != nil {
		f.record(key, Domain{Min: least, Max: most, Decimals: 2}, factor)
	}
	return percent
}

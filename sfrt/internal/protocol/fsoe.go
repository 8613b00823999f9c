package protocol

import (
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/models"
)

// fsoe is Safety over EtherCAT. It keeps its watchdog time in 16 bits, as whole milliseconds.
var fsoe = handshake{
	title:     "FSoE",
	timerName: "watchdog time",
	timerKey:  "timer",
	step:      models.Millisecond,
	longest:   65535 * models.Millisecond,
	tooShort:  rule.TimerTooShort,
}

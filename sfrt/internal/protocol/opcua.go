package protocol

import (
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/models"
)

// opcUA is OPC UA Safety (OPC 10000-15). Its timeout is taken as it is given.
var opcUA = handshake{
	title:     "OPC UA Safety",
	timerName: "SafetyConsumerTimeout",
	timerKey:  "timer",
	step:      1,
	longest:   models.Overflow,
	tooShort:  rule.TimerTooShort,
}

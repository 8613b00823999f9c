package protocol

import (
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/models"
)

// profisafe keeps its F_WD_Time in 16 bits, as whole milliseconds.
var profisafe = handshake{
	title:     "PROFIsafe",
	timerName: "F_WD_Time",
	timerKey:  "f_wd_time",
	step:      models.Millisecond,
	longest:   65535 * models.Millisecond,
	tooShort:  rule.FWDTimeTooShort,
}

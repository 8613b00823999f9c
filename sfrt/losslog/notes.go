package losslog

import (
	"fmt"
	"time"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/counter"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/gaps"
	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// shortLog is the packets below which figures are rough.
const shortLog = 1000

// noteCounter gives the warnings and doubts about a series' losses.
func (m *measurement) noteCounter(notes *source.Notes, s *Series, counts counter.Counts, from *sender) {
	if s.Received == 0 {
		notes.Doubt("no packet arrived, so there is no link to describe; measure again once it works")
		return
	}
	if s.Sent() < shortLog || s.runCount > 0 && s.runCount < 10 {
		notes.Warn("the log is short, with %s and %s of losses, so its figures are rough",
			words.Count(s.Sent(), "packet"), words.Count(s.runCount, "run"))
	}
	c4, heavy := s.heavyTail()
	if heavy {
		notes.Warn("long runs are more common than burst predicts: %d of more than %d lost, where %.2g are expected. "+
			"Trip rates from loss and burst will be too low there, so choose c4 by the measured runs", s.Trips(c4), c4,
			s.Predicted(c4))
	}
	m.noteOutages(notes, counts)
	wild := from.screen.Wild
	if wild.Count > 0 {
		notes.Warn("a wild counter stands between two that fit %s (the first is %d); such a packet is bad, and is not received",
			wild.Where(m.summary.Place), from.screen.FirstWild)
	}
	if counts.Stale > 0 {
		notes.Warn("%s came too late to be told from duplicates; any loss counted for them stands",
			words.Count(counts.Stale, "packet"))
	}
	if s.Received >= 10 && counts.Steps == 0 {
		notes.Warn("the counter never rises by just 1, so this may be the wrong column, " +
			"or a counter that the sender shares with other traffic")
	}
	disorder := s.Duplicates + s.Late + counts.Stale + wild.Count
	s.Mixed = !m.summary.Split && 4*(disorder+20*s.Restarts) > s.Received && disorder+s.Restarts >= 10
	if s.Mixed {
		notes.Warn("%s", m.mixedNote())
	}
}

func (m *measurement) mixedNote() string {
	return fmt.Sprintf("many packets are duplicates, late or restarts; if the log holds several senders, "+
		"split it with %s, or these figures mean nothing", m.Spell("By"))
}

func (m *measurement) noteOutages(notes *source.Notes, counts counter.Counts) {
	if counts.Falls.Count > 0 {
		fall := fmt.Sprintf("the counter falls back %s, and does not start again at 0 or 1. That is taken as an outage "+
			"across its wrap at %d bits, and not as a restart", counts.Falls.Where(m.summary.Place), counts.Bits)
		switch {
		case m.Bits == counts.Bits:
			notes.Warn("%s, which would leave out a long run of losses", fall)
		case m.summary.Streams[0].InOrder:
			notes.Doubt("%s. %s %d accepts the outage", fall, m.Spell("Bits"), counts.Bits)
		default:
			notes.Doubt("%s. %s %d says that the counter wraps there, and %[2]s 32 that it does not; "+
				"the times in %[4]s or %[5]s can tell too", fall, m.Spell("Bits"), counts.Bits, m.Spell("At"), m.Spell("Time"))
		}
	}
	if counts.Silences.Count > 0 {
		silence := fmt.Sprintf("the silence that ends %s has room for whole turns of the counter. They are taken as lost, "+
			"but the sender may have paused", counts.Silences.Where(m.summary.Place))
		if m.Bits == counts.Bits {
			notes.Warn("%s", silence)
		} else {
			notes.Doubt("%s. %s %d accepts the outage", silence, m.Spell("Bits"), counts.Bits)
		}
	}
	if counts.MayHideOutage {
		notes.Warn("the counter falls back and counts on, which on one that wraps can also be a long outage. " +
			"Unless the sender restarted or sent those packets again, these figures leave out a long run of losses")
	}
}

// noteGaps gives the warnings and doubts about a series' gaps.
func (m *measurement) noteGaps(notes *source.Notes, meter *gaps.Meter, stream *source.Stream) {
	interval := meter.Median()
	if !stream.Counted && meter.Count < shortLog {
		notes.Warn("the log is short, with %s, so its figures are rough", words.Count(meter.Count, "gap"))
	}
	if interval == 0 {
		notes.Doubt("most arrivals have the same time as the one before, so the times are too coarse to show the gaps; " +
			"log them with more digits")
	}
	if interval > 0 && meter.Count >= 20 && meter.Percentile(0.8) > 10*interval {
		notes.Warn("the packets come in bursts, so the usual interval is not that of their sender")
	}
	if meter.Falls.Count > 0 {
		fall := fmt.Sprintf("the time of arrival goes back %s, by up to %s, and a gap there cannot be seen",
			meter.Falls.Where(m.summary.Place), models.Time(meter.DeepestFall))
		switch {
		case meter.DeepestFall <= interval/2:
			notes.Warn("%s", fall)
		case stream.InOrder:
			notes.Doubt("%s. The clock was set, or logs were joined; split the log there", fall)
		default:
			notes.Doubt("%s. Give %s the receiver's own clock, and split the log where that was set", fall, m.Spell("At"))
		}
	}
	// The silence that a log ends in is no gap, although a timer would have run out in it.
	silence := max(m.lastArrival, m.summary.End) - meter.Last
	if float64(stream.LostLast)*float64(interval) > float64(meter.Longest) {
		notes.Doubt("the log ends in %s, which took longer than its longest gap; measure until the link is back",
			words.Count(stream.LostLast, "lost packet"))
	} else if silence > meter.Longest+interval {
		notes.Warn("the series falls silent %s before the log ends, which is longer than its longest gap and is not counted",
			silence.Round(time.Microsecond))
	}
}

package losslog

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/sfrt/sfrt/internal/words"
)

// Series is the packets of one sender.
type Series struct {
	Name string
	// Received counts each packet once, late ones included.
	Received, Lost   int64
	Duplicates, Late int64
	Restarts, Wraps  int64
	LongestRun       int64
	Warnings         []string
	// Mixed says that the rows seem to come from several senders, so that the figures mean nothing.
	Mixed bool

	runs     map[int64]int64 // by length
	runCount int64
	// stale packets were too far behind to place; steps are those that followed their predecessor.
	stale, steps int64
	// replayed is the most duplicates that came with no new packet between them.
	replayed      int64
	mayHideOutage bool
}

func (s *Series) addRun(length int64) {
	if s.runs == nil {
		s.runs = map[int64]int64{}
	}
	s.runs[length]++
	s.runCount++
	s.Lost += length
	s.LongestRun = max(s.LongestRun, length)
}

// Runs is how often some number of packets was lost in a row.
type Runs struct {
	Length, Count int64
}

// Runs is the histogram of the runs of losses, by ascending length.
func (s *Series) Runs() []Runs {
	runs := make([]Runs, 0, len(s.runs))
	for _, length := range slices.Sorted(maps.Keys(s.runs)) {
		runs = append(runs, Runs{length, s.runs[length]})
	}
	return runs
}

// Sent is the packets that the counter shows to have been sent.
func (s *Series) Sent() int64 { return s.Received + s.Lost }

// Loss is the share of packets lost.
func (s *Series) Loss() float64 { return float64(s.Lost) / float64(s.Sent()) }

// Burst is the mean length of a run of losses; nil where nothing was lost.
func (s *Series) Burst() *float64 {
	if s.Lost == 0 {
		return nil
	}
	return new(float64(s.Lost) / float64(s.runCount))
}

// Trips is how often a timer that rides out c4 losses would have tripped.
func (s *Series) Trips(c4 int64) (trips int64) {
	for length, count := range s.runs {
		if length > c4 {
			trips += count
		}
	}
	return trips
}

// Predicted is the trips that the loss and the burst lead one to expect in as many packets.
func (s *Series) Predicted(c4 int64) float64 {
	if s.Lost == 0 {
		return 0
	}
	return float64(s.runCount) * math.Pow(1 - 1 / *s.Burst(), float64(c4))
}

// Interval is a 95 % confidence interval for the loss (Clopper and Pearson). Losses that come in
// runs say less than as many independent ones, so the packets count only as far as a chain of two
// states with this burst leaves them independent.
func (s *Series) Interval() (low, high float64) {
	p, n := s.Loss(), float64(s.Sent())
	if s.Lost == 0 {
		return 0, 1 - math.Pow(0.025, 1/n)
	}
	if memory := 1 - 1/(*s.Burst()*(1-p)); memory > 0 {
		n = max(n*(1-memory)/(1+memory), 1)
	}
	lost := p * n
	if min(lost, n-lost) > 1e5 {
		spread := 1.96 * math.Sqrt(p*(1-p)/n)
		return p - spread, p + spread
	}
	// Rounding must not leave the estimate outside its own interval.
	return min(mathext.InvRegIncBeta(lost, n-lost+1, 0.025), p), max(mathext.InvRegIncBeta(lost+1, n-lost, 0.975), p)
}

// Proves is the most that the log can show: with 95 % confidence, a run longer than its longest
// comes no more often than once in this many packets.
func (s *Series) Proves() int64 { return s.Sent() / 3 }

func (s *Series) warn(split bool, by string) {
	add := func(format string, args ...any) { s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...)) }
	if s.Sent() < 1000 || s.runCount > 0 && s.runCount < 10 {
		add("the log is short, with %s and %s of losses, so its figures are rough", words.Count(s.Sent(), "packet"), words.Count(s.runCount, "run"))
	}
	if c4, found := s.heavyTail(); found {
		add("long runs are more common than burst predicts: %d of more than %d lost, where %.2g are expected. Trip rates from loss and burst will be too low there, so choose c4 by the measured runs",
			s.Trips(c4), c4, s.Predicted(c4))
	}
	if s.mayHideOutage {
		add("the counter falls back and counts on, which on one that wraps can also be a long outage. Unless the sender restarted or sent those packets again, these figures leave out a long run of losses")
	}
	if s.stale > 0 {
		add("%s came too late to be told from duplicates; any loss counted for them stands", words.Count(s.stale, "packet"))
	}
	if s.Received >= 10 && s.steps == 0 {
		add("the counter never rises by just 1, so this may be the wrong column, or a counter that the sender shares with other traffic")
	}
	if s.Mixed = !split && 4*(s.Duplicates+s.Late+s.stale+20*s.Restarts) > s.Received && s.Duplicates+s.Late+s.stale+s.Restarts >= 10; s.Mixed {
		add("many packets are duplicates, late or restarts; if the log holds several senders, split it with %s, or these figures mean nothing", by)
	}
}

// heavyTail finds the c4 at which the runs exceed the prediction least by chance, if that chance is
// below one in a thousand.
func (s *Series) heavyTail() (c4 int64, found bool) {
	least, longer := 1e-3, s.runCount
	for _, r := range s.Runs() {
		expected := s.Predicted(r.Length - 1)
		// The incomplete gamma function is the chance that a Poisson count reaches a number.
		if float64(longer) > 1.5*expected {
			if chance := mathext.GammaIncReg(float64(longer), expected); chance < least {
				c4, found, least = r.Length-1, true, chance
			}
		}
		longer -= r.Count
	}
	return c4, found
}

package sweep

import (
	"slices"
	"sort"

	"github.com/sfrt/sfrt/models"
)

// guesser proposes where a large plant's response begins to miss a limit. Halving would take some
// forty analyses of the whole plant; a good guess takes two, one on each side of the limit.
type guesser struct {
	excerpter *excerpter
	domain    models.Domain
	suspects  suspects
	guesses   int
	// last is the latest guess, and fromExcerpt says that it came from an excerpt.
	last        int64
	fromExcerpt bool
	// misses counts the guesses from excerpts that were too high in a row, and stride grows while
	// other guesses are too low.
	misses int
	stride int64
}

// next is a step between one that passes and one that is too slow. The second is nil while no such
// step is known; the guess may then be the end of the domain.
func (g *guesser) next(passing, slow *trial) int64 {
	const maxGuesses, maxMisses = 24, 2
	beyond := g.domain.Max + 1
	if slow != nil {
		beyond = slow.step
	}
	tooHigh := g.guesses > 0 && g.last >= beyond
	tooLow := g.guesses > 0 && !tooHigh && !g.fromExcerpt
	if tooHigh && g.fromExcerpt {
		g.misses++
	}
	g.guesses++
	guess, found := int64(0), false
	if g.guesses <= maxGuesses && (slow == nil || g.misses < maxMisses && !tooLow) {
		guess, found = g.byExcerpt(passing.step, beyond)
	}
	g.fromExcerpt = found
	switch {
	case found:
	case slow == nil:
		guess = g.domain.Max
	case g.guesses > maxGuesses:
		guess = passing.step + (beyond-passing.step)/2
	default:
		guess = g.byLine(passing, slow, tooLow)
	}
	g.last = min(max(guess, passing.step+1), beyond-1)
	return g.last
}

// byExcerpt is the last step between two at which the suspects are fast enough.
func (g *guesser) byExcerpt(passing, beyond int64) (step int64, found bool) {
	small := g.excerpter.excerpt(g.suspects)
	if small == nil {
		return 0, false
	}
	found = true
	fastEnough := sort.Search(int(beyond-passing-1), func(i int) bool {
		r, err := with(small, g.domain.Setting(passing+1+int64(i)))
		if err != nil {
			found = false
			return true
		}
		return slices.ContainsFunc(r.Functions, tooSlow)
	})
	return passing + int64(fastEnough), found
}

// byLine takes the response to grow in a straight line. That serves where thousands of paths take turns
// at being the worst. After a guess that was too low it aims ever further, to get a trial on the other side.
func (g *guesser) byLine(passing, slow *trial, tooLow bool) int64 {
	g.misses = 0
	if tooLow {
		g.stride *= 4
	} else {
		g.stride = 1
	}
	f := slow.slow[0]
	before := passing.responses[f.Name]
	share := float64(f.Budget()-before) / float64(max(f.Response.Value-before, 1))
	width := float64(slow.step - passing.step)
	distance := (share*width + 1) * float64(g.stride)
	if tooLow {
		distance = min(distance, width/2)
	}
	return passing.step + int64(distance)
}

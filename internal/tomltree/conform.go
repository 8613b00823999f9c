package tomltree

import (
	"context"
	"errors"

	"github.com/BurntSushi/toml"

	"github.com/sfrt/sfrt/internal/parallel"
)

// pieceSize keeps the decoder's maps within a processor's cache.
const pieceSize = 32 << 10

// conformance has BurntSushi/toml judge a text, which is cut between expressions at some offsets.
//
// The builder has already refused keys that are defined twice, and all else is a matter of one
// expression, so the pieces are judged apart and on all cores, and plain ones need no judging. A piece
// can fail for lack of what stands before it, so only the whole text is ever refused.
func conformance(text string, cuts []int) []Problem {
	cuts = append(cuts, len(text))
	piece := func(i int) error {
		part := text[cuts[i]:cuts[i+1]]
		if isPlain(part) {
			return nil
		}
		return decode(part)
	}
	if pieces := len(cuts) - 1; pieces > 1 {
		err := parallel.Ordered(context.Background(), pieces, piece, func(err error) error { return err })
		if err == nil {
			return nil
		}
	} else if isPlain(text) {
		return nil
	}
	err := decode(text)
	if parse, ok := errors.AsType[toml.ParseError](err); ok {
		return []Problem{{At: min(max(parse.Position.Start, 0), len(text)), Message: parse.Message}}
	}
	if err != nil {
		return []Problem{{Message: err.Error()}}
	}
	return nil
}

func decode(text string) error {
	var discarded map[string]any
	_, err := toml.Decode(text, &discarded)
	return err
}

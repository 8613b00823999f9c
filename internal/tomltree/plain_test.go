package tomltree

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWhatIsPlain(t *testing.T) {
	assert.True(t, isPlain("# a \"comment\r\n[link.l-1]\nto = \"a # b\"\nx = [0, 1.05, { y = true, z = \"\" }]\n"))
	for _, value := range []string{
		"01", "1_0", "1.", "1e3", "-1", "0x1", "9223372036854775808", "2026-02-30", "10:61:00",
		`"\q"`, `"""a"""`, `'a'`, "\"\x7f\"", `"é"`, "1 # \x01", "1\r",
	} {
		assert.False(t, isPlain("x = "+value), value)
	}
}

// agree holds the short cut to the decoder that it saves.
func agree(t *testing.T, text string) (skipped bool) {
	_, _, problems := build(text)
	if len(problems) > 0 || !isPlain(text) {
		return false
	}
	require.NoError(t, decode(text), text)
	return true
}

func TestTheDecoderTakesEveryPlainTextThatTheBuilderTakes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	key := func() string { return pick("a", "b", "a.b", "b.a", "a.b.a", `"a"`, "1", "1.1", "a . b") }
	value := func() string {
		return pick("1", "0.5", "true", "inf", "nan", "trues", `""`, "[]", "[1,]", "[,]", "[\n1 # c\n]", "{}", "{a=1,}", "{\na=1}",
			"{a=1,a.b=1}", "{a.b=1,a.a=1}", "[{a=1},{a=1}]", "1 1", "infinity", "nan.0")
	}
	skipped := 0
	for range 30_000 {
		var text strings.Builder
		for range 1 + random.IntN(4) {
			text.WriteString(pick("["+key()+"]", "[["+key()+"]]", key()+" = "+value(), key()+"="+value()) + pick("\n", "\r\n"))
		}
		if agree(t, text.String()) {
			skipped++
		}
	}
	assert.Greater(t, skipped, 5000)
}

func FuzzPlain(f *testing.F) {
	f.Add("[a.b]\nc = [1, 2.5, { d = \"e\" }] # f\n[[g]]\nh.i = true\n")
	f.Fuzz(func(t *testing.T, text string) { agree(t, text) })
}

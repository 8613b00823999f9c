package tomltree

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// filler is several pieces of valid key-value pairs.
func filler(prefix string) string {
	var b strings.Builder
	for i := 0; b.Len() < 3*pieceSize; i++ {
		fmt.Fprintf(&b, "%s%d = '''\n[not.a.header]\n'''\n", prefix, i)
	}
	return b.String()
}

func TestAFaultInAnyPieceIsFoundAtItsPlace(t *testing.T) {
	for _, fault := range []string{"x = 01\n", "x = 1__0\n", "x = 2026-02-30\n", "a0 = 1\n"} {
		before := filler("a")
		_, problems := Parse(before + fault + filler("b"))
		require.Len(t, problems, 1, fault)
		assert.Equal(t, len(before), lineStart(before+fault, problems[0].At), fault)
	}
}

func TestAPieceThatIsWrongOnlyByItselfDoesNotCount(t *testing.T) {
	root, problems := Parse("[[a]]\n" + filler("k") + "b = 1\n[a.c]\n[[a]]\n[b]\n")
	require.Empty(t, problems)
	assert.Len(t, root.Child("a").Children, 2)
}

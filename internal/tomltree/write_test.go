package tomltree_test

import (
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/internal/tomltree"
)

func TestTextDecodesAsTheDocumentThatItCameFrom(t *testing.T) {
	const text = "n = 0x10\n'a b'.c = \"x\\n\\\"\"\n[t.u]\nlist = [1.5, [true], {}]\n[[rows]]\nday = 2020-01-02\n[[rows]]\n"
	root, problems := tomltree.Parse(text)
	require.Empty(t, problems)
	var before, after struct {
		N    int
		AB   map[string]string `toml:"a b"`
		T    map[string]map[string][]any
		Rows []map[string]any
	}
	require.NoError(t, toml.Unmarshal([]byte(text), &before))
	require.NoError(t, toml.Unmarshal([]byte(tomltree.Text(root)), &after))
	assert.Equal(t, before, after)
	assert.Equal(t, "n = 0x10\n", tomltree.Text(root.Keeping(func(n *tomltree.Node) bool { return n.Key == "n" })))
}

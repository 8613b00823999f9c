package models

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryKeyHasAMeaningAndIsInTheManual(t *testing.T) {
	pages, err := filepath.Glob("../docs/*.md")
	require.NoError(t, err)
	var manual strings.Builder
	for _, page := range pages {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		manual.Write(text)
	}
	for _, k := range allKeys {
		r := k.row()
		assert.Equal(t, strings.ToLower(r.name), r.name)
		assert.True(t, strings.HasSuffix(r.meaning, "."), "the meaning of %s is no sentence", r.name)
		documented := false
		for _, form := range []string{"`KEY`", "`KEY = ", "`[KEY", "`{ KEY", ", KEY }`"} {
			documented = documented || strings.Contains(manual.String(), strings.Replace(form, "KEY", r.name, 1))
		}
		assert.True(t, documented, "%s is not in the manual", r.name)
	}
}

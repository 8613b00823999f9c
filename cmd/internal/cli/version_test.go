package cli

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The module's versions are those that Go 1.26 records for each way of building.
func TestTheVersionNamesOnlyItsOwnCommit(t *testing.T) {
	const commit = "0123456789abcdef0123456789abcdef01234567"
	for _, c := range []struct{ builtFrom, module, commit, modified, want string }{
		{"a clone", "v0.0.0-20260101120000-0123456789ab", commit, "false", "+0123456789ab"},
		{"a tag, with edits", "v0.2.0+dirty", commit, "true", "+0123456789ab.modified"},
		{"a submodule or copy in a plant's repository", "(devel)", commit, "true", ""},
		{"a requirement of a plant's module", "v0.2.0", "", "", ""},
		{"an archive", "(devel)", "", "", ""},
	} {
		build := &debug.BuildInfo{Main: debug.Module{Version: c.module}}
		build.Settings = []debug.BuildSetting{{Key: "vcs.revision", Value: c.commit}, {Key: "vcs.modified", Value: c.modified}}
		assert.Equal(t, c.want, commitOf(build), c.builtFrom)
	}
}

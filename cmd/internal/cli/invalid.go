package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/models"
)

// asInvalidInput finds invalid input in an error, and adds the commands that help with it, which
// the library does not know of.
func asInvalidInput(err error) (*models.InputError, bool) {
	found, ok := errors.AsType[*models.InputError](err)
	if !ok {
		return nil, false
	}
	invalid := *found
	invalid.Diagnostics = slices.Clone(found.Diagnostics)
	for i, d := range invalid.Diagnostics {
		invalid.Diagnostics[i].Message += commandThatHelps(d)
	}
	return &invalid, true
}

func commandThatHelps(d models.Diagnostic) string {
	switch {
	case d.Rule == rule.NothingToAnalyse:
		return `; "sfrt init" prints one to start from`
	case d.Rule == rule.MisplacedKey && strings.HasPrefix(d.Key, "function.") && strings.HasSuffix(d.Key, ".time_between_trips"):
		return `; "sfrt loss" measures it from a packet log`
	}
	return ""
}

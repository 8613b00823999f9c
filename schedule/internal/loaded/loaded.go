// Package loaded keeps the kinds of network from working on one that no description has validated.
package loaded

import (
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
)

// Refusal is the answer for a network that was built by hand or is of another kind: undecided, with
// an error that says so. It is nil for a network that was loaded as this kind.
func Refusal(n *models.Network, kind models.Kind) *schedule.Answer {
	if n == nil {
		n = &models.Network{}
	}
	if n.Key("") != "" && n.Kind == kind {
		return nil
	}
	a := &schedule.Answer{Network: n, Verdict: schedule.Undecided}
	a.Report(n.Errorf("", rule.Undecided, "this is not a %s network of a loaded description; get one from models.Load", kind))
	return a
}

package sfrt_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/internal/fixture"
	"github.com/sfrt/sfrt/schedule/tsch"
	"github.com/sfrt/sfrt/sfrt"
)

// plan also holds the result against a plain analysis of the file that it writes.
func plan(t *testing.T, text string, o sfrt.PlanOptions, settings ...string) *sfrt.Result {
	t.Helper()
	r, err := sfrt.Plan(fixture.Describe(t, text, settings...), o)
	require.NoError(t, err)
	written, err := r.Rewrite()
	require.NoError(t, err)
	again := analyze(t, string(written), settings...)
	assert.Equal(t, r.Verdict(), again.Verdict())
	assert.Equal(t, r.Functions[0].Response.Value, again.Functions[0].Response.Value)
	return r
}

func TestPlanKeepsFileOrderWhereNothingElseDecides(t *testing.T) {
	assert.Equal(t, ms("636"), plan(t, lineFollower, sfrt.PlanOptions{}).Functions[0].Timeline.Time)
}

func TestPlanOrdersCellsForAFunctionsDeadline(t *testing.T) {
	// Only down before up keeps the timeline within the formula.
	r := plan(t, lineFollower, sfrt.PlanOptions{}, "function.stop.deadline=655.405ms")
	assert.Equal(t, sfrt.Pass, r.Verdict())
	assert.Equal(t, ms("606"), r.Functions[0].Timeline.Time)
}

func TestPlanAddsCellsForAFunctionsLimit(t *testing.T) {
	for _, limit := range []string{"function.stop.deadline=560ms", "function.stop.distance_mm=37", "function.stop.deadline=505.405ms"} {
		assert.Equal(t, sfrt.Fail, analyze(t, lineFollower, "network.radio.reserved=[0]", limit).Verdict())
		assert.Equal(t, sfrt.Pass, plan(t, lineFollower, sfrt.PlanOptions{}, "network.radio.reserved=[0]", limit).Verdict(), limit)
	}
}

func TestPlanMeetsManyFunctionsAtOnce(t *testing.T) {
	// With one cell a link, two slotframes alone take 2 s.
	text := "[network.n]\nkind = \"tsch\"\nslots = 100\n" + fixture.Plant(12, `network = "n"`)
	assert.Equal(t, sfrt.Pass, plan(t, text, sfrt.PlanOptions{}, "function.all.deadline=900ms").Verdict())
}

func TestPlanFailsAFunctionThatNoTableCanSave(t *testing.T) {
	r := plan(t, lineFollower, sfrt.PlanOptions{}, "function.stop.deadline=600ms")
	assert.Contains(t, fixture.Rules(r.Findings), "response-too-slow")
}

func TestShortestShortensTheWaitsToo(t *testing.T) {
	r := plan(t, fixture.Example("starter"), sfrt.PlanOptions{Shortest: true})
	assert.Equal(t, 2, r.Networks[0].Table.(*tsch.Table).Slots)
	assert.Equal(t, ms("20"), r.Entities[0].Wait)
}

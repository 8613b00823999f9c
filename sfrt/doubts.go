package sfrt

import (
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
)

// Two assumptions are common, but not safe. A function that passes is worked out again without each,
// and gets a warning if it then fails.

// checkAlignment warns of a function that passes only while frames are ready on slot boundaries.
func (m *model) checkAlignment(f *Function) []models.Diagnostic {
	if !m.anyLink(f.Function, func(e *Entity) bool { return e.Flow != nil && e.Flow.Network.Aligned }) {
		return nil
	}
	unaligned := m.as(variant{unaligned: true})
	// The fault timeline never assumes alignment, but a timer that is computed from a WCDT does.
	faultTimeline := f.FaultTimeline.Time
	if m.anyLink(f.Function, func(e *Entity) bool { return e.Timer.Time != unaligned.links[e.Link.Index].Timer.Time }) {
		faultTimeline = unaligned.faultTimeline(f.Function).Time
	}
	response := max(unaligned.figure(f.Function), faultTimeline).Plus(f.StopTime)
	var why string
	switch {
	case !f.Allows(response):
		why = "its response is " + response.String()
	case unaligned.restsOnFailure(f.Function):
		why = "a protocol's timer does not fit its link"
	case m.anyLink(f.Function, func(e *Entity) bool { return e.Flow != nil && m.answerOf[e.Flow.Network].NeedsAlignment }):
		why = "a flow on its network misses its deadline, or a queue overflows"
	default:
		return nil
	}
	return []models.Diagnostic{f.Warnf("", rule.NeedsAlignment,
		"%s passes only if frames are ready on slot boundaries: with slot_aligned = false %s. "+
			"Make sure that the devices are synchronised to the slots", words.Quote(f.Name), why)}
}

// checkIntervals warns of a function that passes only while no change waits for its link's next frame.
func (m *model) checkIntervals(f *Function) []models.Diagnostic {
	if !m.anyLink(f.Function, (*Entity).mayWaitForFrame) {
		return nil
	}
	waiting := m.as(variant{waitsForFrame: true})
	response := max(f.Figure().Value, waiting.faultTimeline(f.Function).Time).Plus(f.StopTime)
	if f.Allows(response) {
		return nil
	}
	return []models.Diagnostic{f.Warnf("", rule.NeedsPromptFrames,
		"%s passes only if each link with an interval sends a change at once: "+
			"if changes wait for the next frame, its response is up to %s. "+
			"Where they do, count the interval in the link's delay", words.Quote(f.Name), response)}
}

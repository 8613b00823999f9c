package sfrt

import (
	"cmp"
	"slices"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/gts"
	"github.com/sfrt/sfrt/schedule/modbus"
	"github.com/sfrt/sfrt/schedule/tdma"
	"github.com/sfrt/sfrt/schedule/tsch"
)

var kinds = map[models.Kind]func(*models.Network) *schedule.Answer{
	models.KindTSCH:   tsch.Analyze,
	models.KindGTS:    gts.Analyze,
	models.KindTDMA:   tdma.Analyze,
	models.KindModbus: modbus.Analyze,
}

// Analyze checks a description's networks and computes its functions' figures. A limit that is
// missed is a finding of the result. The error, a [*models.InputError], is for input that no
// figure can be given for, such as times whose sum overflows.
func Analyze(d *models.Description) (*Result, error) {
	answers := make([]*schedule.Answer, len(d.Networks))
	for i, n := range d.Networks {
		answers[i] = kinds[n.Kind](n)
	}
	return newModel(d, answers, false).result()
}

// result computes all that follows from the networks' answers.
func (m *model) result() (*Result, error) {
	d, answers := m.d, m.answers
	if invalid := m.invalid(); invalid != nil {
		return nil, d.Invalid(invalid...)
	}
	r := &Result{Description: d, Networks: answers, Entities: m.inFileOrder(), Findings: slices.Clone(d.Warnings)}
	for _, a := range answers {
		r.Findings = append(r.Findings, a.Findings...)
	}
	for _, e := range r.Entities {
		r.Findings = append(r.Findings, e.findings()...)
	}
	j := judge{model: m}
	for _, fn := range d.Functions {
		f, cause := m.function(fn)
		if max(f.Response.Value, f.AllFaults.Value, f.Timeline.Time) == models.Overflow || f.MIMO != nil && f.MIMO.Value == models.Overflow {
			return nil, d.Invalid(overflow(fn.Place, fn.Name))
		}
		r.Findings = append(r.Findings, j.verdict(f, cause)...)
		r.Functions = append(r.Functions, f)
	}
	slices.SortStableFunc(r.Findings, func(a, b models.Diagnostic) int { return cmp.Compare(a.Line, b.Line) })
	r.Assumptions = m.assumptions(r)
	return r, nil
}

func overflow(p models.Place, name string) models.Diagnostic {
	return p.Errorf("", rule.Limit, "the times of %s add up to more than the limit of 292 years; check their units", words.Quote(name))
}

// model is the entities of a description, with room to work out one function at a time.
type model struct {
	d              *models.Description
	answers        []*schedule.Answer
	answerOf       map[*models.Network]*schedule.Answer
	devices, links []*Entity // by their Index
	longest        []longest // by device
	timeline       *timelineSearch
}

// newModel computes every entity; with unaligned, as if no network assumed aligned frames.
func newModel(d *models.Description, answers []*schedule.Answer, unaligned bool) *model {
	m := &model{d: d, answers: answers, answerOf: map[*models.Network]*schedule.Answer{},
		devices: make([]*Entity, len(d.Devices)), links: make([]*Entity, len(d.Links)), longest: make([]longest, len(d.Devices))}
	for _, a := range answers {
		m.answerOf[a.Network] = a
	}
	flowOf := func(l *models.Link) *schedule.Flow {
		if l.Flow == nil {
			return nil
		}
		return &m.answerOf[l.Flow.Network].Flows[l.Flow.Index]
	}
	cycles := make([]models.Time, len(d.Devices))
	for _, l := range d.Links {
		if f := flowOf(l); f != nil {
			cycles[l.From.Index], cycles[l.To.Index] = max(cycles[l.From.Index], f.Cycle), max(cycles[l.To.Index], f.Cycle)
		}
	}
	for i, device := range d.Devices {
		m.devices[i] = newDevice(device, cycles[i])
	}
	for i, l := range d.Links {
		m.links[i] = newLink(l, m.devices[l.From.Index], m.devices[l.To.Index], flowOf(l), unaligned)
	}
	m.countStarvedWires()
	m.timeline = newTimelineSearch(m)
	return m
}

// invalid lists the entities and flows that no figure can be given for.
func (m *model) invalid() (found []models.Diagnostic) {
	for _, a := range m.answers {
		if i := slices.IndexFunc(a.Flows, func(f schedule.Flow) bool { return f.Delay.Value == models.Overflow }); i >= 0 {
			return []models.Diagnostic{overflow(a.Flows[i].Place, a.Flows[i].Name)}
		}
	}
	for _, e := range slices.Concat(m.devices, m.links) {
		switch {
		case max(e.WCDT.Value, e.Timer.Time) == models.Overflow || e.Watchdog != nil && e.Watchdog.Value == models.Overflow ||
			e.FWDTime != nil && e.FWDTime.Value == models.Overflow || e.MinFWDTime != nil && e.MinFWDTime.Value == models.Overflow:
			found = append(found, overflow(e.place(), e.Name))
		case e.Link != nil && e.Link.Loss != nil && e.Interval == 0:
			found = append(found, e.Link.Errorf("loss", rule.OutOfRange, "%s has a loss, but no update interval to count it over, since the wait of %s is 0; give that a wait",
				words.Quote(e.Name), words.Quote(e.Link.From.Name)))
		}
	}
	return found
}

func (m *model) inFileOrder() []*Entity {
	all := make([]*Entity, 0, len(m.devices)+len(m.links))
	links := m.links
	for _, d := range m.devices {
		for ; len(links) > 0 && links[0].Link.Before(d.Device.Place); links = links[1:] {
			all = append(all, links[0])
		}
		all = append(all, d)
	}
	return append(all, links...)
}

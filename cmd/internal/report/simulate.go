package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
	"github.com/sfrt/sfrt/sfrt/simulate"
)

const histogramBars = 16

// Simulation shows what a simulated run saw.
type Simulation struct {
	*simulate.Result
}

type simulationJSON struct {
	Schema      int             `json:"schema"`
	Name        string          `json:"name"`
	Verdict     sfrt.Verdict    `json:"verdict"`
	Seed        uint64          `json:"seed"`
	Duration    models.Time     `json:"duration_ms"`
	Interrupted bool            `json:"interrupted"`
	Functions   []reactionsJSON `json:"functions"`
	Flows       []framesJSON    `json:"flows"`
	Findings    []findingJSON   `json:"findings"`
	Assumptions []string        `json:"assumptions"`
	Faults      bool            `json:"faults"`
	Accepted    []acceptedJSON  `json:"accepted"`
}

type reactionsJSON struct {
	Name      string       `json:"name"`
	Samples   int64        `json:"samples"`
	Min       *models.Time `json:"min_ms"`
	Mean      *models.Time `json:"mean_ms"`
	P50       *models.Time `json:"p50_ms"`
	P90       *models.Time `json:"p90_ms"`
	P99       *models.Time `json:"p99_ms"`
	P999      *models.Time `json:"p999_ms"`
	Max       *models.Time `json:"max_ms"`
	Tolerated *models.Time `json:"max_within_c4_ms"`
	Timeline  models.Time  `json:"timeline_ms"`
	Response  models.Time  `json:"response_ms"`
	Trips     int64        `json:"trips"`
	Histogram []barJSON    `json:"histogram"`

	FaultTimeline models.Time         `json:"fault_timeline_ms"`
	LongestFault  *simulatedFaultJSON `json:"longest_fault"`
}

type simulatedFaultJSON struct {
	Kind simulate.FaultKind `json:"kind"`
	Name string             `json:"name"`
}

type barJSON struct {
	From  models.Time `json:"from_ms"`
	To    models.Time `json:"to_ms"`
	Count int64       `json:"count"`
}

type framesJSON struct {
	Name      string       `json:"name"`
	Sent      int64        `json:"sent"`
	Delivered int64        `json:"delivered"`
	MeanDelay *models.Time `json:"mean_delay_ms"`
	// LongestDelay is set for a flow that waits in queues.
	LongestDelay *models.Time `json:"longest_delay_ms,omitempty"`
}

func newReactionsJSON(f *simulate.Function) reactionsJSON {
	h := &f.Reactions
	j := reactionsJSON{
		Name:          f.Name,
		Samples:       h.Samples,
		Timeline:      f.Timeline.Time,
		FaultTimeline: f.FaultTimeline.Time,
		Response:      f.Response.Value,
		Trips:         f.Trips,
		Histogram:     each(h.Bars(histogramBars), func(b simulate.Bar) barJSON { return barJSON(b) }),
	}
	if h.Samples == 0 {
		return j
	}
	j.Min = &h.Min
	j.Mean = new(h.Mean())
	j.P50 = new(h.Percentile(50))
	j.P90 = new(h.Percentile(90))
	j.P99 = new(h.Percentile(99))
	j.P999 = new(h.Percentile(99.9))
	j.Max = &h.Max
	if f.LongestFault.Kind != "" {
		j.LongestFault = new(simulatedFaultJSON(f.LongestFault))
	} else if f.Tolerated >= h.Min {
		j.Tolerated = &f.Tolerated
	}
	return j
}

func newFramesJSON(f *simulate.Flow) framesJSON {
	return framesJSON{f.Name, f.Sent, f.Delivered, f.MeanDelay(), longestDelay(f)}
}

func longestDelay(f *simulate.Flow) *models.Time {
	if f.LongestDelay == 0 {
		return nil
	}
	return &f.LongestDelay
}

func (v Simulation) assumptions() []string {
	return slices.Concat(v.Assumptions, v.Analysis.Assumptions)
}

func (v Simulation) encode(e *json.Encoder) error {
	return e.Encode(simulationJSON{
		Schema:      schema,
		Name:        v.Analysis.Description.Name,
		Verdict:     v.Analysis.Verdict(),
		Seed:        v.Seed,
		Duration:    v.Duration,
		Interrupted: v.Interrupted,
		Functions:   each(v.Functions, newReactionsJSON),
		Flows:       each(v.Flows, newFramesJSON),
		Findings:    each(v.Analysis.Findings, newFindingJSON),
		Assumptions: v.assumptions(),
		Faults:      v.Faults,
		Accepted:    each(v.Analysis.Accepted, newAcceptedJSON),
	})
}

func (v Simulation) sheet() *sheet {
	s := newSheet("record", "name")
	for _, f := range each(v.Functions, newReactionsJSON) {
		fault := cmp.Or(f.LongestFault, &simulatedFaultJSON{})
		s.add(textField("record", "function"), textField("name", f.Name), wholeField("samples", f.Samples),
			timeField("min_ms", f.Min), timeField("mean_ms", f.Mean),
			timeField("p50_ms", f.P50), timeField("p90_ms", f.P90), timeField("p99_ms", f.P99), timeField("p999_ms", f.P999),
			timeField("max_ms", f.Max), timeField("max_within_c4_ms", f.Tolerated),
			timeField("timeline_ms", &f.Timeline), timeField("response_ms", &f.Response), wholeField("trips", f.Trips),
			textField("longest_fault_kind", fault.Kind).last(), textField("longest_fault_name", fault.Name).last(),
			timeField("fault_timeline_ms", &f.FaultTimeline).last())
	}
	for _, f := range v.Flows {
		s.add(textField("record", "flow"), textField("name", f.Name), wholeField("sent", f.Sent),
			wholeField("delivered", f.Delivered), timeField("mean_delay_ms", f.MeanDelay()),
			timeField("longest_delay_ms", longestDelay(f)).last())
	}
	s.addNotes(v.Analysis.Findings, v.assumptions())
	s.addAccepted(v.Analysis.Accepted)
	return s
}

func (v Simulation) page() *page.Page {
	p := &page.Page{Title: v.Analysis.Description.Name}
	if v.Interrupted {
		p.Add(page.Paragraph{Text: "Interrupted: these figures cover only the time that was simulated so far.", Tone: page.Doubt})
	}
	if v.Faults {
		p.Textf("Simulated %s with seed %d, and one fault in each reaction.", span(v.Duration), v.Seed)
	} else {
		p.Textf("Simulated %s with seed %d, in %s of random phases.", span(v.Duration), v.Seed, words.Count(v.Epochs, "set"))
	}
	if len(v.Functions) > mostDetailed {
		p.Add(reactionTable(v.Functions))
	}
	shown := detailed(p, v.Analysis.Functions)
	for _, f := range v.Functions {
		if slices.Contains(shown, f.Function) {
			v.addFunction(p, f)
		}
	}
	if len(v.Flows) > 0 {
		t := page.NewTable("Flow", "Class", ">Sent", ">Delivered", ">Mean delay (ms)", ">Longest delay (ms)")
		for _, f := range v.Flows {
			t.Row(f.Name, string(f.Class), fmt.Sprint(f.Sent), fmt.Sprint(f.Delivered), optional(f.MeanDelay(), up),
				optional(longestDelay(f), up))
		}
		p.Section("Frames")
		p.Add(t)
	}
	addNotes(p, v.Analysis, v.Analysis.Findings, v.assumptions())
	return p
}

// span is a duration in the largest unit that it fills.
func span(t models.Time) string {
	switch {
	case t >= models.Hour:
		return fmt.Sprintf("%.6g h", float64(t)/float64(models.Hour))
	case t >= models.Second:
		return fmt.Sprintf("%.6g s", float64(t)/float64(models.Second))
	}
	return t.String()
}

func reactionTable(functions []*simulate.Function) *page.Table {
	t := page.NewTable("Function", ">Samples", ">Mean (ms)", ">50 % (ms)", ">90 % (ms)", ">99 % (ms)",
		">99.9 % (ms)", ">Max (ms)", ">Trips")
	for _, j := range each(functions, newReactionsJSON) {
		t.Row(j.Name, fmt.Sprint(j.Samples), optional(j.Mean, up), optional(j.P50, up), optional(j.P90, up),
			optional(j.P99, up), optional(j.P999, up), optional(j.Max, up), fmt.Sprint(j.Trips))
	}
	return t
}

// faultPhrases say what a simulated fault does to the thing that has it.
var faultPhrases = map[simulate.FaultKind]string{
	simulate.LinkSilent:    "the link %s fell silent",
	simulate.LinkOutage:    "the link %s lost more than c4 frames in a row",
	simulate.SenderDead:    "the sender of %s died",
	simulate.FramesDelayed: "the black channel %s held its frames back",
	simulate.DeviceLate:    "%s was late",
	simulate.DeviceHung:    "%s hung",
	simulate.NodeDead:      "the node %s died",
}

func (v Simulation) addFunction(p *page.Page, f *simulate.Function) {
	p.Add(functionHeading(f.Function), reactionTable([]*simulate.Function{f}), reactionChart(f))
	longest := f.Reactions.Max
	switch fault := f.LongestFault; {
	case fault.Kind != "":
		what := fmt.Sprintf(faultPhrases[fault.Kind], words.Quote(fault.Name))
		p.Textf("The longest reaction took %s: %s. The fault timeline is %s.", takes(longest), what, takes(f.FaultTimeline.Time))
	case v.Faults && f.Reactions.Samples > 0:
		p.Textf("The longest reaction took %s, on a path where no timer or watchdog allows for a fault.", takes(longest))
	case longest > f.Tolerated && f.Tolerated < f.Reactions.Min:
		p.Textf("Every reaction met more than c4 losses on a link, which is a fault.")
	case longest > f.Tolerated:
		p.Textf("With at most c4 losses on each link, the longest reaction took %s. The longer ones met more, which is a fault.",
			takes(f.Tolerated))
	}
	hours := float64(v.Duration) / float64(models.Hour)
	if f.TripsPerHour != nil && hours > 0 {
		seen := "none"
		if f.Trips > 0 {
			seen = fmt.Sprintf("%d, %s", f.Trips, words.Rate(float64(f.Trips)/hours))
		}
		p.Textf("Watchdog trips: %s. The formula expects %.1f, %s.", seen, *f.TripsPerHour*hours, words.Rate(*f.TripsPerHour))
	}
}

// reactionChart is the histogram, with the analysis's figures marked between its bars.
func reactionChart(f *simulate.Function) *page.Chart {
	type mark struct {
		name string
		at   models.Time
	}
	response := mark{"response", f.Response.Value - f.StopTime}
	if f.StopTime > 0 {
		response.name = "response less stop_time"
	}
	marks := []mark{{"timeline", f.Timeline.Time}, {"fault timeline", f.FaultTimeline.Time}, response}
	chart := &page.Chart{}
	markUpTo := func(until models.Time) {
		for len(marks) > 0 && marks[0].at < until {
			chart.Lanes = append(chart.Lanes, page.Lane{Label: takes(marks[0].at), Note: "<- " + marks[0].name})
			marks = marks[1:]
		}
	}
	for _, b := range f.Reactions.Bars(histogramBars) {
		end := min(b.To, f.Reactions.Max)
		markUpTo(end)
		chart.Lanes = append(chart.Lanes, page.Lane{
			Label: "up to " + takes(end),
			Note:  fmt.Sprint(b.Count),
			Bars:  []page.Bar{{To: float64(b.Count)}},
		})
	}
	markUpTo(models.Overflow)
	return chart
}

package report

import (
	"encoding/json"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// The JSON keys are a contract, so they are spelt out here and never follow from Go names.

type resultJSON struct {
	Schema      int                `json:"schema"`
	Name        string             `json:"name"`
	File        string             `json:"file"`
	Verdict     sfrt.Verdict       `json:"verdict"`
	Entities    []entityJSON       `json:"entities"`
	Functions   []functionJSON     `json:"functions"`
	Networks    []networkJSON      `json:"networks"`
	Settings    []settingJSON      `json:"settings"`
	Sources     []sourceJSON       `json:"sources,omitzero"`
	Formulas    []sfrt.Explanation `json:"formulas,omitzero"`
	Findings    []findingJSON      `json:"findings"`
	Accepted    []acceptedJSON     `json:"accepted"`
	Assumptions []string           `json:"assumptions"`
}

type entityJSON struct {
	Name         string            `json:"name"`
	Kind         models.Role       `json:"kind"`
	WCDT         models.Time       `json:"wcdt_ms"`
	Watchdog     *models.Time      `json:"watchdog_ms"`
	Delta        models.Time       `json:"delta_ms"`
	FWDTime      *models.Time      `json:"f_wd_time_ms"`
	MinFWDTime   *models.Time      `json:"min_f_wd_time_ms"`
	Interval     *models.Time      `json:"update_interval_ms"`
	Timer        *models.Time      `json:"timer_ms"`
	TripsPerHour *float64          `json:"trips_per_hour"`
	Protocol     *models.Protocol  `json:"protocol"`
	MinTimer     *models.Time      `json:"min_timer_ms"`
	TimerOrigin  *sfrt.TimerOrigin `json:"timer_origin"`
	RidesOut     *int              `json:"rides_out"`
	Source       string            `json:"source,omitzero"`
}

type functionJSON struct {
	Name          string            `json:"name"`
	Verdict       sfrt.Verdict      `json:"verdict"`
	Method        models.Method     `json:"method"`
	SFRT          models.Time       `json:"sfrt_ms"`
	NoFault       models.Time       `json:"no_fault_ms"`
	AllFaults     models.Time       `json:"all_faults_ms"`
	MIMO          *models.Time      `json:"mimo_ms"`
	Timeline      models.Time       `json:"timeline_ms"`
	FaultTimeline models.Time       `json:"fault_timeline_ms"`
	Response      models.Time       `json:"response_ms"`
	Path          []string          `json:"path"`
	Fault         *string           `json:"fault"`
	Deadline      *models.Time      `json:"deadline_ms"`
	Slack         *models.Time      `json:"slack_ms"`
	Travel        *json.Number      `json:"travel_mm"`
	MinDistance   *json.Number      `json:"min_distance_mm"`
	TripsPerHour  *float64          `json:"trips_per_hour"`
	Measured      []models.Time     `json:"measured_ms"`
	Witness       *witnessJSON      `json:"witness,omitzero"`
	FaultWitness  *faultWitnessJSON `json:"fault_witness,omitzero"`
	guardJSON
}

// networkJSON has the keys of its own kind, and none of the others'.
type networkJSON struct {
	Name        string           `json:"name"`
	Kind        models.Kind      `json:"kind"`
	Verdict     schedule.Verdict `json:"verdict"`
	Utilization float64          `json:"utilization"`
	Flows       []flowJSON       `json:"flows"`
	*tschJSON
	*gtsJSON
	*modbusJSON
}

type flowJSON struct {
	Name       string       `json:"name"`
	WorstDelay *models.Time `json:"worst_delay_ms"`
	Interval   *models.Time `json:"update_interval_ms"`
	*gtsFlowJSON
	*tdmaFlowJSON
	*modbusFlowJSON
}

type settingJSON struct {
	Device  string          `json:"device"`
	Setting string          `json:"setting"`
	Time    *models.Time    `json:"value_ms"`
	Value   string          `json:"value"`
	Origin  schedule.Origin `json:"origin"`
	For     []string        `json:"for"`
	Key     string          `json:"key"`
}

func newSettingJSON(s schedule.Setting) settingJSON {
	return settingJSON{s.Device, s.Name, s.Time, s.Value(), s.Origin, append([]string{}, s.For...), s.Key}
}

type findingJSON struct {
	Severity models.Severity `json:"severity"`
	Rule     models.Rule     `json:"rule"`
	Key      string          `json:"key"`
	Line     int             `json:"line"`
	Message  string          `json:"message"`
}

type acceptedJSON struct {
	Rule    models.Rule `json:"rule"`
	Key     string      `json:"key"`
	Reason  string      `json:"reason"`
	Line    int         `json:"line"`
	Message string      `json:"message"`
}

func newAcceptedJSON(a sfrt.Accepted) acceptedJSON {
	return acceptedJSON{a.Rule, a.Key, a.Reason, a.Line, a.Message}
}

func newResultJSON(r *sfrt.Result) resultJSON {
	return resultJSON{Schema: schema, Name: r.Description.Name, File: r.Description.Document.Name(), Verdict: r.Verdict(),
		Entities: each(r.Entities, newEntityJSON), Functions: each(r.Functions, newFunctionJSON),
		Networks: each(r.Networks, newNetworkJSON), Findings: each(r.Findings, newFindingJSON),
		Settings: each(r.Settings(), newSettingJSON), Accepted: each(r.Accepted, newAcceptedJSON), Assumptions: r.Assumptions,
		Sources: newSourcesJSON(r.Description)}
}

func newEntityJSON(e *sfrt.Entity) entityJSON {
	j := entityJSON{Name: e.Name, Kind: e.Role, WCDT: e.WCDT.Value, Watchdog: valueOf(e.Watchdog), Delta: e.Delta,
		FWDTime: valueOf(e.FWDTime), MinFWDTime: valueOf(e.MinFWDTime), TripsPerHour: e.Timer.TripsPerHour, Source: sourceOf(e)}
	if e.Link != nil {
		j.Interval, j.Timer = &e.Interval, &e.Timer.Time
		j.MinTimer, j.TimerOrigin, j.RidesOut = valueOf(e.Timer.Least), &e.Timer.Origin, ridesOut(e)
		if e.Link.Protocol != "" {
			j.Protocol = &e.Link.Protocol
		}
	}
	return j
}

func newFunctionJSON(f *sfrt.Function) functionJSON {
	length := func(l *sfrt.Length) *json.Number {
		if l == nil {
			return nil
		}
		return new(json.Number(exact.Up(l.Millimetres, 9)))
	}
	j := functionJSON{Name: f.Name, Verdict: f.Verdict, Method: f.Method, SFRT: f.SFRT.Value, NoFault: f.NoFault.Value,
		AllFaults: f.AllFaults.Value, MIMO: valueOf(f.MIMO), Timeline: f.Timeline.Time,
		FaultTimeline: f.FaultTimeline.Time, Response: f.Response.Value,
		Path: pathNames(f.Path), Deadline: f.Deadline, Slack: f.Slack, Measured: append([]models.Time{}, f.Measured...),
		Travel: length(f.Travel), MinDistance: length(f.MinDistance), TripsPerHour: f.TripsPerHour, guardJSON: newGuardJSON(f)}
	if f.Fault != nil {
		j.Fault = &f.Fault.Name
	}
	return j
}

func newNetworkJSON(a *schedule.Answer) networkJSON {
	j := networkJSON{Name: a.Network.Name, Kind: a.Network.Kind, Verdict: a.Verdict, Utilization: a.Utilization, Flows: each(a.Flows, newFlowJSON)}
	kindOf(a).extend(&j)
	return j
}

func newFlowJSON(f schedule.Flow) flowJSON {
	j := flowJSON{Name: f.Name}
	if f.Guaranteed {
		j.WorstDelay, j.Interval = new(f.Delay.Value), new(f.Interval)
	}
	return j
}

func newFindingJSON(d models.Diagnostic) findingJSON {
	return findingJSON{d.Severity, d.Rule, d.Key, d.Line, d.Message}
}

// The rows of a sheet are the JSON's objects under the same keys.

func (j entityJSON) fields() []field {
	return []field{textField("record", "entity"), textField("name", j.Name), textField("kind", j.Kind), timeField("wcdt_ms", &j.WCDT),
		timeField("watchdog_ms", j.Watchdog), timeField("delta_ms", &j.Delta), timeField("f_wd_time_ms", j.FWDTime),
		timeField("min_f_wd_time_ms", j.MinFWDTime), timeField("update_interval_ms", j.Interval), timeField("timer_ms", j.Timer),
		floatField("trips_per_hour", j.TripsPerHour), timeField("min_timer_ms", j.MinTimer).last()}
}

func (j functionJSON) fields() []field {
	own := []field{textField("record", "function"), textField("name", j.Name), textField("verdict", j.Verdict),
		timeField("response_ms", &j.Response), timeField("deadline_ms", j.Deadline), timeField("slack_ms", j.Slack),
		timeField("sfrt_ms", &j.SFRT), timeField("no_fault_ms", &j.NoFault), timeField("all_faults_ms", &j.AllFaults),
		timeField("mimo_ms", j.MIMO), timeField("timeline_ms", &j.Timeline), numberField("travel_mm", j.Travel),
		numberField("min_distance_mm", j.MinDistance), floatField("trips_per_hour", j.TripsPerHour), textField("path", arrows(j.Path)),
		timeField("fault_timeline_ms", &j.FaultTimeline).last()}
	own = append(own, j.guardJSON.fields()...)
	return append(own, timeField("longest_measured_ms", longest(j.Measured)).last())
}

func networkFields(a *schedule.Answer) []field {
	return []field{textField("record", "network"), textField("name", a.Network.Name), textField("kind", a.Network.Kind),
		textField("verdict", a.Verdict), floatField("utilization", &a.Utilization)}
}

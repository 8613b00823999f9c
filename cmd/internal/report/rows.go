package report

import (
	"cmp"

	"github.com/sfrt/sfrt/internal/document"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// The rows of a sheet are the objects of the JSON document, under the same keys.

// functionsOf is only the functions of a result's document.
func functionsOf(r *sfrt.Result) []document.Function {
	return (&sfrt.Result{Description: r.Description, Functions: r.Functions}).Document().Functions
}

func optionalTextField(column string, text *string) field {
	return textField(column, *cmp.Or(text, new("")))
}

func entityFields(j document.Entity) []field {
	return []field{
		textField("record", "entity"),
		textField("name", j.Name),
		textField("kind", j.Kind),
		timeField("wcdt_ms", &j.WCDT),
		timeField("watchdog_ms", j.Watchdog),
		timeField("delta_ms", &j.Delta),
		timeField("f_wd_time_ms", j.FWDTime),
		timeField("min_f_wd_time_ms", j.MinFWDTime),
		timeField("update_interval_ms", j.Interval),
		timeField("timer_ms", j.Timer),
		floatField("trips_per_hour", j.TripsPerHour),
		timeField("min_timer_ms", j.MinTimer).last(),
		optionalTextField("timer_origin", j.TimerOrigin).last(),
	}
}

func functionFields(j document.Function) []field {
	return []field{
		textField("record", "function"),
		textField("name", j.Name),
		textField("verdict", j.Verdict),
		timeField("response_ms", &j.Response),
		timeField("deadline_ms", j.Deadline),
		timeField("slack_ms", j.Slack),
		timeField("sfrt_ms", &j.SFRT),
		timeField("no_fault_ms", &j.NoFault),
		timeField("all_faults_ms", &j.AllFaults),
		timeField("mimo_ms", j.MIMO),
		timeField("timeline_ms", &j.Timeline),
		numberField("travel_mm", j.Travel),
		numberField("min_distance_mm", j.MinDistance),
		floatField("trips_per_hour", j.TripsPerHour),
		textField("path", arrows(j.Path)),
		timeField("fault_timeline_ms", &j.FaultTimeline).last(),
		optionalTextField("guard", j.Guard).last(),
		optionalTextField("standard", j.Standard).last(),
		optionalTextField("distance_rule", j.DistanceRule).last(),
		numberField("distance_mm", j.Distance).last(),
		numberField("min_distance_in", j.MinDistanceIn).last(),
		timeField("longest_measured_ms", longest(j.Measured)).last(),
	}
}

func networkFields(a *schedule.Answer) []field {
	return []field{
		textField("record", "network"),
		textField("name", a.Network.Name),
		textField("kind", a.Network.Kind),
		textField("verdict", a.Verdict),
		floatField("utilization", &a.Utilization),
	}
}

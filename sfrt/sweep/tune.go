package sweep

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/parallel"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// Tuning is the values of one key at which a description passes, all else unchanged.
type Tuning struct {
	models.Domain
	// Ranges are ascending, and none is left where no value passes.
	Ranges []Range
	// Complete says that each value was tried, or its verdict is proved. Otherwise the ends of the
	// ranges are exact, but a short stretch of other values may lie unseen between two trials.
	Complete bool
	// Advice says why no value passes, and what would help.
	Advice []string
	// Caveat says why some of the values that pass cannot be relied on; "" where all can.
	Caveat string
}

// Range is a stretch of steps of a domain that pass.
type Range struct {
	Lowest, Highest int64
	// Below and Above are what fails one step beyond each end; nil at the end of the domain.
	Below, Above *models.Diagnostic
	// Warnings are the rules that warn at an end, but not as the description stands.
	LowWarnings, HighWarnings []models.Rule
}

// TuneOptions say what to tune.
type TuneOptions struct {
	// Keys default to c4, the size of each slotframe, and the waits, timers and RPIs on the worst paths.
	Keys []string
	// Strict counts warnings as failures.
	Strict bool
	// Progress, if set, is told the share of the keys that are done.
	Progress func(float64)
}

// Tune searches each key on its own. It takes passing to be monotonic only where that is proved.
func Tune(ctx context.Context, d *models.Description, o TuneOptions) ([]*Tuning, error) {
	if d == nil || d.Document == nil {
		return nil, errNoDocument
	}
	base, err := sfrt.Analyze(d)
	if err != nil {
		return nil, err
	}
	keys := o.Keys
	if len(keys) == 0 {
		keys = defaultKeys(base)
	}
	if len(keys) == 0 {
		return nil, errors.New("this description has no c4, slotframe or wait to tune; name a key, such as network.NAME.cycle")
	}
	common := newTuner(base, o.Strict, len(o.Keys) > 0)
	searches := make([]*search, len(keys))
	for i, key := range keys {
		searches[i], err = common.newSearch(key)
		if err != nil {
			return nil, err
		}
	}
	var tunings []*Tuning
	err = parallel.Ordered(ctx, len(searches), func(i int) *Tuning { return searches[i].tune(ctx) }, func(t *Tuning) error {
		tunings = append(tunings, t)
		if o.Progress != nil {
			o.Progress(float64(len(tunings)) / float64(len(searches)))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return tunings, nil
}

// tune searches, and advises where no value passes. It is nil once the context has ended.
func (s *search) tune(ctx context.Context) *Tuning {
	t, err := s.run(ctx)
	if err != nil {
		return nil
	}
	if t.Ranges == nil {
		t.Advice = s.advise(ctx)
	}
	t.Caveat = cmp.Or(speedCaveat(s.base, t), timerCaveat(s.base, t))
	return t
}

// timerCaveat is for a timer or an RPI that passes however short it is. Else it is "".
func timerCaveat(r *sfrt.Result, t *Tuning) string {
	if len(t.Ranges) == 0 || t.Ranges[0].Below != nil {
		return ""
	}
	setsIt := func(e *sfrt.Entity) bool {
		return e.Link != nil && (t.Key == e.Timer.Key || t.Key == e.Link.Key("timer") || t.Key == e.Link.Key("rpi"))
	}
	if !slices.ContainsFunc(r.Entities, setsIt) {
		return ""
	}
	return "A timer or an RPI that passes at its least value is not bounded by anything in the file. " +
		"Take its lowest value from the devices' manuals."
}

// defaultKeys are c4, the size of each slotframe, the speeds of the tightest vehicles, and the waits and
// timers on the worst paths of the tightest functions.
func defaultKeys(r *sfrt.Result) (keys []string) {
	add := func(key string) {
		if !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	if len(r.Functions) > 0 {
		add("factors.c4")
	}
	for _, a := range r.Networks {
		if size := a.Traits().SizeKey; size != "" {
			add(a.Network.Key(size))
		}
	}
	for _, f := range tightest(onlyVehicles(r)) {
		add(f.Key("speed"))
	}
	for _, f := range tightest(r) {
		for _, e := range worstPaths(f) {
			switch {
			case e.Device != nil && e.Device.Parts != nil:
				add(e.Device.Key("wait"))
			case e.Link != nil && e.Link.Has("rpi"):
				add(e.Link.Key("rpi"))
			case e.Link != nil && (e.Link.Timer != nil || e.Link.Protocol != ""):
				add(e.Timer.Key)
			}
		}
	}
	return keys
}

// field is the last part of a key.
func field(key string) string { return key[strings.LastIndexByte(key, '.')+1:] }

package report

import (
	"strings"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/schedule"
)

func addSettings(p *page.Page, settings []schedule.Setting) {
	p.Section("What to set")
	p.Textf("The figures hold only if each device is set so. A shorter timer is safe, but trips sooner.")
	p.Add(settingsTable(settings))
}

// settingsTable rounds times down, since a longer one would make the figures too low.
func settingsTable(settings []schedule.Setting) *page.Table {
	t := page.NewTable("Device", "Setting", ">Value", "Origin", "For")
	t.MoreKeys = 1
	for _, s := range settings {
		value := s.Text
		if s.Time != nil {
			value = allows(*s.Time)
		}
		t.Row(s.Device, s.Name, value, string(s.Origin), words.And(s.For))
	}
	return t
}

func (s *sheet) addSettings(settings []schedule.Setting) {
	for _, setting := range settings {
		s.add(textField("record", "setting"), textField("name", setting.Device),
			textField("setting", setting.Name).last(),
			timeField("value_ms", setting.Time).last(),
			textField("value", setting.Value()).last(),
			textField("origin", setting.Origin).last(),
			textField("for", strings.Join(setting.For, ", ")).last(),
			textField("key", setting.Key).last())
	}
}

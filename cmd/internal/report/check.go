package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// Check is the verdicts on some files, for CI.
type Check struct {
	Files []Checked
	// Strict makes warnings and unchecked functions fail.
	Strict bool
}

// Checked is one file. It has a Result, or Invalid says why it has none.
type Checked struct {
	Name    string
	Result  *sfrt.Result
	Invalid []models.Diagnostic
}

// findings are a file's own and, in a strict check, one for each thing that no limit is held against.
func (c Check) findings(file Checked) []models.Diagnostic {
	if file.Result == nil {
		return file.Invalid
	}
	found := slices.Clip(file.Result.Findings)
	if c.Strict {
		for _, f := range unchecked(file.Result.Functions) {
			found = append(found, f.Warnf("", rule.Unchecked, `%q has no limit to be held to; give it a "deadline" or a "distance_mm" under [%s]`, f.Name, f.Key("")))
		}
		for _, d := range uncovered(file.Result.Description) {
			found = append(found, d.Warnf("", rule.Uncovered, "no function has the %s %q, so no limit is held against it; add it to a function's %[1]ss", d.Role, d.Name))
		}
	}
	return found
}

// uncovered lists the inputs and outputs that belong to no function.
func uncovered(d *models.Description) []*models.Device {
	covered := make([]bool, len(d.Devices))
	for _, f := range d.Functions {
		for _, device := range f.Devices {
			covered[device.Index] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(d.Devices), func(device *models.Device) bool { return covered[device.Index] || device.Role == models.RoleHost })
}

func (c Check) fails(d models.Diagnostic) bool { return c.Strict || d.Severity == models.Error }

func (c Check) verdict(file Checked) sfrt.Verdict {
	if slices.ContainsFunc(c.findings(file), c.fails) {
		return sfrt.Fail
	}
	return sfrt.Pass
}

// Failed reports whether any file fails.
func (c Check) Failed() bool {
	return slices.ContainsFunc(c.Files, func(file Checked) bool { return c.verdict(file) == sfrt.Fail })
}

// valid lists the files that have a result.
func (c Check) valid() []Checked {
	return slices.DeleteFunc(slices.Clone(c.Files), func(file Checked) bool { return file.Result == nil })
}

// WriteCheck shows a check in any format. Only JUnit and GitHub speak of invalid files.
func (o Output) WriteCheck(c Check) error {
	return o.buffered(func(w *bufio.Writer) error {
		switch {
		case o.Format == JUnit:
			return c.writeJUnit(w)
		case o.Format == GitHub:
			c.writeAnnotations(w)
		case len(c.valid()) == 0:
		case o.Format == JSON:
			return c.writeJSON(w)
		case o.Format == CSV:
			return c.sheet().write(w)
		case o.Format == Markdown:
			writeSummary(w, c)
		default:
			o.writePage(w, c.page())
		}
		return nil
	})
}

func (c Check) writeJSON(w *bufio.Writer) error {
	for _, file := range c.valid() {
		j := newResultJSON(file.Result)
		j.Verdict, j.Findings = c.verdict(file), each(c.findings(file), newFindingJSON)
		if err := json.NewEncoder(w).Encode(j); err != nil {
			return err
		}
	}
	return nil
}

func (c Check) summary(file Checked) string {
	verdict := shout(Overall(file.Result))
	if c.Strict {
		verdict = shout(c.verdict(file)) + " (strict)"
	}
	return fmt.Sprintf("%s: %s", verdict, tally(c.findings(file), file.Result.Functions))
}

func (c Check) page() *page.Page {
	p := &page.Page{}
	for _, file := range c.valid() {
		r := file.Result
		var lines page.Lines
		for _, a := range r.Networks {
			lines = append(lines, page.Paragraph{Text: fmt.Sprintf("%-10s  network %s: %s", shout(a.Verdict), a.Network.Name, load(a)), Tone: networkTone(a)})
		}
		for _, f := range r.Functions {
			lines = append(lines, page.Paragraph{Text: fmt.Sprintf("%-10s  function %s: %s", shout(f.Verdict), f.Name, outcome(f)), Tone: verdictTone(f.Verdict)})
		}
		lines = append(lines, findingList(file.Name, c.findings(file))...)
		p.Add(append(lines, page.Paragraph{Text: file.Name + ": " + c.summary(file), Tone: verdictTone(c.verdict(file))}))
	}
	p.Textf("%s", seeCompute)
	return p
}

func (c Check) sheet() *sheet {
	s := newSheet("file", "record", "name", "verdict")
	for _, file := range c.valid() {
		add := func(fields ...field) { s.add(append(fields, textField("file", file.Name))...) }
		add(textField("record", "file"), textField("name", file.Result.Description.Name), textField("verdict", c.verdict(file)))
		for _, a := range file.Result.Networks {
			add(networkFields(a)...)
		}
		for _, f := range file.Result.Functions {
			add(newFunctionJSON(f).fields()...)
		}
		for _, d := range c.findings(file) {
			add(findingFields(d)...)
		}
	}
	return s
}

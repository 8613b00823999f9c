package report

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/cmd/internal/page"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/sfrt"
)

// mostExplained is how many entities or flows a report gives every formula for.
const mostExplained = 300

// HTML is the report for the safety file, by the given version of the program.
func HTML(r *sfrt.Result, version string) ([]byte, error) {
	p := &page.Page{Title: r.Description.Name}
	p.Textf("Safety function response times of %s, computed by sfrt %s. sfrt is not a certified tool, and its figures hold only under the assumptions listed below.",
		r.Description.Document.Name(), version)
	addVerdicts(p, r)

	p.Section("Installation")
	shown := detailed(p, r.Functions)
	networks := shownNetworks(p, r.Networks)
	if len(r.Entities) > 0 {
		p.Add(installation(r, shown))
	}
	for _, a := range networks {
		if len(a.Flows) > 0 {
			p.Add(topology(a))
		}
	}
	section := func(title string, parts int) {
		if parts > 0 {
			p.Section(title)
		}
	}
	section("Paths and time budgets", len(shown))
	for _, f := range shown {
		p.Add(page.Together{Blocks: []page.Block{functionHeading(f), worstPath(f), budget(f), figureTable(f)}})
	}
	addGuards(p, shown)
	section("Schedules", len(networks))
	for _, a := range networks {
		addNetwork(p, a, true)
	}
	section("Worst-case timelines", len(shown))
	for _, f := range shown {
		addTimelines(p, f)
	}
	if section("Entities", len(r.Entities)); len(r.Entities) > 0 {
		p.Textf("WCDT is an entity's worst case delay time. Delta is what a fault in it adds: its watchdog less its WCDT. A link's timer is the watchdog that trips when its updates stop.")
		p.Add(entityTable(r.Entities, shown), timerTable(r.Entities))
	}
	addSources(p, r.Description)
	p.Section("Formulas")
	addReportFormulas(p, r, shown)
	p.Section("Findings")
	if len(r.Findings) == 0 {
		p.Textf("None.")
	} else {
		p.Add(findingList(r.Description.Document.Name(), errorsFirst(r.Findings)))
	}
	addAccepted(p, r)
	p.Section("Assumptions")
	p.Add(page.Bullets(r.Assumptions))
	addInput(p, r, version)

	var out bytes.Buffer
	err := Output{Writer: &out}.buffered(func(w *bufio.Writer) error {
		p.WriteHTML(w)
		return nil
	})
	return out.Bytes(), err
}

func addVerdicts(p *page.Page, r *sfrt.Result) {
	p.Section("Verdicts")
	verdict := Overall(r)
	meaning := map[sfrt.Verdict]string{
		sfrt.Pass:      "Every limit that the description states holds.",
		sfrt.Fail:      "A limit is missed, or a network is not shown to work.",
		sfrt.Unchecked: "Nothing fails, but a function has no deadline and no distance to be held to.",
	}[verdict]
	p.Add(page.Paragraph{Text: fmt.Sprintf("%s. %s (%s)", shout(verdict), meaning, tally(r.Findings, r.Functions)), Tone: verdictTone(verdict)})
	if settings := r.Description.Settings; len(settings) > 0 {
		p.Add(page.Paragraph{Tone: page.Doubt, Text: "This is not the verdict on the file as it stands: it is read with " + strings.Join(each(settings, models.Setting.String), ", ") + "."})
	}
	const mostReasons = 3
	if errors := only(models.Error, r.Findings); len(errors) > 0 {
		p.Add(findingList(r.Description.Document.Name(), errors[:min(len(errors), mostReasons)]))
	}
	functions := r.Functions
	if len(functions) > mostDetailed {
		p.Textf("Functions that fail come first, and then those with the least slack.")
		functions = urgent(functions)
	}
	p.Add(functionTable(functions), networkTable(r.Networks))
}

// shownNetworks is those that are drawn: all, or else the first few, failures first.
func shownNetworks(p *page.Page, all []*schedule.Answer) []*schedule.Answer {
	if len(all) <= mostDetailed {
		return all
	}
	p.Textf(`Of %d networks, %d are drawn, those that fail first; "sfrt schedule" shows all.`, len(all), mostDetailed)
	return slices.SortedStableFunc(slices.Values(all), func(a, b *schedule.Answer) int { return int(networkTone(b) - networkTone(a)) })[:mostDetailed]
}

func addReportFormulas(p *page.Page, r *sfrt.Result, shown []*sfrt.Function) {
	size := len(r.Entities) + len(r.Functions)
	for _, a := range r.Networks {
		size += len(a.Flows)
	}
	if size <= mostExplained {
		addFormulas(p, r.Explain())
		return
	}
	p.Textf(`The installation is large, so these are the formulas of the functions shown above and of their worst paths; "sfrt compute --explain" gives all.`)
	var entities []*sfrt.Entity
	for _, f := range shown {
		for _, e := range f.Path {
			if !slices.Contains(entities, e) {
				entities = append(entities, e)
			}
		}
	}
	addFormulas(p, (&sfrt.Result{Entities: entities, Functions: shown}).Explain())
}

func addInput(p *page.Page, r *sfrt.Result, version string) {
	doc := r.Description.Document
	p.Section("Input")
	t := page.NewTable("", "")
	t.Row("File", doc.Name())
	t.Row("SHA-256", fmt.Sprintf("%x", sha256.Sum256(doc.Bytes())))
	for _, s := range r.Description.Settings {
		t.Row("Changed by", "--set "+s.String())
	}
	t.Row("Program", "sfrt "+version)
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(doc.Text())
	p.Add(t, page.Code(strings.Split(strings.TrimSuffix(text, "\n"), "\n")))
}

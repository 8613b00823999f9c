package report

import (
	"bufio"
	"encoding/xml"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Cases []*junitCase `xml:"testcase"`
	Out   string       `xml:"system-out,omitempty"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Out     string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string      `xml:"message,attr"`
	Type    models.Rule `xml:"type,attr,omitempty"`
	Text    string      `xml:",chardata"`
}

func (n *junitCounts) count(cases []*junitCase) {
	for _, c := range cases {
		switch n.Tests++; {
		case c.Failure != nil:
			n.Failures++
		case c.Error != nil:
			n.Errors++
		case c.Skipped != nil:
			n.Skipped++
		}
	}
}

// writeJUnit makes a suite of each file.
func (c Check) writeJUnit(w *bufio.Writer) error {
	all := junitSuites{Name: "sfrt"}
	for _, file := range c.Files {
		suite := junitSuite{Name: words.Visible(file.Name), Cases: c.cases(file)}
		if file.Result != nil {
			suite.Out = strings.Join(each(file.Result.Assumptions, words.Visible), "\n")
		}
		suite.count(suite.Cases)
		all.count(suite.Cases)
		all.Suites = append(all.Suites, suite)
	}
	w.WriteString(xml.Header)
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	if err := encoder.Encode(all); err != nil {
		return err
	}
	return w.WriteByte('\n')
}

// cases are one for each network and function, and one for the findings that belong to neither.
func (c Check) cases(file Checked) (cases []*junitCase) {
	name := words.Visible(file.Name)
	add := func(title, out string, findings []models.Diagnostic) *junitCase {
		test := &junitCase{Name: words.Visible(title), Class: name, File: name}
		var failures, notes []string
		for _, d := range findings {
			line := words.Visible(findingLine(file.Name, d).Text)
			if !c.fails(d) {
				notes = append(notes, line)
			} else if failures = append(failures, line); test.Failure == nil {
				test.Line, test.Failure = d.Line, &junitProblem{Message: words.Visible(d.Message), Type: d.Rule}
			}
		}
		if test.Out = strings.TrimSpace(out + "\n" + strings.Join(notes, "\n")); test.Failure != nil {
			test.Failure.Text = strings.Join(failures, "\n")
		}
		cases = append(cases, test)
		return test
	}
	if file.Result == nil {
		test := add("description", "", file.Invalid)
		test.Failure, test.Error = nil, test.Failure
		return cases
	}
	placed := map[models.Diagnostic]bool{}
	for _, a := range file.Result.Networks {
		add("network "+a.Network.Name, load(a), a.Findings)
		for _, d := range a.Findings {
			placed[d] = true
		}
	}
	byFunction := map[string][]models.Diagnostic{}
	for _, f := range file.Result.Functions {
		byFunction[f.Key("")] = nil
	}
	var others []models.Diagnostic
	for _, d := range c.findings(file) {
		key := d.Key
		if _, is := byFunction[key]; !is {
			key = key[:max(strings.LastIndexByte(key, '.'), 0)]
		}
		if _, is := byFunction[key]; is {
			byFunction[key] = append(byFunction[key], d)
		} else if !placed[d] {
			others = append(others, d)
		}
	}
	for _, f := range file.Result.Functions {
		switch test := add("function "+f.Name, outcome(f), byFunction[f.Key("")]); {
		case test.Failure != nil:
		case f.Verdict == sfrt.Fail:
			test.Failure = &junitProblem{Message: "it rests on a network or link that fails"}
		case f.Verdict == sfrt.Unchecked:
			test.Skipped = &junitProblem{Message: "it has no deadline and no distance"}
		}
	}
	if others != nil {
		add("description", "", others)
	}
	return cases
}

package report

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
)

var (
	annotationText     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	annotationProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// writeAnnotations writes workflow commands, which GitHub shows at the lines of a pull request.
func (c Check) writeAnnotations(w *bufio.Writer) {
	for _, file := range c.Files {
		name := annotationProperty.Replace(words.Visible(file.Name))
		for _, d := range c.findings(file) {
			level := models.Warning
			if c.fails(d) {
				level = models.Error
			}
			fmt.Fprintf(w, "::%s file=%s,line=%d,title=%s::%s\n", level, name, d.Line, d.Rule, annotationText.Replace(words.Visible(d.Message)+" ["+string(d.Rule)+"]"))
		}
		if file.Result != nil {
			fmt.Fprintf(w, "::notice file=%s,title=sfrt::%s. sfrt is not a certified tool.\n", name, c.summary(file))
		}
	}
}

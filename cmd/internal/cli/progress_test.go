package cli

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestAProgressBarWaitsAndLeavesNoTrace(t *testing.T) {
	var screen strings.Builder
	bar := &progressBar{out: &screen, label: "tuning", nextDraw: time.Now().Add(time.Hour)}
	bar.show(0.1)
	bar.clear()
	assert.Empty(t, screen.String())

	bar.nextDraw = time.Time{}
	bar.show(0.25)
	bar.clear()
	line := "tuning  25 % |##########" + strings.Repeat(" ", 30) + "|"
	assert.Equal(t, "\r"+line+"\r"+strings.Repeat(" ", len(line))+"\r", screen.String())
}

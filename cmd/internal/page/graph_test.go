package page

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnArrowThatSkipsALayerGoesRoundItsBox(t *testing.T) {
	// The box covers y = 29 to 59. An arrow's middle is moved by half of its bend.
	l := layout{boxes: []Point{{200, 44}}, boxWidth: 100, stride: 200, height: 88}
	upper := 33 + l.clearestBend(Point{100, 44}, Point{400, 22})/2
	lower := 55 + l.clearestBend(Point{100, 44}, Point{400, 66})/2
	assert.True(t, 0 < upper && upper < 29, upper)
	assert.True(t, 59 < lower && lower < 88, lower)
}

package exact_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/internal/exact"
)

func TestWholeNumbersMeetTheirDefinitions(t *testing.T) {
	for b := 1; b <= 24; b++ {
		for a := -50; a <= 50; a++ {
			rest := exact.Mod(a, b)
			require.True(t, 0 <= rest && rest < b && (a-rest)%b == 0, "%d mod %d", a, b)
			ceiling := int(exact.Ceil(big.NewRat(int64(a), int64(b))).Int64())
			require.True(t, ceiling*b >= a && (ceiling-1)*b < a, "%d / %d", a, b)
			if a < 0 {
				continue
			}
			require.Equal(t, ceiling, exact.CeilDiv(a, b))
			divisor := b
			for a%divisor != 0 || b%divisor != 0 {
				divisor--
			}
			require.Equal(t, divisor, exact.GCD(a, b))
			require.Equal(t, divisor, exact.GCD(b, a))
		}
	}
}

func TestCeilDivDoesNotOverflow(t *testing.T) {
	assert.EqualValues(t, int64(1<<62), exact.CeilDiv[int64](math.MaxInt64, 2))
}

func TestUpAndDownRoundToTheirSides(t *testing.T) {
	for _, c := range []struct {
		number   string
		decimals int
		up, down string
	}{
		{"1/3", 3, "0.334", "0.333"},
		{"2/3", 0, "1", "0"},
		{"100", 0, "100", "100"},
		{"100", 2, "100", "100"},
		{"1.25", 6, "1.25", "1.25"},
		{"9.9999", 1, "10", "9.9"},
		{"0", 3, "0", "0"},
		{"1e-20", 18, "0.000000000000000001", "0"},
	} {
		r, _ := new(big.Rat).SetString(c.number)
		assert.Equal(t, c.up, exact.Up(r, c.decimals), c)
		assert.Equal(t, c.down, exact.Down(r, c.decimals), c)
	}
	assert.Equal(t, "-0.333", exact.Up(big.NewRat(-1, 3), 3))
	assert.Equal(t, "0", exact.Up(big.NewRat(-1, 3000), 3))
}

func TestASumIsAboveOneExactlyWhereItsFractionsAre(t *testing.T) {
	var sum exact.Sum
	assert.Zero(t, sum.Float())
	for _, den := range []int64{2, 3, 7, 42} {
		sum.Add(1, den)
	}
	assert.Equal(t, 1.0, sum.Float())
	sum.Add(1, math.MaxInt64)
	assert.Greater(t, sum.Float(), 1.0)
}

func TestASumEqualsAddingTermByTerm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var sum exact.Sum
	var twin big.Rat
	for range 200 {
		num := random.Int64N(10)
		den := 1 + random.Int64N(100)
		sum.Add(num, den)
		want, _ := twin.Add(&twin, big.NewRat(num, den)).Float64()
		require.Equal(t, want, sum.Float())
	}
}

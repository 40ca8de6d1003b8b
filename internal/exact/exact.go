// Package exact gives tests their expected values: elementary functions in
// 300-bit arithmetic, and textbook closed forms written apart from the engine.
package exact

import (
	"math"
	"math/big"
)

const precision = 300

func wide(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

// wideExp sums the Taylor series of x / 2^20, then squares it twenty times.
func wideExp(x *big.Float) *big.Float {
	small := wide(0).SetMantExp(x, -20)
	sum, term := wide(1), wide(1)
	for k := 1.0; k < 30; k++ {
		term.Quo(term.Mul(term, small), wide(k))
		sum.Add(sum, term)
	}
	for range 20 {
		sum.Mul(sum, sum)
	}
	return sum
}

// Exp is e^x, correctly rounded.
func Exp(x float64) float64 {
	y, _ := wideExp(wide(x)).Float64()
	return y
}

// Log is the natural logarithm of a positive x, correctly rounded.
func Log(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	y := wide(math.Log(fraction) + float64(exponent)*math.Ln2)
	// Newton's method doubles the digits each time.
	for range 3 {
		ratio := wide(x)
		ratio.Quo(ratio, wideExp(y))
		y.Add(y, ratio.Sub(ratio, wide(1)))
	}
	rounded, _ := y.Float64()
	return rounded
}

// Ulps is the distance from got to want, in units of want's last place.
func Ulps(got, want float64) float64 {
	if got == want {
		return 0
	}
	size := math.Abs(want)
	return math.Abs(got-want) / (math.Nextafter(size, math.Inf(1)) - size)
}

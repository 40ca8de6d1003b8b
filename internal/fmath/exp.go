// Package fmath has elementary functions that give the same bits on every CPU.
//
// The standard library's do not: they use fused multiply-adds only where the
// CPU has them. These use nothing but correctly rounded operations. For the
// same reason, code that feeds a result writes a product that is added to
// something as math.FMA(x, y, z) or float64(x*y)+z, never as x*y+z, which the
// compiler may fuse.
package fmath

import "math"

// Ln2High has 21 trailing zero bits, so that its product with an exponent is
// exact; Ln2Low is the rest of ln 2.
const (
	Ln2High = 0x1.62e42feep-1
	Ln2Low  = math.Ln2 - Ln2High
)

// ExpTaylor is 1/k!. Thirteen terms leave 4e-18 at ln 2 / 2.
var ExpTaylor = [...]float64{1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320,
	1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800}

// Horner evaluates the polynomial with coefficients c, the constant first.
func Horner(x float64, c []float64) float64 {
	p := c[len(c)-1]
	for i := len(c) - 2; i >= 0; i-- {
		p = math.FMA(p, x, c[i])
	}
	return p
}

// Exp is e^x, within 1 ulp.
func Exp(x float64) float64 {
	// Beyond these the result is 0 or infinite anyway.
	x = min(max(x, -746), 710)
	// Adding 1.5 * 2^52 rounds to a whole number, which is left in the low bits
	// with twice the exponent's bias.
	const rounder = 0x1.8p52 + 2*1023
	t := math.FMA(x, math.Log2E, rounder)
	k := t - rounder
	r := math.FMA(k, -Ln2Low, math.FMA(k, -Ln2High, x))
	// 2^k is applied in two halves, since it may not be a float itself.
	bits := math.Float64bits(t)
	half := bits >> 1
	p := Horner(r, ExpTaylor[:]) * math.Float64frombits(half<<52)
	return float64(p * math.Float64frombits((bits-half)<<52))
}

// Expm1 is e^x - 1, accurate near 0.
func Expm1(x float64) float64 {
	if math.Abs(x) < math.Ln2/2 {
		return float64(x * Horner(x, ExpTaylor[1:]))
	}
	return Exp(x) - 1
}

// Compound is (1 + rate)^years.
func Compound(rate, years float64) float64 {
	if years == 0 {
		return 1
	}
	return Exp(years * Log1p(rate))
}

package fmath

import "math"

// LogSeries is 2/(2k+1), from log m = 2 atanh((m-1)/(m+1)).
var LogSeries = [...]float64{2, 2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19}

// Log is the natural logarithm, within 3 ulp.
func Log(x float64) float64 {
	switch {
	case x >= 0x1p-1022 && x <= math.MaxFloat64:
		return logNormal(x)
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	case x < 1:
		return logNormal(x*0x1p54) - 54*math.Ln2
	}
	return x
}

// logNormal takes a positive number that is neither subnormal nor infinite.
func logNormal(x float64) float64 {
	// The offset splits x as 2^e * m with m from sqrt(1/2) to sqrt(2).
	const one, rootHalf = 0x3ff0000000000000, 0x3fe6a09e667f3bcd
	bits := math.Float64bits(x) + (one - rootHalf)
	e := float64(int(bits>>52) - 1023)
	m := math.Float64frombits(bits&(1<<52-1) + rootHalf)
	s := (m - 1) / (m + 1)
	return math.FMA(e, math.Ln2, s*Horner(s*s, LogSeries[:]))
}

// Log1p is log(1 + x), accurate near 0.
func Log1p(x float64) float64 {
	u := 1 + float64(x)
	if u == 1 || math.IsInf(u, 1) {
		return x
	}
	// The ratio undoes the rounding of 1 + x (Goldberg 1991, theorem 4).
	return float64(Log(u) * (x / (u - 1)))
}

package vec

import "math"

// partials fixes the order of a sum: lane i goes to partial i mod 16, and the
// partials are added pairwise.
type partials [16]float64

func (p *partials) total() float64 {
	quarter := func(i int) float64 { return (p[i] + p[i+8]) + (p[i+4] + p[i+12]) }
	return (quarter(0) + quarter(2)) + (quarter(1) + quarter(3))
}

// Sum adds the lanes.
func Sum(x []float64) float64 {
	var p partials
	for i := sum(x, &p); i < len(x); i++ {
		p[i%len(p)] += x[i]
	}
	return p.total()
}

// Dot adds the lanes' products.
func Dot(x, y []float64) float64 {
	var p partials
	y = y[:len(x)]
	for i := dot(x, y, &p); i < len(x); i++ {
		p[i%len(p)] = math.FMA(x[i], y[i], p[i%len(p)])
	}
	return p.total()
}

// SumSquares adds the lanes' squared distances from centre.
func SumSquares(x []float64, centre float64) float64 {
	var p partials
	for i := sumSquares(x, centre, &p); i < len(x); i++ {
		d := x[i] - centre
		p[i%len(p)] = math.FMA(d, d, p[i%len(p)])
	}
	return p.total()
}

// Reach is the lanes' largest distance from centre. It passes over NaNs.
func Reach(x []float64, centre float64) float64 {
	i, largest := reach(x, centre)
	for _, v := range x[i:] {
		if d := math.Abs(v - centre); d > largest {
			largest = d
		}
	}
	return largest
}

// FirstNotFinite is the first lane that is NaN or infinite, or -1.
func FirstNotFinite(x []float64) int {
	if s := Sum(x); math.Abs(s) <= math.MaxFloat64 {
		return -1
	}
	for i, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return i
		}
	}
	return -1
}

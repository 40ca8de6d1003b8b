package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
)

const (
	chebyshevNodes = 32
	// maxDegree leaves enough higher coefficients to judge the error by.
	maxDegree = 24
)

// nodes are the roots of the Chebyshev polynomial T32, by halving angles, which
// needs no cosine: each root y of Tn gives the roots ±sqrt((1+y)/2) of T2n.
var nodes = func() (roots [chebyshevNodes]float64) {
	for n := 1; n < chebyshevNodes; n *= 2 {
		for i := range n {
			roots[i] = math.Sqrt((1 + roots[i]) / 2)
			roots[n+i] = -roots[i]
		}
	}
	return roots
}()

// chebyshev is a function's values at the nodes, spread over centre ± radius.
type chebyshev struct {
	centre, radius float64
	points, values [chebyshevNodes]float64
}

func sampleChebyshev(centre, radius float64, f func(dst, x []float64)) *chebyshev {
	c := &chebyshev{centre: centre, radius: radius}
	for j, y := range nodes {
		c.points[j] = math.FMA(radius, y, centre)
	}
	f(c.values[:], c.points[:])
	return c
}

// polynomial is the shortest truncation of the Chebyshev series that is within
// tolerance, in powers of x; or nil if there is none.
func (c *chebyshev) polynomial(tolerance float64) []float64 {
	var series [chebyshevNodes]float64
	for j, y := range nodes {
		previous, t := y, 1.0
		for k := range series {
			series[k] = math.FMA(c.values[j]*(2.0/chebyshevNodes), t, series[k])
			previous, t = t, math.FMA(2*y, t, -previous)
		}
	}
	series[0] /= 2

	degree, dropped := len(series)-1, 0.0
	for ; degree > 0 && dropped+math.Abs(series[degree]) <= 0.9*tolerance; degree-- {
		dropped += math.Abs(series[degree])
	}
	if degree > maxDegree {
		return nil
	}
	p := c.powers(series[:degree+1])
	// Powers of x can lose digits that the series has.
	for j, x := range c.points {
		if !(math.Abs(fmath.Horner(x, p)-c.values[j]) <= tolerance) {
			return nil
		}
	}
	return p
}

// powers expands a series in Tk((x - centre) / radius).
func (c *chebyshev) powers(series []float64) []float64 {
	slope, intercept := 1/c.radius, -c.centre/c.radius
	p, previous, t := make([]float64, len(series)), make([]float64, len(series)+1), make([]float64, len(series)+1)
	// The recurrence starts from T-1, which equals T1.
	previous[0], previous[1], t[0] = intercept, slope, 1
	for _, weight := range series {
		below := 0.0
		for i := range p {
			p[i] = math.FMA(weight, t[i], p[i])
			previous[i] = math.FMA(2*slope, below, math.FMA(2*intercept, t[i], -previous[i]))
			below = t[i]
		}
		previous, t = t, previous
	}
	return p
}

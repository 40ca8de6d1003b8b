// Package curve gives risk-free discount factors at the valuation date.
package curve

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Curve has constant forward rates between its maturities, and after the last.
type Curve struct {
	// Both begin at time 0.
	times, logDiscounts []float64
}

// New builds a curve through the given spot rates.
func New(spots *plan.Curve) *Curve {
	c := &Curve{times: append([]float64{0}, spots.Maturities...), logDiscounts: []float64{0}}
	for i, rate := range spots.Rates {
		if !spots.Continuous {
			rate = fmath.Log1p(rate)
		}
		c.logDiscounts = append(c.logDiscounts, -rate*spots.Maturities[i])
	}
	return c
}

// LogDiscount is the logarithm of the value of 1 paid in t years.
func (c *Curve) LogDiscount(t float64) float64 {
	end, _ := slices.BinarySearch(c.times, t)
	end = min(max(end, 1), len(c.times)-1)
	forward := (c.logDiscounts[end-1] - c.logDiscounts[end]) / (c.times[end] - c.times[end-1])
	return c.logDiscounts[end] - float64(forward*(t-c.times[end]))
}

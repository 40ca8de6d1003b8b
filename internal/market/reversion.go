package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// reversion describes mean reversion over a time h. With B(s) = (1 - e^(-speed s)) / speed:
type reversion struct {
	decay    float64 // e^(-speed h)
	b        float64 // B(h)
	integral float64 // the integral of B from 0 to h
	squares  float64 // the integral of B²
}

func revert(speed, h float64) reversion {
	y := float64(speed * h)
	r := reversion{decay: fmath.Exp(-y)}
	if y >= 0.5 {
		r.b = (1 - r.decay) / speed
		r.integral = (h - r.b) / speed
		r.squares = (r.integral - float64(r.b*r.b*0.5)) / speed
		return r
	}
	// The closed forms cancel as the speed nears 0; their series do not.
	term, power := h, 4.0
	for n := 1.0; n <= 20; n++ {
		r.b += term
		r.integral += term * h / (n + 1)
		r.squares += term * h * h * (power - 2) / ((n + 1) * (n + 2))
		term, power = term*-y/(n+1), float64(2*power)
	}
	return r
}

// pull is the constant part of a factor's drift.
func pull(d plan.Dynamics) float64 { return math.FMA(d.Speed, d.Level, d.Drift) }

// mean is the expected factor after the reversion's time, from x.
func (r reversion) mean(d plan.Dynamics, x float64) float64 {
	return math.FMA(r.decay, x, pull(d)*r.b)
}

// dynamics picks a factor's parameters for a span's measure.
func (s Span) dynamics(f plan.Factor) plan.Dynamics {
	if s.RealWorld {
		return f.RealWorld
	}
	return f.RiskNeutral
}

// likelySigmas is the half-width of a factor's likely range, in standard deviations.
const likelySigmas = 5

// moments are a factor's mean and variance.
type moments struct{ mean, variance float64 }

// likelyRange spans the bounds of a factor at time t, after a first year under
// either measure. evolve gives the moments a time h after earlier ones.
func likelyRange(f plan.Factor, t float64, evolve func(plan.Dynamics, moments, float64) moments,
	bounds func(moments) (low, high float64)) (low, high float64) {
	start, firstYear := moments{mean: f.Initial}, min(t, 1)
	low, high = bounds(evolve(f.RiskNeutral, start, t))
	otherLow, otherHigh := bounds(evolve(f.RiskNeutral, evolve(f.RealWorld, start, firstYear), t-firstYear))
	return min(low, otherLow), max(high, otherHigh)
}

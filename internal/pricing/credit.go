package pricing

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// IssuerBond is the value of an issuer's promise of 1 in t years. The rates, its default and
// its liquidity are independent, so that is a product. A sovereign has no rating.
func (m *Market) IssuerBond(issuer int, rating string, t float64) float64 {
	terms := &m.issuers[issuer]
	if terms.Yields != nil {
		return math.Exp(curve.New(terms.Yields).LogDiscount(t))
	}
	price := m.Discount(t) * (terms.Recovery + (1-terms.Recovery)*m.Survival(issuer, rating, t))
	if terms.Spread != nil {
		price *= math.Exp(curve.New(terms.Spread).LogDiscount(t))
	}
	return price
}

// Survival is the chance of no default within t years.
func (m *Market) Survival(issuer int, rating string, t float64) float64 {
	if c := m.issuers[issuer].Credit; c != nil && c.Hazard != nil {
		return math.Exp(curve.New(c.Hazard).LogDiscount(t))
	} else if c != nil {
		return math.Exp(logLaplace(c.Factor, 1, t))
	}
	r := m.ratings
	surviving := func(rating int, shift float64) (sum float64) {
		for j, rate := range r.Rates {
			sum += r.Weights[rating][j] * math.Exp(logLaplace(r.Clock.Factor, rate, t)-rate*shift)
		}
		return sum
	}
	row := slices.Index(r.Names, rating)
	if r.Clock.Hazard == nil {
		return surviving(row, 0)
	}
	fitted := math.Exp(curve.New(r.Clock.Hazard).LogDiscount(t))
	if row == r.Fitted {
		return fitted
	}
	// A shift that takes away the clock's whole mean leaves next to no defaults.
	d := r.Clock.RiskNeutral
	mean := d.Level*t + (r.Clock.Initial-d.Level)*decay(d.Speed, t)
	return surviving(row, firstBelow(func(shift float64) float64 { return surviving(r.Fitted, shift) }, fitted, -mean))
}

// logLaplace is the log of the mean of exp(-rate x the factor's integral up to t). A multiple
// of a square-root diffusion is another.
func logLaplace(f plan.Factor, rate, t float64) float64 {
	d := f.RiskNeutral
	if d.Volatility == 0 || rate == 0 {
		return -rate * (d.Level*t + (f.Initial-d.Level)*decay(d.Speed, t))
	}
	return (&squareRoot{rate * f.Initial, plan.Dynamics{Speed: d.Speed, Level: rate * d.Level, Volatility: d.Volatility * math.Sqrt(rate)}}).logDiscount(t)
}

// firstBelow finds where a falling function passes a level, by bisection from a guess.
func firstBelow(f func(float64) float64, level, guess float64) float64 {
	low, high := guess, guess
	for step := 0x1p-10; f(low) < level && step < 0x1p40; step *= 2 {
		low -= step
	}
	for step := 1.0; f(high) > level && step < 0x1p40; step *= 2 {
		high += step
	}
	for range 100 {
		if middle := (low + high) / 2; f(middle) > level {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

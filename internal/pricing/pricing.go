// Package pricing gives risk-neutral prices at the valuation date in closed form. It
// shares no code with the simulation, which it is there to check, and nothing in it
// decides a run's numbers.
package pricing

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Market prices under one plan.Market. It is safe for concurrent use.
type Market struct {
	logDiscount func(t float64) float64
	// The rates are squareRoot if that is set, and else gaussian: with no factors if deterministic.
	gaussian   gaussian
	squareRoot *squareRoot

	equities     []plan.Index
	correlations [][]float64
	issuers      []plan.Issuer
	ratings      *plan.Ratings
}

// New takes a market that has been validated.
func New(m *plan.Market) *Market {
	p := &Market{equities: m.Equities, correlations: m.CorrelationMatrix(), issuers: m.Issuers, ratings: m.Ratings}
	factors := m.Rates.Factors
	switch m.Rates.Model {
	case plan.CIR, plan.ShiftedCIR:
		p.squareRoot = &squareRoot{factors[0].Initial, factors[0].RiskNeutral}
	default:
		p.gaussian.correlations = p.correlations
		for _, f := range factors {
			p.gaussian.factors = append(p.gaussian.factors, f.RiskNeutral)
		}
	}
	switch {
	case m.Curve != nil:
		p.logDiscount = curve.New(m.Curve).LogDiscount
	case p.squareRoot != nil:
		p.logDiscount = p.squareRoot.logDiscount
	default:
		p.logDiscount = func(t float64) float64 { return vasicekLogDiscount(factors[0], t) }
	}
	return p
}

// Discount is the value of 1 paid in t years: on the curve, or on Vasicek's or CIR's own.
func (m *Market) Discount(t float64) float64 { return math.Exp(m.logDiscount(t)) }

// Annuity is the value of 1 at the end of each of the tenor years that follow expiry.
func (m *Market) Annuity(expiry, tenor int) float64 {
	sum := 0.0
	for year := 1; year <= tenor; year++ {
		sum += m.Discount(float64(expiry + year))
	}
	return sum
}

// ParRate is the forward rate of a swap with a yearly fixed leg.
func (m *Market) ParRate(expiry, tenor int) float64 {
	return (m.Discount(float64(expiry)) - m.Discount(float64(expiry+tenor))) / m.Annuity(expiry, tenor)
}

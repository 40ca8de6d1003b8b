package market

import (
	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Shock happens just after the valuation date, when the funds have been bought. The zero
// value changes nothing.
type Shock struct {
	// Curve replaces the risk-free one. Issuers keep their spreads over it.
	Curve *plan.Curve
	// Falls is empty, or has the share of its value that each index loses. It is below 1.
	Falls []float64
	// Spread gives the same for a bond of some modified duration.
	Spread func(credit plan.Credit, duration float64) float64
}

// After is the market that a shock leaves.
func (m *Model) After(shock Shock) *Model {
	after := *m
	if after.opening, after.Shock = m, shock; shock.Curve != nil {
		after.fitted = curve.New(shock.Curve).LogDiscount
	}
	return &after
}

// Kept is the share of its value that an index keeps.
func (s *Shock) Kept(index int) float64 {
	if s.Falls == nil {
		return 1
	}
	return 1 - s.Falls[index]
}

// jumpAt is what the shock adds to the log of an index in the year that starts at step k.
func (s *Shock) jumpAt(k, index int) float64 {
	if k > 0 || s.Falls == nil {
		return 0
	}
	return fmath.Log(s.Kept(index))
}

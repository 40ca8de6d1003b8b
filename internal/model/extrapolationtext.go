package model

import (
	"fmt"

	"github.com/nestgrid/nestgrid/internal/extrapolation"
	"github.com/nestgrid/nestgrid/internal/standard"
)

// Extrapolation says how the curve was built from market quotes.
type Extrapolation struct {
	Method      string `json:"method"`
	Instruments string `json:"instruments"`
	Coupons     int    `json:"coupons_per_year,omitempty"`
	// Quotes counts those used, and UnusedQuotes those past them.
	Quotes               int     `json:"quotes"`
	UnusedQuotes         int     `json:"unused_quotes"`
	CreditAdjustment     float64 `json:"credit_adjustment"`
	VolatilityAdjustment float64 `json:"volatility_adjustment"`
	UFR                  float64 `json:"ufr"`
	// Alpha is the basic curve's.
	Alpha float64 `json:"alpha"`

	// For Smith-Wilson. AdjustedAlpha is that of the curve with the volatility adjustment.
	LastLiquidPoint  float64 `json:"last_liquid_point,omitempty"`
	ConvergencePoint float64 `json:"convergence_point,omitempty"`
	AlphaFound       bool    `json:"alpha_found,omitempty"`
	AdjustedAlpha    float64 `json:"adjusted_alpha,omitempty"`
	gap              float64

	// For the method of 2027. LastLiquidForward is the basic curve's, and continuous.
	FirstSmoothingPoint float64 `json:"first_smoothing_point,omitempty"`
	LastLiquidForward   float64 `json:"last_liquid_forward,omitempty"`
	PhaseInYear         int     `json:"phase_in_year,omitempty"`
	smoothed            *extrapolation.Smoothed
}

// CurveOrigin is what the standard formula's shocks need to know of the curve.
func (d *Description) CurveOrigin() standard.Origin {
	if e := d.Extrapolation; e != nil {
		return standard.Origin{Smoothed: e.smoothed, UFR: &e.UFR}
	}
	return standard.Origin{UFR: d.publishedUFR}
}

// Rows are labels, each with its text.
func (e *Extrapolation) Rows() [][]string {
	if e == nil {
		return nil
	}
	basisPoints := func(x float64) string { return fmt.Sprintf("%.6gbp", 1e4*x) }
	quotes := count(e.Quotes, "zero-coupon rate", "zero-coupon rates")
	if e.Coupons > 0 {
		quotes = count(e.Quotes, "par swap", "par swaps") + " with " + count(e.Coupons, "coupon", "coupons") + " a year"
	}
	quotes += either(e.CreditAdjustment == 0, ", with no credit risk adjustment", ", less "+basisPoints(e.CreditAdjustment)+" for credit risk")
	if e.UnusedQuotes > 0 {
		quotes += "; " + count(e.UnusedQuotes, "later quote is", "later quotes are") + " not used"
	}
	method, alpha := e.Method+", to a UFR of "+percent(e.UFR), fmt.Sprintf("%.10g", e.Alpha)
	if e.Method == smithWilson {
		method += fmt.Sprintf(", from the last liquid point at year %v", e.LastLiquidPoint)
		alpha += fmt.Sprintf(" (%s); the forward rate is %.2fbp from the UFR at year %v",
			either(e.AlphaFound, "found", "given"), 1e4*max(e.gap, -e.gap), e.ConvergencePoint)
	} else {
		method += fmt.Sprintf(", from the first smoothing point at year %v", e.FirstSmoothingPoint)
		if e.PhaseInYear > 0 {
			alpha += fmt.Sprintf(" (as phased in for %d)", e.PhaseInYear)
		}
		alpha += fmt.Sprintf("; the last liquid forward rate is %.4f%%, continuous", 100*e.LastLiquidForward)
	}
	adjustment := either(e.VolatilityAdjustment == 0, "none", basisPoints(e.VolatilityAdjustment))
	if e.AdjustedAlpha > 0 {
		adjustment += fmt.Sprintf(", fitted with alpha %v", e.AdjustedAlpha)
	}
	return [][]string{{"quotes", quotes}, {"extrapolation", method}, {"alpha", alpha}, {"VA", adjustment}}
}

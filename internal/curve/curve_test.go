package curve

import (
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// Expected values follow from the definitions of spot and forward rates.
func TestForwardsAreConstantBetweenAndAfterMaturities(t *testing.T) {
	annual := New(&plan.Curve{Maturities: []float64{1, 5}, Rates: []float64{-0.004, 0.02}})
	one, five := 1/0.996, math.Pow(1.02, -5)
	flat := New(&plan.Curve{Maturities: []float64{1}, Rates: []float64{0.03}, Continuous: true})
	for _, c := range []struct {
		curve      *Curve
		time, want float64
	}{
		{annual, 0, 1}, {annual, 0.25, math.Pow(one, 0.25)}, {annual, 1, one}, {annual, 3, math.Sqrt(one * five)},
		{annual, 5, five}, {annual, 13, five * math.Pow(five/one, 2)}, {flat, 0.5, math.Exp(-0.015)}, {flat, 100, math.Exp(-3)},
	} {
		if got := math.Exp(c.curve.LogDiscount(c.time)); !(math.Abs(got/c.want-1) < 1e-14) {
			t.Errorf("at %v years: %v, want %v", c.time, got, c.want)
		}
	}
}

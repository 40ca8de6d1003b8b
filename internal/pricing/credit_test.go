package pricing

import (
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// riccati is the mean of exp(-rate x a square-root factor's integral), by the midpoint rule on its equations.
func riccati(f plan.Factor, rate, t float64) float64 {
	const steps = 100_000
	d, h, a, b := f.RiskNeutral, t/steps, 0.0, 0.0
	slope := func(b float64) float64 { return rate - d.Speed*b - d.Volatility*d.Volatility*b*b/2 }
	for range steps {
		middle := b + h/2*slope(b)
		a, b = a+h*d.Speed*d.Level*middle, b+h*slope(middle)
	}
	return math.Exp(-a - b*f.Initial)
}

func TestIssuersBondsSolveTheirEquations(t *testing.T) {
	const term = 12.0
	credit, clock := factor(0.02, 0.5, 0.03, 0.17), factor(3, 1, 2, 1.1)
	m := rates(plan.Deterministic, flat(0.01))
	m.Issuers = []plan.Issuer{{Name: "state", Credit: &plan.Intensity{Factor: credit}, Recovery: 0.4}, {Name: "firms", Spread: flat(0.002)}}
	// A moves to B at the rate 0.02, and B defaults at the rate 0.06.
	m.Ratings = &plan.Ratings{Names: []string{"A", "B"}, Rates: []float64{0.02, 0.06}, Weights: [][]float64{{1.5, -0.5}, {0, 1}},
		Clock: plan.Intensity{Factor: clock}, Fitted: 1}
	check := func(issuer int, rating string, want float64) {
		t.Helper()
		if got := New(m).IssuerBond(issuer, rating, term); !(math.Abs(got/want-1) < 1e-8) {
			t.Errorf("%s %s: %v, want %v", m.Issuers[issuer].Name, rating, got, want)
		}
	}
	slow, fast, discount := riccati(clock, 0.02, term), riccati(clock, 0.06, term), math.Exp(-0.012*term)
	check(0, "", math.Exp(-0.01*term)*(0.4+0.6*riccati(credit, 1, term)))
	check(1, "A", discount*(1.5*slow-0.5*fast))
	// B has one mode, so the shift that fits it is a logarithm. One is below 0, and one above.
	for _, hazard := range []float64{0.01, 0.2} {
		m.Ratings.Clock.Hazard = flat(hazard)
		shift := (math.Log(fast) + hazard*term) / 0.06
		check(1, "A", discount*(1.5*slow*math.Exp(-0.02*shift)-0.5*math.Exp(-hazard*term)))
	}
}

package scenario

import (
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/fund"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
)

// Expected values are discounted by hand. With no volatility, a deflated unit stays at its
// value just after the shock.
func TestAShockedFundKeepsItsOpeningValue(t *testing.T) {
	flat := func(rate float64) *plan.Curve {
		return &plan.Curve{Maturities: []float64{1}, Rates: []float64{rate}, Continuous: true}
	}
	credit := plan.Dynamics{Speed: 1, Level: 0.01}
	before := market.New(&plan.Market{Curve: flat(0.02), Rates: plan.Rates{Model: plan.Deterministic}, Equities: []plan.Index{{Name: "stocks"}},
		Issuers: []plan.Issuer{{Name: "state", Credit: &plan.Intensity{Factor: plan.Factor{Initial: 0.01, RiskNeutral: credit}}}}}, 2)
	// A zero-coupon bond loses 1% for each year of its modified duration.
	after := before.After(market.Shock{Curve: flat(0.03), Falls: []float64{0.4}, Spread: func(_ plan.Credit, duration float64) float64 { return duration / 100 }})
	holdings := func(h plan.Holding) []plan.Holding {
		h.Kind, h.Weight, h.Term = plan.Bond, 0.5, 5
		return []plan.Holding{h, {Kind: plan.Equity, Weight: 0.5}}
	}
	zero, par := math.Exp(-0.05), 0.0
	for year := 1.0; year <= 5; year++ {
		par += math.Expm1(0.02) * math.Exp(-0.03*year)
	}
	for name, c := range map[string]struct {
		fund plan.Fund
		bond float64
	}{
		"rebalanced": {plan.Fund{Holdings: holdings(plan.Holding{Par: true})}, par + math.Exp(-0.15)},
		"held":       {plan.Fund{Held: true, Holdings: holdings(plan.Holding{})}, zero},
		"priced":     {plan.Fund{Holdings: holdings(plan.Holding{Price: math.Exp(-0.2)})}, zero * (1 - 0.05*math.Exp(-0.04))},
		"modelled":   {plan.Fund{Held: true, Holdings: holdings(plan.Holding{Credit: plan.Credit{Model: 1, Duration: 8}})}, zero * 0.92},
		"short": {plan.Fund{Holdings: holdings(plan.Holding{Par: true}), Positions: []plan.Position{{Kind: plan.Equity, MarketValue: 9},
			{Kind: plan.Bond, Nominal: 10, MarketValue: 9, Maturity: 0.25, Credit: plan.Credit{Duration: 1}}}}, 0.99 * (0.75 + 0.25*math.Exp(-0.01))},
	} {
		want, b := 0.3+c.bond/2, NewGenerator(after, market.Span{To: 14}, []plan.Fund{c.fund}, []int{0}).NewBlock()
		if b.Draw(&rng.Block{}, 1); b.Run() != nil {
			t.Fatal(name, b.Run())
		}
		for k := range b.To + 1 {
			got := b.Level(0, k)[0] * b.Deflator(k)[0]
			if k == 0 {
				got = fund.Opening(&c.fund, after)
			}
			if !(math.Abs(got-want) < 1e-8) {
				t.Errorf("%s: after %d steps %v, want %v", name, k, got, want)
			}
		}
	}
}

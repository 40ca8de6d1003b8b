package fund

import (
	"cmp"
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// leastKept leaves a bond that a shock wipes out a price, so that it has a spread.
const leastKept = 1e-12

// shock lowers a bond's price by a market's spread shock, and returns the share that is kept.
func (o *openingPrices) shock(b *bond, p position, m *market.Model) (kept float64) {
	if m.Shock.Spread == nil || p.riskFree {
		return 1
	}
	kept = max(1-m.Shock.Spread(b.Credit, cmp.Or(b.Duration, o.modifiedDuration(b))), leastKept)
	b.price *= kept
	return kept
}

// modifiedDuration is at the bond's own yield. A floating bond's is that of a fixed one with
// its forward coupons (Article 176(2) of Delegated Regulation 2015/35).
func (o *openingPrices) modifiedDuration(b *bond) float64 {
	payments := o.values(b, plan.Credit{})
	for year, discount := range o.zeros(plan.Credit{}, len(payments))[:len(payments)] {
		payments[year] /= discount
	}
	yield := impliedSpread(payments, b.price)
	value, timed := discounted(payments, yield)
	return timed / value * fmath.Exp(-yield)
}

// Opening is the value of a fund's unit just after a market's shock. Bonds keep their cash flows.
func Opening(f *plan.Fund, m *market.Model) float64 {
	if m.Opening() == m {
		return 1
	}
	before, after := newOpeningPrices(m.Opening()), newOpeningPrices(m)
	positions, size := before.positions(f)
	change := 0.0
	for _, p := range positions {
		kept := 1.0
		switch p.Kind {
		case plan.Equity:
			kept = m.Shock.Kept(p.Index)
		case plan.Bond, plan.Floating:
			b, priced := before.bond(p.Position), p.Credit
			if kept = before.shock(b, p, m); m.CertainSpreads() {
				priced.Model = 0
			}
			price, _ := discounted(after.values(b, priced), impliedSpread(before.values(b, priced), b.price))
			kept *= math.FMA(min(p.Maturity, 1), price/b.price-1, 1)
		}
		change = math.FMA(p.MarketValue/size, kept-1, change)
	}
	return 1 + change
}

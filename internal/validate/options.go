package validate

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/pricing"
	"github.com/nestgrid/nestgrid/internal/vec"
)

var (
	optionExpiries = []int{1, 5, 10, 20}
	swapTenors     = []int{1, 10}
)

// expiries are those within the horizon.
func (v *validation) expiries() []int {
	within, _ := slices.BinarySearch(optionExpiries, v.Years+1)
	return optionExpiries[:within]
}

// strikes are at the money, and a standard deviation to each side. Further out, too few
// paths would pay for their error to be known. An option at the money is worth about a
// standard deviation over sqrt(2π), whatever the model.
func strikes(atTheMoney float64) []float64 {
	if deviation := atTheMoney * math.Sqrt(2*math.Pi); deviation > rounding {
		return []float64{-deviation, 0, deviation}
	}
	return []float64{0}
}

// indexOptions are puts, whose payoffs have no long tail. Calls follow by parity, from the
// tests of the index and of the deflator.
func (v *validation) indexOptions() (claims []claim) {
	m := &v.claimed.Market
	// In units of the cash account an index moves as if rates were 0, whatever their model.
	withoutRates := pricing.New(&plan.Market{Curve: &plan.Curve{Maturities: []float64{1}, Rates: []float64{0}},
		Rates: plan.Rates{Model: plan.Deterministic}, Equities: m.Equities})
	for i, index := range m.Equities {
		prices, of, bias := v.prices, "the forward", 0.0
		_, closed := prices.Option(i, 1, 1, false)
		if !closed {
			prices, of = withoutRates, "cash"
			v.notef("Options on %s at a fixed strike have no closed form under these rates, and are not tested. Those struck at a multiple of the cash account have one, and are.", fault.Quote(index.Name))
		}
		if index.Variance != nil {
			bias = hestonOption
		}
		for _, year := range v.expiries() {
			forward := 1 / prices.Discount(float64(year))
			atTheMoney, _ := prices.Option(i, float64(year), forward, false)
			for _, distance := range strikes(atTheMoney) {
				strike := forward * math.Exp(distance)
				price, _ := prices.Option(i, float64(year), strike, false)
				name := fmt.Sprintf("%s put at %.1f%% of %s", index.Name, 100*strike/forward, of)
				claims = append(claims, claim{IndexOptions, name, year, price, bias + rounding*float64(year), func(dst []float64, p *paths, step int) {
					if vec.Fill(dst, strike); !closed {
						vec.Mul(dst, dst, p.Level(plan.CashFund, step))
					}
					vec.Axpy(dst, -1, p.Level(len(v.claimed.Funds)+i, step), dst)
					vec.AtLeast(dst, dst, 0)
				}, false})
			}
		}
	}
	return claims
}

// swaptions are receivers up to the par rate, and payers above it.
func (v *validation) swaptions(s *market.Simulation) (claims []claim) {
	if len(v.claimed.Market.Rates.Factors) == 0 {
		v.notef("The rates are deterministic, so no swaption is tested.")
		return nil
	}
	for _, tenor := range swapTenors {
		for _, year := range v.expiries() {
			par := v.prices.ParRate(year, tenor)
			for _, distance := range strikes(v.prices.Swaption(year, tenor, par, false) / v.prices.Annuity(year, tenor)) {
				strike, payer, side, sign := par+distance, distance > 0, "receiver", 1.0
				if payer {
					side, sign = "payer", -1
				}
				// The floating leg is worth the notional.
				payments := []market.Payment{{Time: float64(year), Amount: -sign}}
				for paid := 1; paid <= tenor; paid++ {
					payments = append(payments, market.Payment{Time: float64(year + paid), Amount: sign * strike})
				}
				payments[tenor].Amount += sign
				swap := s.Value(year*s.StepsPerYear, payments)
				claims = append(claims, claim{Swaptions, fmt.Sprintf("%d-year %s at %.2f%%", tenor, side, 100*strike), year,
					v.prices.Swaption(year, tenor, strike, payer), v.bias.swaption + rounding*float64(year), func(dst []float64, p *paths, _ int) {
						swap.Set(dst, p.Paths)
						vec.AtLeast(dst, dst, 0)
					}, false})
			}
		}
	}
	return claims
}

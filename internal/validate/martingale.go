package validate

import (
	"context"
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// bondTerms are the years that the bonds have left when they are sold.
var bondTerms = []int{1, 5, 10, 30}

// claim is a payment at a whole year whose price is known.
type claim struct {
	family, name     string
	year             int
	price, tolerance float64
	// pay sets dst to the amount on each path, at the year's step.
	pay func(dst []float64, p *paths, step int)
	// undeflated is set for a chance.
	undeflated bool
}

// marketStudy tests that each claim, deflated, averages its price.
func (v *validation) marketStudy() study {
	perYear := v.model.StepsPerYear
	g := scenario.NewWholeGenerator(v.model, market.Span{To: v.Years * perYear}, v.simulated)
	claims := slices.Concat(v.bonds(g.Market), v.credit(), v.holdings(), v.indexOptions(), v.swaptions(g.Market))
	s := study{blocks: valuation.Paths{Count: v.Paths}.Blocks()}
	for _, c := range claims {
		s.tests = append(s.tests, Test{Family: c.family, Measure: RiskNeutral, Name: c.name, Time: float64(c.year), Target: c.price, Tolerance: c.tolerance})
	}
	s.newObserver = func() observer {
		p, row := v.newPaths(g), vec.NewRow()
		return func(_ context.Context, block int, samples []sample) error {
			if err := p.simulate(block, v.Paths); err != nil {
				return err
			}
			for i, c := range claims {
				paid, step := row[:p.Lanes], c.year*perYear
				if c.pay(paid, p, step); !c.undeflated {
					vec.Mul(paid, paid, p.Deflator(step))
				}
				if logs := p.scratch[:p.Lanes]; c.family != IndexOptions && c.family != Swaptions {
					vec.Log(logs, paid)
					samples[i].logs.Add(logs)
				}
				samples[i].addPairs(paid)
			}
			return nil
		}
	}
	return s
}

// bonds are zero-coupon. Those held to maturity test the deflator alone.
func (v *validation) bonds(s *market.Simulation) (claims []claim) {
	for _, term := range append([]int{0}, bondTerms...) {
		for year := 1; year <= v.Years; year++ {
			maturity := float64(year + term)
			quote, price := s.Value(year*s.StepsPerYear, []market.Payment{{Time: maturity, Amount: 1}}), v.prices.Discount(maturity)
			c := claim{Bonds, fmt.Sprintf("%d-year bond", term), year, price, price * v.bias.after(year),
				func(dst []float64, p *paths, _ int) { quote.Set(dst, p.Paths) }, false}
			if term == 0 {
				c.family, c.name = Deflator, "deflator"
			}
			claims = append(claims, c)
		}
	}
	return claims
}

// holdings are a unit of each fund and of each index.
func (v *validation) holdings() (claims []claim) {
	for f, fund := range scenario.WithIndices(v.claimed) {
		family, bias := Funds, v.biasOf(&fund)
		if f >= len(v.claimed.Funds) {
			family = Indices
		}
		for year := 1; year <= v.Years; year++ {
			claims = append(claims, claim{family, fund.Name, year, 1, bias.after(year),
				func(dst []float64, p *paths, step int) { copy(dst, p.Level(f, step)) }, false})
		}
	}
	return claims
}

package valuation

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// AverageYear describes the markets on a block of real-world scenarios. It does
// not resolve the policies, so it is cheap for any company.
func AverageYear(p *plan.Plan, source rng.Source, lanes int) (*result.Scenario, error) {
	m, funds := market.New(&p.Market, p.Run.StepsPerYear), withAssetFunds(p, policyFunds(p))
	b := scenario.NewGenerator(m, market.Span{To: m.StepsPerYear, RealWorld: true}, p.Funds, funds).NewBlock()
	b.Draw(source, lanes)
	if err := b.Run(); err != nil {
		return nil, err
	}
	mean, row := func(x []float64) float64 { return vec.Sum(x) / float64(lanes) }, make([]float64, lanes)
	s := &result.Scenario{Equities: map[string]float64{}, Funds: map[string]float64{}}
	for _, term := range []float64{1, 10} {
		b.Value(b.To, []market.Payment{{Time: 1 + term, Amount: 1}}).Set(row, b.Paths)
		for i, price := range row {
			row[i] = spotRate(price, term)
		}
		s.Rates = append(s.Rates, result.Rate{Term: term, Today: spotRate(m.Discount(term), term), YearOne: mean(row)})
	}
	for _, f := range funds {
		s.Funds[p.Funds[f].Name] = mean(b.Level(f, b.To)) - 1
		for _, holding := range p.Funds[f].Holdings {
			if holding.Kind == plan.Equity {
				vec.Mul(row, b.Excess(holding.Index, b.To-1), b.Accrual())
				s.Equities[p.Market.Equities[holding.Index].Name] = mean(row) - 1
			}
		}
	}
	return s, nil
}

// spotRate is compounded yearly.
func spotRate(price, term float64) float64 { return fmath.Expm1(-fmath.Log(price) / term) }

func withAssetFunds(p *plan.Plan, funds []int) []int {
	funds = slices.Clone(funds)
	for _, asset := range p.Assets {
		funds = append(funds, asset.Fund)
	}
	return distinct(funds)
}

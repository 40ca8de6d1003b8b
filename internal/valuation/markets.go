package valuation

import (
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// AverageYear describes the markets on a block of outer scenarios.
func (e *Economy) AverageYear(source *rng.Outer) (*result.Scenario, error) {
	p, m, funds, lanes, drivers := e.plan, e.Market, e.usedFunds, len(source.Scenarios), e.NewWorld().Outer(source)
	b := scenario.NewGenerator(m, market.Span{To: m.StepsPerYear, Given: true}, p.Funds, funds).NewBlock()
	b.Give(e.Drivers, drivers, lanes)
	if err := b.Run(); err != nil {
		return nil, err
	}
	mean, row := func(x []float64) float64 { return vec.Sum(x) / float64(lanes) }, make([]float64, lanes)
	s := &result.Scenario{Equities: map[string]float64{}, Funds: map[string]float64{}, Variances: map[string]float64{}, Life: map[string]float64{},
		Spreads: map[string]float64{}}
	for _, term := range []float64{1, 10} {
		b.Value(b.To, []market.Payment{{Time: 1 + term, Amount: 1}}).Set(row, b.Paths)
		for i, price := range row {
			row[i] = spotRate(price, term)
		}
		s.Rates = append(s.Rates, result.Rate{Term: term, Today: spotRate(m.Discount(term), term), YearOne: mean(row)})
	}
	for _, f := range funds {
		s.Funds[p.Funds[f].Name] = mean(b.Level(f, b.To)) - 1
	}
	for i, d := range e.Drivers {
		switch value := mean(drivers.At(i, lanes)); {
		case d.Kind == plan.IndexLevel && d.Step == b.To:
			s.Equities[p.Market.Equities[d.Of].Name] = value - 1
		case d.Kind == plan.Variance:
			s.Variances[p.Market.Equities[d.Of].Name] = value
		case d.Kind == plan.SpreadFactor && d.Step == b.To:
			s.Spreads[p.Market.Spreads()[d.Of].Name] = value
		case d.Kind == plan.LifeFactor:
			s.Life[p.Market.Life[d.Of].Name] = value
		}
	}
	return s, nil
}

// spotRate is compounded yearly.
func spotRate(price, term float64) float64 { return fmath.Expm1(-fmath.Log(price) / term) }

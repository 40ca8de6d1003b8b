package estimate

import (
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/valuation"
)

// ExplainFund follows a segregated fund's accounts on a path that is chosen as for Explain.
func ExplainFund(p *plan.Plan, fund, scenario, path int) (*result.FundExplanation, error) {
	f := &p.Funds[fund]
	e := &result.FundExplanation{Version: result.Version, Fund: f.Name, Accounting: "book", Scenario: scenario, Path: path, MarketValue: f.MarketValue(),
		Columns: []string{"year", "receipts", "realised_gains", "income", "return", "policy_flows", "shareholders", "reserve", "book_value", "market_value", "deflator"}}
	if f.Segregated.MarketValues {
		e.Accounting = "market"
	}
	for i := range f.Positions {
		e.BookValue += f.Positions[i].BookValue
	}
	outer, inner := pathSources(p, scenario, path)
	err := valuation.ExplainFund(p, fund, outer, inner, func(y *product.FundYear, deflator float64) {
		e.Rows = append(e.Rows, []float64{float64(y.Year), y.Receipts[0], y.Gains[0], y.Income[0], y.Growth[0] - 1, y.Flows[0],
			y.Shareholders[0], y.Reserve[0], y.BookValue[0], y.MarketValue[0], deflator})
		e.Shareholders += float64(deflator * y.Shareholders[0])
	})
	return e, err
}

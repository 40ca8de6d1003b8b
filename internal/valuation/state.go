package valuation

import (
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/fund"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// StateNames names all that the books' later income can depend on at year one:
// the rate factor, and each of their funds' log level and inner state.
func StateNames(p *plan.Plan) (names []string) {
	if len(p.Market.Rates.Factors) > 0 {
		names = append(names, "rates")
	}
	for _, f := range policyFunds(p) {
		name := "funds." + p.Funds[f].Name
		names = append(names, name)
		for _, part := range fund.StateNames(&p.Funds[f], &p.Market) {
			names = append(names, name+"."+part)
		}
	}
	return names
}

// policyFunds lists the funds that any policy names.
func policyFunds(p *plan.Plan) (funds []int) {
	named := make([]bool, len(p.Funds)+1)
	for i := range p.Books {
		for _, ref := range p.Books[i].Columns["fund"].Refs {
			named[ref] = true
		}
	}
	for f, is := range named[1:] {
		if is {
			funds = append(funds, f)
		}
	}
	return funds
}

// State gives a row for each of StateNames, valid until the next Run.
func (y *Year) State() vec.Rows {
	b, row := y.block, 0
	next := func() []float64 {
		row++
		return y.state.At(row-1, b.Lanes)
	}
	if len(y.company.plan.Market.Rates.Factors) > 0 {
		copy(next(), b.Factor(b.To))
	}
	for _, f := range y.company.policyFunds {
		level, log := b.Level(f, b.To), next()
		for i := range log {
			// Only negative coupons can take a fund to nothing.
			log[i] = fmath.Log(max(level[i], 1e-12))
		}
		for _, part := range b.FundState(f) {
			copy(next(), part)
		}
	}
	return y.state
}

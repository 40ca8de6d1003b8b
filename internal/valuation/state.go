package valuation

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/fund"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// StateNames names all that the books' later income can depend on at year one: the
// drivers that last beyond it, and each of their funds' log level and inner state; and a
// summary of a fund's way there, if any account remembers it.
func StateNames(p *plan.Plan) (names []string) {
	drivers := p.Drivers()
	for _, i := range lasting(p, drivers) {
		names = append(names, drivers[i].Name)
	}
	for _, f := range p.PolicyFunds() {
		name := "funds." + p.Funds[f].Name
		names = append(names, name)
		for _, part := range fund.StateNames(&p.Funds[f], &p.Market) {
			names = append(names, name+"."+part)
		}
	}
	for _, f := range averagedFunds(p) {
		names = append(names, "funds."+p.Funds[f].Name+".detour")
	}
	return names
}

// lasting picks the rate factors, the life risks, and the variances and spreads of what policies hold.
func lasting(p *plan.Plan, drivers []plan.Driver) (positions []int) {
	indices, spreads := p.Held(p.PolicyFunds()), p.HeldSpreads(p.PolicyFunds())
	for i, d := range drivers {
		held := d.Kind == plan.Variance && indices[d.Of] || (d.Kind == plan.SpreadFactor || d.Kind == plan.SpreadElapsed) && spreads[d.Of]
		if d.Step == p.Run.StepsPerYear && (d.Kind == plan.RateFactor || d.Kind == plan.LifeFactor || held) {
			positions = append(positions, i)
		}
	}
	return positions
}

// averagedFunds lists the funds with withdrawals, dynamic lapses or formulas within the
// first year. Ratchets and bonuses depend on the level at its end alone.
func averagedFunds(p *plan.Plan) (funds []int) {
	for i := range p.Books {
		c := p.Books[i].Columns
		fund, withdrawal, slope := c["fund"], c["withdrawal"], c["lapse_slope"]
		if p.Run.StepsPerYear > 1 && p.Books[i].Formulas != nil {
			funds = append(funds, p.FundsOf(&p.Books[i])...)
			continue
		}
		if p.Run.StepsPerYear == 1 || len(withdrawal.Numbers)+len(slope.Numbers) == 0 {
			continue
		}
		for policy := range p.Books[i].Policies {
			if f, _ := fund.Ref(policy); (withdrawal.Number(policy) != 0 || slope.Number(policy) != 0) && !slices.Contains(funds, f) {
				funds = append(funds, f)
			}
		}
	}
	return distinct(funds)
}

// logLevel allows for negative coupons, which can take a fund to nothing.
func logLevel(level float64) float64 { return fmath.Log(max(level, 1e-12)) }

// State gives a row for each of StateNames, valid until the next Run.
func (y *Year) State() vec.Rows {
	b, row := y.block, 0
	next := func() []float64 {
		row++
		return y.state.At(row-1, b.Lanes)
	}
	for _, i := range y.lasting {
		copy(next(), y.drivers.At(i, b.Lanes))
	}
	for _, f := range y.company.policyFunds {
		level, log := b.Level(f, b.To), next()
		for i := range log {
			log[i] = logLevel(level[i])
		}
		for _, part := range b.FundState(f) {
			copy(next(), part)
		}
	}
	// The detour is the log of the year's mean level, less half that of its last.
	for _, f := range y.averaged {
		detour := next()
		vec.Fill(detour, 0)
		for k := 1; k <= b.To; k++ {
			vec.Axpy(detour, 1/float64(b.To), b.Level(f, k), detour)
		}
		for i, last := range b.Level(f, b.To) {
			detour[i] = math.FMA(-0.5, logLevel(last), logLevel(detour[i]))
		}
	}
	return y.state
}

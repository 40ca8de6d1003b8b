// Package fund follows the unit value of funds of equities, bonds and cash
// along market paths. A unit is worth 1 at the valuation date.
package fund

import (
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// tolerance bounds the error of each approximated bond price, as a share of
// the fund. It is far below the bias of any time step.
const tolerance = 1e-8

// Simulation holds a fund's constants over a market simulation's span. It is
// safe for concurrent use.
type Simulation interface {
	NewPaths(m *market.Paths) Paths
	// Cost is about the nanoseconds a path of all its steps.
	Cost() float64
}

// Paths is a fund on one block of market paths. It starts at the valuation
// date unless Start says otherwise.
type Paths interface {
	// Start takes the state from the same fund on an earlier block.
	Start(earlier Paths, spread market.Spread)
	// Mix does the part of step k that needs only the equities' excess growth.
	Mix(k int)
	// Step follows the market from step k to k+1.
	Step(k int)
	// Level is a unit's value after k steps.
	Level(k int) []float64
	// State has a row for each of StateNames, at the span's end.
	State() [][]float64
}

// StateNames names what a fund's future depends on at a whole year, beside its
// level and the rates.
func StateNames(f *plan.Fund, m *plan.Market) (names []string) {
	if strategyOf(f) == rolling {
		return nil
	}
	indices := distinctIndices(f)
	if !isPortfolio(f) {
		indices = nil
		for _, equity := range sortHoldings(f).equities {
			indices = append(indices, equity.Index)
		}
	}
	names = append(names, "cash")
	for _, index := range indices {
		names = append(names, m.Equities[index].Name)
	}
	return names
}

// Simulate prepares a fund. The market must have its equity indices and its issuers.
func Simulate(f *plan.Fund, m *market.Simulation) Simulation {
	switch {
	case isPortfolio(f):
		return newPortfolio(f, m)
	case f.Held:
		return newHeld(f, m)
	}
	return newRebalanced(f, m)
}

// holdings sorts a fund's holdings by kind.
type holdings struct {
	cash            float64
	equities, bonds []plan.Holding
}

func sortHoldings(f *plan.Fund) (h holdings) {
	for _, holding := range f.Holdings {
		switch {
		case holding.Weight == 0:
		case holding.Kind == plan.Equity:
			h.equities = append(h.equities, holding)
		case holding.Kind == plan.Bond:
			h.bonds = append(h.bonds, holding)
		default:
			h.cash += holding.Weight
		}
	}
	return h
}

// bondPayments are those of a bond bought at a whole year.
func bondPayments(bought, term int, coupon, principal float64) []market.Payment {
	payments := make([]market.Payment, term)
	for i := range payments {
		payments[i] = market.Payment{Time: float64(bought + i + 1), Amount: coupon}
	}
	payments[term-1].Amount += principal
	return payments
}

// levels is what every kind of fund keeps.
type levels struct {
	market *market.Paths
	rows   vec.Rows
}

func newLevels(m *market.Paths) levels {
	l := levels{m, vec.NewRows(m.From, m.To+1)}
	vec.Fill(l.rows.At(m.From, vec.Lanes), 1)
	return l
}

func (l *levels) Level(k int) []float64 { return l.rows.At(k, l.market.Lanes) }

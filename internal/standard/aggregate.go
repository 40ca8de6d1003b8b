package standard

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

// aggregation is one answer in the making.
type aggregation struct {
	plan     *plan.Plan
	rules    *regime.Rules
	measured *Measured
	answer   *result.Solvency
}

// Aggregate turns the valuations of a valid plan into its answer, all but the RunID, Seconds,
// BasePaths, Seed and Version.
func Aggregate(p *plan.Plan, m *Measured) *result.Solvency {
	c := p.Capital
	s := &result.Solvency{
		Regime: c.Rules.Year, Modules: slices.Clone(c.Modules), RiskMarginMethod: c.RiskMargin, Shocks: []result.Shock{},
		Assets: m.Assets, BestEstimate: m.BestEstimate, BestEstimateError: m.BestEstimateError, NAV: m.Assets - m.BestEstimate,
		Discretionary: provisionsOf(m.Books).discretionary,
	}
	a := &aggregation{p, c.Rules, m, s}
	if Has(p, plan.MarketModule) {
		a.market()
	}
	if Has(p, plan.DefaultModule) {
		s.Default = counterparties(c)
		s.Net.Default = s.Default
	}
	if Has(p, plan.LifeModule) {
		a.life()
	}
	for _, charges := range []*result.Charges{&s.Charges, &s.Net} {
		charges.Health, charges.NonLife = c.Given.Health, c.Given.NonLife
		charges.Intangibles = float64(c.Rules.Intangibles * c.Given.IntangibleAssets)
		charges.BSCR = basic(c.Rules, charges)
	}
	if Has(p, plan.OperationalModule) {
		s.OperationalParts = a.operationalToday()
	}
	s.RiskMargin = a.riskMargin()
	s.LinearMCR, s.SolvencyI = linearMCR(&c.Rules.MCR, m.Books), a.solvencyI()
	s.Requirement = requirement(c, s, s.BSCR, s.Net.BSCR)
	s.Notes, s.Warnings = a.notes(), append(s.Warnings, a.excessWarning()...)
	return s
}

// basic is the basic SCR (Article 87).
func basic(r *regime.Rules, c *result.Charges) float64 {
	return r.Correlations.Basic.Combine(regime.BasicRisks, c.Market.Total, c.Default.Total, c.Life.Total, c.Health, c.NonLife) + c.Intangibles
}

// pair combines two charges.
func pair(a, b, correlation float64) float64 {
	return math.Sqrt(float64(a*a) + float64(2*correlation*a*b) + float64(b*b))
}

// charge is the fall in own funds that a shock causes, if it does.
type charge struct{ gross, net float64 }

// binds reports whether a scenario is worse than another. The net charge decides, also for
// the gross figure (Articles 142(7), 165(2) and 188(7)).
func (c charge) binds(other charge) bool {
	return c.net > other.net || c.net == other.net && c.gross > other.gross
}

// record adds a shock's balance sheet to the answer.
func (a *aggregation) record(name string, change Change) charge {
	m := a.measured
	shock := result.Shock{
		Name: name, Assets: m.Assets + change.Assets, OwnFundsChange: change.Assets - change.Net,
		Liabilities: m.BestEstimate + change.Net, GrossLiabilities: m.BestEstimate + change.Gross,
	}
	if change.Error >= 0 {
		shock.Error = &change.Error
	}
	a.answer.Shocks = append(a.answer.Shocks, shock)
	return charge{gross: max(change.Gross-change.Assets, 0), net: max(change.Net-change.Assets, 0)}
}

// view picks the gross or the net figure of a charge.
type view func(charge) float64

func gross(c charge) float64 { return c.gross }

func net(c charge) float64 { return c.net }

package standard

import (
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

// confidence is the one that the standard formula is calibrated to (Article 101(3) of the Directive).
const confidence = 0.995

// Partial puts a finished run's SCR in place of the sub-modules that it covers (Article 239).
// The answer s is that of the capital plan p, and is not changed. The run must have its Capital,
// and be of the same company and market as p, life risks included.
//
// The run gives one figure for all its risks. That is shared among the covered sub-modules in
// proportion to their standard net charges, so that the standard matrices give it back if
// there is nothing else; and those matrices then join it to the rest.
func Partial(p *plan.Plan, s *result.Solvency, run *result.Result) *result.Partial {
	rules, covered := p.Capital.Rules, coveredBy(p)
	partial := &result.Partial{RunID: run.RunID, Covers: []string{}, Modelled: run.SCR, ModelledLow: run.SCRLow, ModelledHigh: run.SCRHigh}
	for _, sub := range covered {
		partial.Covers = append(partial.Covers, sub.name)
	}
	// with is the basic SCR once the covered charges of c are a multiple of those of shares.
	with := func(c result.Charges, shares *result.Charges, multiple float64) float64 {
		for _, sub := range covered {
			*sub.charge(&c) = multiple * *sub.charge(shares)
		}
		c.Market.InterestScenario = s.Market.InterestScenario
		c.Market.Total, c.Life.Total = marketTotal(rules, &c.Market), lifeTotal(rules, &c.Life)
		return basic(rules, &c)
	}
	alone := func(shares *result.Charges) float64 { return with(result.Charges{}, shares, 1) }
	shares := s.Net
	if alone(&shares) == 0 {
		for _, sub := range covered {
			*sub.charge(&shares) = 1
		}
	}
	modelled, multiple, beside := max(run.SCR, 0), 0.0, 0.0
	if standard := alone(&shares); standard > 0 {
		multiple = modelled / standard
	} else {
		beside = modelled // technique 1 of Annex XVIII
	}
	partial.BSCR = with(s.Charges, &shares, multiple) + beside

	// The run is net already. Only the other risks are adjusted, by the benefits that the covered ones leave.
	rest := *s
	rest.Discretionary -= absorbed(alone(&s.Charges), alone(&s.Net), s.Discretionary)
	partial.Requirement = requirement(p.Capital, &rest, partial.BSCR, with(s.Net, &shares, multiple)+beside)
	partial.Notes = partialNotes(p, s, run, partial.Covers)
	return partial
}

// subModule is one that a run can cover.
type subModule struct {
	name   string
	charge func(*result.Charges) *float64
}

func coveredBy(p *plan.Plan) (covered []subModule) {
	add := func(simulated bool, name string, charge func(*result.Charges) *float64) {
		if simulated {
			covered = append(covered, subModule{name, charge})
		}
	}
	var equities, properties bool
	for i, held := range p.Held(p.UsedFunds()) {
		isProperty := p.Market.Equities[i].Class == plan.Property
		equities, properties = equities || held && !isProperty, properties || held && isProperty
	}
	someSpreads, allSpreads := simulatedSpreads(p)
	has := func(name string) bool {
		return slices.ContainsFunc(p.Market.Life, func(risk plan.LifeRisk) bool { return risk.Name == name })
	}
	add(slices.ContainsFunc(p.Market.Rates.Factors, moves), "market.interest", func(c *result.Charges) *float64 { return &c.Market.Interest })
	add(equities, "market.equity", func(c *result.Charges) *float64 { return &c.Market.Equity })
	add(properties, "market.property", func(c *result.Charges) *float64 { return &c.Market.Property })
	add(someSpreads && allSpreads, "market.spread", func(c *result.Charges) *float64 { return &c.Market.Spread })
	add(has(plan.MortalityRisk), "life.mortality", func(c *result.Charges) *float64 { return &c.Life.Mortality })
	add(has(plan.LongevityRisk), "life.longevity", func(c *result.Charges) *float64 { return &c.Life.Longevity })
	add(has(plan.LapseRisk), "life.lapse", func(c *result.Charges) *float64 { return &c.Life.Lapse })
	add(has(plan.ExpenseRisk), "life.expense", func(c *result.Charges) *float64 { return &c.Life.Expense })
	add(has(plan.CatastropheRisk), "life.catastrophe", func(c *result.Charges) *float64 { return &c.Life.Catastrophe })
	return covered
}

func moves(f plan.Factor) bool { return f.RealWorld.Volatility > 0 }

// simulatedSpreads reports whether the run moves the spread of some bonds, and of all that the
// standard formula charges.
func simulatedSpreads(p *plan.Plan) (some, all bool) {
	m := &p.Market
	moving := make([]bool, len(m.Issuers)+1) // by Credit.Model
	for _, s := range m.Spreads() {
		for issuer := range m.Issuers {
			moving[issuer+1] = moving[issuer+1] || !m.CertaintyEquivalent && moves(s.Factor) && m.Moves(s, issuer)
		}
	}
	all = true
	for _, f := range p.UsedFunds() {
		for _, credit := range spreadBearers(&p.Funds[f]) {
			some = some || moving[credit.Model]
			all = all && (moving[credit.Model] || spreadFall(p, credit, 0) == 0)
		}
	}
	return some, all
}

func partialNotes(p *plan.Plan, s *result.Solvency, run *result.Result, covers []string) (notes []string) {
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	covering := func(module string) bool {
		return slices.ContainsFunc(covers, func(name string) bool { return regime.Within(name, module) })
	}
	some, all := simulatedSpreads(p)
	add(run.Confidence != confidence, fmt.Sprintf("The run's confidence is %s, and the standard charges' is %s; set run.confidence to that", percent(run.Confidence), percent(confidence)))
	add(run.RestsOnFailedProxy(), "The run rests on a proxy that failed its validation, so do not rely on the partial model")
	add(run.SCR < 0, "The run's SCR is below 0, and counts as 0")
	add(len(covers) == 0, "The run covers no sub-module, so its SCR is added to the basic SCR")
	add(some && !all, "The standard charge for spread is kept beside the run, since some of the bonds that bear it have no simulated issuer")
	for _, module := range []string{plan.MarketModule, plan.LifeModule} {
		add(covering(module) && !Has(p, module), "The run includes "+module+" risks, which capital.modules leaves out of the standard formula")
	}
	add(covering(plan.LifeModule) && s.RiskMargin > 0, "The partial model keeps the standard formula's risk margin, since the run gives no later year's SCR")
	return notes
}

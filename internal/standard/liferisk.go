package standard

import (
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

func (a *aggregation) life() {
	var charges [LifeShockCount]charge
	record := func(shocks ...LifeShock) {
		for _, shock := range shocks {
			charges[shock] = a.record(lifeShockNames[shock], a.measured.Life[shock])
		}
	}
	record(Mortality, Longevity, LapseUp, LapseDown, LapseMass, Expense)
	revision := a.revision(a.year(0))
	if len(a.plan.Capital.Revisable) > 0 {
		a.record("revision", Change{Net: revision, Gross: revision, Error: -1})
	}
	record(Catastrophe)
	disability := a.plan.Capital.Given.Disability
	a.answer.Life = lifeModule(a.rules, &charges, gross, disability, revision)
	a.answer.Net.Life = lifeModule(a.rules, &charges, net, disability, revision)
}

// year has no books once the last policy has gone.
func (a *aggregation) year(t int) *FutureYear {
	if t >= len(a.measured.Years) {
		return &FutureYear{}
	}
	return &a.measured.Years[t]
}

// revision needs no valuation, since an annuity's value is in proportion to its payments (Article 141).
func (a *aggregation) revision(year *FutureYear) float64 {
	payments := 0.0
	for _, book := range a.plan.Capital.Revisable {
		if book < len(year.Books) {
			payments += year.Books[book].Survivals
		}
	}
	return float64(a.rules.Life.Revision * payments)
}

func lifeModule(r *regime.Rules, charges *[LifeShockCount]charge, of view, disability, revision float64) result.LifeCharges {
	lapse, scenario := charges[LapseUp], scenarioUp
	if charges[LapseDown].binds(lapse) {
		lapse, scenario = charges[LapseDown], scenarioDown
	}
	if charges[LapseMass].binds(lapse) {
		lapse, scenario = charges[LapseMass], scenarioMass
	}
	c := result.LifeCharges{
		Mortality: of(charges[Mortality]), Longevity: of(charges[Longevity]), Disability: disability,
		LapseUp: of(charges[LapseUp]), LapseDown: of(charges[LapseDown]), LapseMass: of(charges[LapseMass]), Lapse: of(lapse), LapseScenario: scenario,
		Expense: of(charges[Expense]), Revision: revision, Catastrophe: of(charges[Catastrophe]),
	}
	c.Total = lifeTotal(r, &c)
	return c
}

// lifeTotal follows Article 136.
func lifeTotal(r *regime.Rules, c *result.LifeCharges) float64 {
	return r.Correlations.Life.Combine(regime.LifeRisks, c.Mortality, c.Longevity, c.Disability, c.Expense, c.Revision, c.Lapse, c.Catastrophe)
}

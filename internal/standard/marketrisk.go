package standard

import (
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

// The scenarios that can bind.
const (
	scenarioUp   = "up"
	scenarioDown = "down"
	scenarioMass = "mass"
)

func (a *aggregation) market() {
	charges := map[string]charge{}
	for i, shock := range MarketShocks(a.plan) {
		charges[shock.Name] = a.record(shock.Name, a.measured.Market[i])
	}
	interest, scenario := charges[interestDown], scenarioDown
	if charges[interestUp].binds(interest) {
		interest, scenario = charges[interestUp], scenarioUp
	}
	var currency charge
	for _, code := range currencies(&a.plan.Market) {
		worse := charges[currencyDown+code]
		if charges[currencyUp+code].binds(worse) {
			worse = charges[currencyUp+code]
		}
		currency = charge{currency.gross + worse.gross, currency.net + worse.net}
	}
	names := concentration(a.plan)
	module := func(of view) result.MarketCharges {
		c := result.MarketCharges{
			InterestUp: of(charges[interestUp]), InterestDown: of(charges[interestDown]), Interest: of(interest), InterestScenario: scenario,
			EquityType1: of(charges[equityType1]), EquityType2: of(charges[equityType2]),
			EquityInfrastructure: of(charges[equityInfrastructure]), EquityInfrastructureCorporate: of(charges[equityInfrastructureCorporate]),
			Property: of(charges[property]), Spread: of(charges[spread]), Concentration: names, Currency: of(currency),
		}
		// Article 168(4).
		c.Equity = pair(c.EquityType1, c.EquityType2+c.EquityInfrastructure+c.EquityInfrastructureCorporate, a.rules.Equity.Correlation)
		c.Total = marketTotal(a.rules, &c)
		return c
	}
	a.answer.Market, a.answer.Net.Market = module(gross), module(net)
}

// marketTotal follows Article 164.
func marketTotal(r *regime.Rules, c *result.MarketCharges) float64 {
	return r.Correlations.MarketWhen(c.InterestScenario == scenarioUp).
		Combine(regime.MarketRisks, c.Equity, c.Property, c.Spread, c.Concentration, c.Currency, c.Interest)
}

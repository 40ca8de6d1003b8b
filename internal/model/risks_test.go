package model

import (
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

const (
	twoFactors  = "market.rates={model: g2++, speed: [2.5, 0.05], volatility: [1%, 80bp], correlation: -1, real_world: {drift: [0.001, 0]}}"
	hestonIndex = "market.equities.stocks={model: heston, variance: 0.03, speed: 5, level: 0.04, volatility_of_variance: 1.2, correlation: -0.6, " +
		"type: 2, currency: USD, real_world: {risk_premium: 4%, level: 0.05}}"
	lapseRisk = "life_risks={lapse: {volatility: 20%}, catastrophe: {probability: 4%, size: 0.07%}}"
)

func TestTwoFactorsHestonAndLifeRisks(t *testing.T) {
	loaded := mustLoad(t, nil, twoFactors, hestonIndex, lapseRisk, "market.correlations=[{between: [lapse, stocks], value: -0.25}]",
		"market.copula={model: student-t, degrees_of_freedom: 8}")
	m := loaded.Plan(plan.TaskRun).Market
	fast, slow := plan.Dynamics{Speed: 2.5, Volatility: 0.01}, plan.Dynamics{Speed: 0.05, Volatility: 0.008}
	equal(t, "factors", m.Rates.Factors, []plan.Factor{
		{RiskNeutral: fast, RealWorld: plan.Dynamics{Speed: 2.5, Volatility: 0.01, Drift: 0.001}}, {RiskNeutral: slow, RealWorld: slow}})
	stocks := m.Equities[0]
	equal(t, "the variance", *stocks.Variance, plan.StochasticVariance{Correlation: -0.6, Factor: plan.Factor{Initial: 0.03,
		RiskNeutral: plan.Dynamics{Speed: 5, Level: 0.04, Volatility: 1.2}, RealWorld: plan.Dynamics{Speed: 5, Level: 0.05, Volatility: 1.2}}})
	equal(t, "the marks", []string{stocks.Class, stocks.Currency}, []string{plan.IndexClasses[1], "USD"})
	equal(t, "life risks", m.Life, []plan.LifeRisk{{Name: plan.LapseRisk, Volatility: 0.2}, {Name: plan.CatastropheRisk, Probability: 0.04, Size: 0.0007}})
	matrix := m.CorrelationMatrix()
	equal(t, "correlations and freedom", []float64{matrix[0][1], matrix[2][4], float64(m.DegreesOfFreedom)}, []float64{-1, -0.25, 8})
}

func TestFaultsInRisks(t *testing.T) {
	for set, want := range map[string]string{
		"market.rates.speed=0.5":                                         "expected a list of two",
		"market.rates.speed=[1, 2, 3]":                                   "is a list of 3",
		"market.rates.volatility=[0.01, 80]":                             "write 80bp",
		"market.rates.correlation=-70":                                   "correlation is -70",
		"market.correlations=[{between: [rates, rates.2], value: 0.5}]":  "market.rates.correlation alone",
		"market.correlations=[{between: [stocks, expense], value: 0.5}]": "expense",
		"market.equities.stocks.variance=20":                             "variance is 20",
		"market.equities.stocks.type=3":                                  "expected 1, 2, property, long-term",
		"market.equities.stocks.real_world.volatility=0":                 "leave it out for the index to follow its variance",
		"market.copula={model: student-t, degrees_of_freedom: 2}":        "degrees_of_freedom is 2",
		"life_risks.lapse.volatility=20":                                 "volatility is 20",
		"life_risks.lapses={volatility: 0.2}":                            "lapses",
		"books.va.life_risk=lapse":                                       "expected mortality or longevity",
	} {
		only(t, report(t, nil, twoFactors, hestonIndex, lapseRisk, "market.correlations=null", set), want)
	}
}

func TestFaultsInScenarios(t *testing.T) {
	for text, want := range map[string]string{
		"rates,equities.stocks\n0.01,-0.2\n": "what 1 at the valuation date has grown to",
		"rates,equities.stocks\n2.5,1.1\n":   "percent",
		"rates\n0.01\n":                      "equities.stocks",
	} {
		only(t, report(t, files{"years.csv": text}, "run.scenarios={file: years.csv}"), want)
	}
}

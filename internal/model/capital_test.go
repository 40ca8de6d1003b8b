package model

import (
	"bytes"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
)

const solvencyModel = `version: 1
market: {curve: {flat: 2%}}
funds:
  bonds:
    holdings:
      - {kind: bond, weight: 50%, term: 5, coupon: 2%, price: 1, issuer: Italy}
      - {kind: bond, weight: 50%, term: 5, coupon: 2%, price: 1, issuer: Brazil, rating: BB}
assets: [{fund: bonds, value: 1000}]
books:
  cover: {product: term, policies: [{age: 50, term: 5, mortality: 1%, sum_assured: 100}]}
  pensions: {product: annuity, policies: [{age: 70, term: 5, mortality: 1%, payment: 10}]}
capital:
  rules:
    life:
      lapse_mass: 70%
`

func solvencyFiles(exposures string) files {
	return files{"model.yaml": solvencyModel, "exposures.csv": exposures}
}

func capitalPlan(t *testing.T, changed files, sets ...string) *plan.Plan {
	t.Helper()
	m := mustLoad(t, changed, sets...)
	if err := m.Supports(plan.TaskCapital); err != nil {
		t.Fatal(err)
	}
	p, err := plan.Decode(m.Plan(plan.TaskCapital).Encode())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const everyCapitalKey = `capital={regime: 2027, modules: [operational, default, life, market], risk_margin: duration, symmetric_adjustment: -2%,
	exempt: [Italy], other_sovereigns: [Brazil], revisable: [pensions], mcr_floor: regime, rules: {property: 30%},
	exposures: [{name: Re, kind: reinsurance, amount: 10, rating: AA, collateral: 2, mitigation: 3}, {name: Bank, kind: cash, loss: 4}],
	given: {disability: 1, health: 2, non_life: 3, intangible_assets: 4}, tax: {rate: 25%, deferred_liability: 5, justified: 6},
	operational: {premiums: 9, unit_linked_premiums: 0, previous_premiums: 7, previous_unit_linked_premiums: 6, unit_linked_expenses: 5}}`

func TestEveryCapitalKeyReachesThePlanAndTheDescription(t *testing.T) {
	got := *capitalPlan(t, solvencyFiles(""), everyCapitalKey).Capital
	equal(t, "the rules", []any{got.Rules.Year, got.Rules.Property, got.Rules.Overridden}, []any{2027, 0.3, []string{"property"}})
	// Article 166: 2% x 1.61 + 2.14% at one year.
	equal(t, "the rate after the rise", got.Up.Rates[0], 0.0536)
	got.Rules, got.Up, got.Down, got.Assumed = nil, nil, nil, nil
	equal(t, "the section", got, plan.Capital{Modules: plan.Modules, RiskMargin: plan.ByDuration, SymmetricAdjustment: -0.02,
		Exempt: []string{"Italy"}, OtherSovereigns: []string{"Brazil"}, Revisable: []int{1}, MCRFloor: 4e6,
		Exposures: []plan.Exposure{{Name: "Re", Kind: plan.Reinsurance, Amount: 10, Rating: "AA", Collateral: 2, Mitigation: 3}, {Name: "Bank", Kind: plan.Cash, Loss: new(4.0)}},
		Given:     plan.GivenCharges{Disability: 1, Health: 2, NonLife: 3, IntangibleAssets: 4}, Tax: &plan.Tax{Rate: 0.25, Liability: 5, Justified: 6},
		Operational: plan.Volumes{Premiums: new(9.0), LinkedPremiums: new(0.0), PreviousPremiums: new(7.0), PreviousLinkedPremiums: new(6.0), LinkedExpenses: new(5.0)}})
	text := strings.Join(strings.Fields(mustLoad(t, solvencyFiles(""), everyCapitalKey).Description.String()), " ")
	for _, want := range []string{"regime 2027 modules", "rules overridden property", "revisable books pensions", "reinsurance 1 exposure; total 10", "tax 25%", "MCR 4,000,000"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from %s", want, text)
		}
	}
}

func TestOtherTasksIgnoreTheCapitalSection(t *testing.T) {
	with, without := mustLoad(t, solvencyFiles(""), everyCapitalKey), mustLoad(t, solvencyFiles(""), "capital=null")
	for _, task := range []plan.Task{plan.TaskCapital, plan.TaskValue, plan.TaskRun} {
		equal(t, string(task), bytes.Equal(with.Plan(task).Encode(), without.Plan(task).Encode()), task != plan.TaskCapital)
	}
}

func TestAnOverrideChangesOnlyWhatItNames(t *testing.T) {
	want, err := regime.Load(2016)
	if err != nil {
		t.Fatal(err)
	}
	want.Life.LapseMass, want.Interest.Up.Factor[10], want.Interest.Down.Factor = 0.7, 0.3, regime.Table{1: 0.5, 20: 0.1}
	want.Spread.Rated[0].Slope[0], want.Spread.Rated[0].Slope[2] = 0.01, 0.02
	got := mustLoad(t, solvencyFiles(""), "capital.rules.interest.up.factor.10=30%", "capital.rules.interest.down.factor={1: 50%, 20: 10%}",
		"capital.rules.spread.rated.0.slope.0=1%", "capital.rules.spread.rated.0.slope.2=2%", "capital.rules.property=null").Rules
	want.Overridden, want.Secondary = got.Overridden, got.Secondary
	equal(t, "the rules", got, want)
	equal(t, "another model's", mustLoad(t, nil).Rules.Life.LapseMass, 0.4)
}

func TestExposuresGiveOnePlanHoweverWritten(t *testing.T) {
	inline := capitalPlan(t, solvencyFiles(""), "capital.exposures=[{name: Re, kind: reinsurance, amount: 1000.5, rating: AA}, {name: Bank, kind: cash, loss: 4}]")
	read := capitalPlan(t, solvencyFiles("Counterparty;kind;amount;rating;loss\nRe;Reinsurance;1000,5;AA;\nBank;cash;;NR;4\n"), "capital.exposures={file: exposures.csv}")
	equal(t, "the exposures", read.Capital.Exposures, inline.Capital.Exposures)
}

func TestFaultsInCapital(t *testing.T) {
	for set, want := range map[string]string{
		"capital.rules.life.mass_lapse=70%":            `capital.rules.life has no "mass_lapse"; did you mean lapse_mass?`,
		"capital.rules.life.lapse_mas=null":            "did you mean lapse_mass?",
		"capital.rules.lif={mortality: 1, expense: 1}": `capital.rules has no "lif"; did you mean life?`,
		"capital.rules.life.lapse_up=70":               "capital.rules.life.lapse_up is 70; expected 0 to 1",
		"capital.rules.mcr.floor=90%":                  "capital.rules.mcr.floor is 0.9; expected at most mcr.cap",
		"capital.rules=[1]":                            "capital.rules is a list; expected a mapping",
		"capital.exempt=[Itly]":                        `capital.exempt.0 is "Itly"; did you mean Italy?`,
		"capital.revisable=[pension]":                  "did you mean pensions?",
		"capital.revisable=[cover]":                    "not a book of annuities",
		"capital.symmetric_adjustment=12%":             "capital.symmetric_adjustment is 0.12",
		"capital.risk_margin=projcted":                 "did you mean projected?",
		"capital.symmetric_adjustment=-22%":            "expected -0.1 to 0.1 under the rules",
		"capital.tax={justified: 5}":                   "capital.tax.rate is missing",
		"capital.given.health=-1":                      "capital.given.health is -1",
		"capital.exposures=[{name: A, kind: cash}]":    "capital.exposures.0.amount is missing",
		"capital.exposures=[{name: A, amount: 1}]":     "capital.exposures.0.kind is missing",
	} {
		only(t, report(t, solvencyFiles(""), set), want)
	}
	only(t, report(t, solvencyFiles(""), "currency=CHF", "capital.mcr_floor=regime"), "is in euros")
	only(t, report(t, files{"model.yaml": strings.Replace(solvencyModel, "lapse_mass", "laps_mass", 1)}), `model.yaml:15: capital.rules.life has no "laps_mass"`)
	for rows, want := range map[string]string{
		"name,kind,amount\nA,cash,1\nB,csh,2\n": `exposures.csv:3: kind is "csh"; did you mean cash?`,
		"name,kind,amount\nA,cash,x\n":          `exposures.csv:2: amount is "x"`,
		"name,kind,amount\n,cash,1\n":           `exposures.csv:2: name is empty`,
		"name,amount\nA,1\n":                    "kind",
	} {
		only(t, report(t, solvencyFiles(rows), "capital.exposures={file: exposures.csv}"), want)
	}
}

func TestAKeyOfAModuleThatIsLeftOutGetsAWarning(t *testing.T) {
	m := mustLoad(t, solvencyFiles(""), "capital.modules=[life]", "capital.symmetric_adjustment=1%", "capital.revisable=[pensions]")
	only(t, m.Description.Warnings[len(m.Description.Warnings)-1:], "capital.symmetric_adjustment changes nothing, since capital.modules leaves out market")
}

func TestARatingWithNoStepStopsOnlyTheStandardFormula(t *testing.T) {
	m := mustLoad(t, solvencyFiles(""), "market.issuers.firms={model: corporate}",
		"market.ratings.transitions={years: 1, names: [good], matrix: [[99%, 1%], [0, 1]]}",
		"funds.bonds.holdings.1={kind: bond, weight: 50%, term: 5, coupon: par, issuer: firms, rating: good}")
	if err := m.Supports(plan.TaskRun); err != nil {
		t.Fatal(err)
	}
	if err := m.Supports(plan.TaskCapital); err == nil || !strings.Contains(err.Error(), `funds.bonds has the rating "good"`) {
		t.Errorf("got %v", err)
	}
}

package validate

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

const (
	creditModel = "testdata/credit.yaml"
	responsive  = "funds.general.segregated.lapses={slope: 3, cap: 25%}"
)

func named(t *testing.T, r *Report, family, name string) Test {
	t.Helper()
	for _, test := range slices.Backward(r.Tests) {
		if test.Family == family && test.Name == name {
			return test
		}
	}
	t.Fatalf("there is no test of %s", name)
	return Test{}
}

// leakageOf runs that study alone.
func leakageOf(t *testing.T, v *validation) *Report {
	t.Helper()
	v.resolve()
	tests, err := v.leakageStudy().run(t.Context(), v.Threads)
	if err != nil {
		t.Fatal(err)
	}
	r := &Report{Level: v.Level, Tests: tests}
	r.judge()
	return r
}

// The targets are package pricing's closed forms, and Itô's isometry.
func TestIssuersPassInEveryFamily(t *testing.T) {
	for _, steps := range []string{"1", "4"} {
		r := report(t, newValidation(load(t, creditModel, "run.steps_per_year="+steps), 16_384, 6))
		if mustPass(t, r); len(r.Families) != len(families) {
			t.Errorf("the families are %+v", r.Families)
		}
		// These two are the model file's own figures.
		if got, want := named(t, r, Credit, "firms BBB survival").Target, math.Exp(-0.02*6); math.Abs(got-want) > 1e-12 {
			t.Errorf("BBB survives with the chance %v, want %v", got, want)
		}
		if got, want := named(t, r, Credit, "south bond, 20 years left").Target, math.Pow(1.05, -26); got < want || got > math.Pow(1.045, -26) {
			t.Errorf("the bond is worth %v, which is off its curve", got)
		}
		for _, name := range []string{"spreads.south.credit with life.lapse", "spreads.ratings with spreads.ratings.elapsed"} {
			if test := named(t, r, Correlations, name); test.Target < 0.2 {
				t.Errorf("%+v", test)
			}
		}
	}
}

func TestFaultsInCreditAreFound(t *testing.T) {
	const south, north = "market.issuers.south.", "market.issuers.north."
	for _, c := range []struct{ set, family, test string }{
		{south + "hazard.rates.1=2.6%", Credit, "south survival"},
		{south + "yields.rates.30=5.1%", Credit, "south bond, 20 years left"},
		{north + "credit.level=0.6%", Credit, "north bond, 5 years left"},
		{"market.issuers.firms.recovery=35%", Credit, "firms B bond"},
		{south + "credit.real_world.level=2%", Moments, "mean of spreads.south.credit.elapsed"},
		{"market.correlations.1.value=0.5", Correlations, "spreads.south.liquidity with spreads.north.liquidity"},
	} {
		v := newValidation(load(t, creditModel), 8192, 1)
		v.simulated = load(t, creditModel, c.set)
		if test := named(t, report(t, v), c.family, c.test); test.Verdict != Fail {
			t.Errorf("with %s: %+v", c.set, test)
		}
	}
}

// All that is paid out of a fund must be worth its market value, which the positions add up to.
func TestNothingLeaksFromASegregatedFund(t *testing.T) {
	const mix, atMarket = "funds.general.strategy=constant-mix", "funds.general.segregated.accounting=market"
	for _, sets := range [][]string{nil, {mix}, {atMarket}, {mix, atMarket},
		{"funds.general.segregated.target_return=5%", responsive},
		{mix, responsive, "run.steps_per_year=12"},
		{atMarket, responsive, "market.credit=certainty-equivalent"},
	} {
		r := leakageOf(t, newValidation(load(t, creditModel, sets...), 32_768, 1))
		mustPass(t, r)
		fund, company := named(t, r, Leakage, "fund general"), named(t, r, Leakage, companyTest)
		if leak := leakOf(&fund); leak.Assets != 1000 || math.Abs(leak.Share) > materialLeak || leak.Error > materialLeak/4 || company.Target != 1100 {
			t.Errorf("%v: %+v, and the company has %v", sets, leak, company.Target)
		}
	}
}

// With nothing random, a fund's accounts and its books' own flows must agree to rounding.
func TestNothingLeaksFromASegregatedFundOnACertainPath(t *testing.T) {
	p := load(t, creditModel, "market.rates=null", "market.correlations=null", "market.equities.stocks.volatility=0", "market.credit=certainty-equivalent",
		"run.steps_per_year=12", "funds.general.segregated.target_return=5%", "funds.general.segregated.lapses={slope: 2, threshold: -4%}")
	r := leakageOf(t, newValidation(p, 1000, 1))
	if fund, company := named(t, r, Leakage, "fund general"), named(t, r, Leakage, companyTest); math.Abs(fund.Estimate-1000) > 1e-8 || math.Abs(company.Estimate-1100) > 1e-8 {
		t.Errorf("%+v\n%+v", fund, company)
	}
}

func TestASegregatedFundThatLosesAThousandthFails(t *testing.T) {
	const cash = "funds.general.positions.6="
	v := newValidation(load(t, creditModel), DefaultPaths, 1)
	v.simulated = load(t, creditModel, cash+"{kind: cash, market_value: 19, book_value: 19}")
	r := leakageOf(t, v)
	fund := named(t, r, Leakage, "fund general")
	if fund.Verdict != Fail || math.Abs(fund.Estimate-999) > 4*fund.Error || named(t, r, Leakage, companyTest).Verdict != Fail {
		t.Errorf("%+v", r.Tests)
	}
}

// A zero-coupon bond that is paid in full is worth its nominal on the curve, whatever it cost.
func TestAnEarnedSpreadFailsAndIsExplained(t *testing.T) {
	p := load(t, creditModel, "funds.general.positions.4={kind: bond, nominal: 130, coupon: 0, maturity: 1, market_value: 103, book_value: 100, spread: earned}")
	r := report(t, newValidation(p, 8192, 2))
	gain := 130/1.01 - 103
	for _, test := range []Test{named(t, r, Leakage, "fund general"), named(t, r, Leakage, companyTest)} {
		if test.Verdict != Fail || math.Abs(test.Estimate-test.Target-gain) > 4*test.Error {
			t.Errorf("want a leak of %v: %+v", gain, test)
		}
	}
	if named(t, r, Funds, "general").Verdict != Fail || named(t, r, Funds, "own").Verdict != Pass || named(t, r, Funds, plan.Cash).Verdict != Pass {
		t.Errorf("%+v", r.Families)
	}
	notes := strings.Join(r.Notes, "\n")
	for _, want := range []string{`"general" makes money from nothing`, `"spread: earned"`, `"general" pays out 2.`, "the company pays out 2."} {
		if !strings.Contains(notes, want) {
			t.Errorf("the notes lack %q:\n%s", want, notes)
		}
	}
}

// The bond is 0.1% of a fund of equities, and gains 1/1.01/0.98 - 1 of its price.
func TestNoiseDoesNotHideASmallEarnedSpread(t *testing.T) {
	r := report(t, newValidation(load(t, creditModel, "funds.own.holdings=[{kind: equity, index: stocks, weight: 99.9%}, "+
		"{kind: bond, term: 1, coupon: 0, price: 98%, spread: earned, weight: 0.1%}]"), 1000, 1))
	if test := named(t, r, Funds, "own"+onCentral); r.Passed || test.Verdict != Fail || math.Abs(test.Estimate-1-0.001*(1/1.01/0.98-1)) > 1e-12 {
		t.Errorf("%+v", test)
	}
}

// With yearly steps, two reverting spreads need their motions correlated within a step, and a
// rating that defaults fast needs its clock in short parts.
func TestYearlyStepsSufficeForFastSpreads(t *testing.T) {
	p := load(t, creditModel, "books=null", "funds=null", "assets=[{fund: cash, value: 1}]", "market.rates=null", "market.copula=null", "life_risks=null",
		"market.correlations=[{between: [south.liquidity, north.liquidity], value: 0.6}]", "market.issuers.firms={model: corporate}",
		"market.ratings={clock: {initial: 3, speed: 0.3, level: 3, volatility: 1.2}, transitions: {years: 1, names: [A, BB, C], "+
			"matrix: [[0.91, 0.08, 0.009, 0.001], [0.05, 0.88, 0.06, 0.01], [0.01, 0.14, 0.55, 0.3]]}}")
	mustPass(t, report(t, newValidation(p, 4*DefaultPaths, 5)))
}

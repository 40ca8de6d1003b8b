package model

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// withCredit adds a sovereign, a sector and two ratings to the base model.
func withCredit(sets ...string) []string {
	return append([]string{
		`market.issuers={
			italy: {model: sovereign, credit: {initial: 2%, speed: 0.5, level: 3%, volatility: 0.17}, liquidity: {volatility: 0.3%}},
			industrials: {model: corporate, spread: {flat: 0.3%}, recovery: 40%}}`,
		"market.ratings.transitions={matrix: [[0.9, 0.09, 0.01], [0.1, 0.85, 0.05]], years: 1, names: [A, BBB]}",
	}, sets...)
}

func says(t *testing.T, m *Model, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if text := m.Description.String(); !strings.Contains(text, phrase) {
			t.Errorf("check does not say %q in\n%s", phrase, text)
		}
	}
}

func TestIssuers(t *testing.T) {
	sets := withCredit("market.credit=certainty-equivalent", "market.issuers.italy.credit.real_world={level: 4%}",
		"market.issuers.italy.yields={rates: {1: 3%, 5: 4%}}", "market.ratings.fit={rating: BBB, hazard: {flat: 1%}}",
		"market.correlations.1={between: [italy.credit, ratings], value: 0.4}")
	m := mustLoad(t, nil, sets...)
	market := m.Plan(plan.TaskRun).Market
	liquidity := plan.Dynamics{Volatility: 0.003}
	equal(t, "issuers", market.Issuers, []plan.Issuer{{
		Name: "italy",
		Credit: &plan.Intensity{Factor: plan.Factor{Initial: 0.02,
			RiskNeutral: plan.Dynamics{Speed: 0.5, Level: 0.03, Volatility: 0.17}, RealWorld: plan.Dynamics{Speed: 0.5, Level: 0.04, Volatility: 0.17}}},
		Liquidity: &plan.Factor{RiskNeutral: liquidity, RealWorld: liquidity},
		Yields:    &plan.Curve{Maturities: []float64{1, 5}, Rates: []float64{0.03, 0.04}},
	}, {Name: "industrials", Recovery: 0.4, Spread: &plan.Curve{Maturities: []float64{1}, Rates: []float64{0.003}, Continuous: true}}})
	equal(t, "clock", market.Ratings.Clock, plan.Intensity{Factor: calendarClock, Hazard: &plan.Curve{Maturities: []float64{1}, Rates: []float64{0.01}, Continuous: true}})
	equal(t, "fitted", market.Ratings.Fitted, 1)
	equal(t, "certainty equivalent", market.CertaintyEquivalent, true)
	equal(t, "correlation", market.Correlations[1], plan.Correlation{A: 3, B: 4, Value: 0.4})
	says(t, m, "by certainty equivalent", "sovereign, recovery 0%", "corporate, recovery 40%", "hazard of BBB", "misses no chance in the matrix by more than")
	if text, err := json.Marshal(m.Description); err != nil || !bytes.Contains(text, []byte(`"adjustment":`)) {
		t.Errorf("got %s, %v", text, err)
	}
	if err := validator(t)(base, sets...); err != nil {
		t.Error(err)
	}
}

func TestHazardForms(t *testing.T) {
	file := files{"h.csv": "tenor;hazard rate (%)\n1Y;2,020270732\n5Y;2,55666743\n"}
	for _, form := range []string{"{survival: {5: 0.88, 1: 98%}}", "{default_probabilities: {1: 2%, 5: 0.12}}", "{rates: {1: 0.02020270732, 5: 0.0255666743}}", "{file: h.csv}"} {
		c := mustLoad(t, file, withCredit("market.issuers.italy.hazard="+form)...).plan.Market.Issuers[0].Credit.Hazard
		if !c.Continuous || math.Abs(math.Exp(-c.Rates[0])-0.98) > 1e-9 || math.Abs(math.Exp(-5*c.Rates[1])-0.88) > 1e-9 {
			t.Errorf("%s: got %+v", form, c)
		}
	}
}

func TestOneModelOfCreditHasOneEncoding(t *testing.T) {
	const italy = "market.issuers.italy."
	want := encoded(t, nil, withCredit(italy+"hazard={flat: 0}", "funds.g.positions=[{nominal: 100, coupon: 0, maturity: 1.5, market_value: 50}]")...)
	got := encoded(t, nil, withCredit(italy+"hazard={survival: {1: 1}}", italy+"recovery=-0", italy+"liquidity.speed=-0", "market.credit=full",
		"market.ratings.clock={initial: 1, speed: 100%, level: 1, volatility: -0}", "funds.g.reinvestment=[{kind: bond, weight: 1, term: 10}]",
		"funds.g.positions=[{id: x, kind: Fixed, nominal: 100, coupon: -0, maturity: 18M, price: 50%, book_value: 50, rating: NR}]")...)
	equal(t, "encoding", string(got), string(want))
	decoded, err := plan.Decode(got)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "encoding again", string(decoded.Encode()), string(want))
}

func TestBondHoldings(t *testing.T) {
	m := mustLoad(t, nil, withCredit(`funds.mixed.holdings=[
		{kind: bond, weight: 0.2, term: 10, coupon: 0, price: 80%, spread: earned, rating: AAA, duration: 10},
		{kind: bond, weight: 0.2, term: 5, coupon: par, issuer: italy, rating: BBB-},
		{kind: bond, weight: 0.2, term: 5, coupon: par, issuer: italy, sector: industrials, rating: Baa3},
		{kind: bond, weight: 0.1, term: 5, coupon: 1%, issuer: itly, price: 0.9},
		{kind: bond, weight: 0.1, term: 5, coupon: par, issuer: acme},
		{kind: equity, weight: 0.2, index: world, issuer: italy, rating: unrated}]`)...)
	var credits []plan.Credit
	for _, h := range m.plan.Funds[1].Holdings {
		credits = append(credits, h.Credit)
	}
	equal(t, "credits", credits, []plan.Credit{{Rating: "AAA", Earned: true, Duration: 10}, {Issuer: "italy", Model: 1, Rating: "BBB-"},
		{Issuer: "italy", Model: 2, Rating: "BBB"}, {Issuer: "itly"}, {Issuer: "acme"}, {Issuer: "italy"}})
	equal(t, "price", m.plan.Funds[1].Holdings[0].Price, 0.8)
	says(t, m, "Baa3 as BBB", `"itly" (did you mean italy?), whose bonds are valued from their prices`, `"acme", whose bonds are priced as risk-free`)

	plain := mustLoad(t, nil, "funds.mixed.holdings.1={kind: bond, weight: 0.5, term: 5, coupon: 1%, issuer: acme, price: 0.9}")
	equal(t, "warnings with no issuers", len(plain.Description.Warnings), 0)
}

func TestCreditFaults(t *testing.T) {
	const italy, bond, matrix = "market.issuers.italy.", "funds.mixed.holdings.1={kind: bond, weight: 0.5, term: 5, coupon: 1%, ", "market.ratings.transitions."
	tables := files{"pd.csv": "year,cumulative PD\n1,0.01\n2,0.03\n", "s.csv": "year,spread\n1,0.2\n2,0.22\n"}
	for set, want := range map[string]string{
		"market.credit=ful":                                               "did you mean full?",
		italy + "model=soveregn":                                          "did you mean sovereign?",
		italy + "credit=null":                                             "italy.credit is missing",
		italy + "credit.level=2.7":                                        "(for 2.7%, write 0.027)",
		italy + "credit.initial=0.5":                                      "for 0.5%, write 0.005",
		italy + "liquidity.volatility=0.15":                               "for 0.15%, write 0.0015",
		italy + "recovery=40":                                             "(for 40%, write 0.4)",
		italy + "spread={flat: 0.2}":                                      "for 0.2%, write 0.002",
		italy + "spread={file: s.csv}":                                    "s.csv:2: spread is 0.2, which would be 20% a year",
		italy + "hazard={survivl: {1: 0.9}}":                              "did you mean survival?",
		italy + "hazard={survival: {1: 0.9, 2: 0.95}}":                    "survival rises at 2 years",
		italy + "hazard={survival: {1: 2%, 2: 3%}}":                       "if these are chances of default, write default_probabilities",
		italy + "hazard={survival: {1: 98}}":                              "(for 98%, write 0.98)",
		italy + "hazard={default_probabilities: {1: 2%, 2: 1%}}":          "falls at 2 years",
		italy + "hazard={file: pd.csv, column: cumulative PD}":            "seems to hold chances",
		"market.issuers.industrials.hazard={flat: 1%}":                    "give it as market.ratings.fit.hazard",
		"market.ratings=null":                                             "industrials is corporate, but market.ratings is missing",
		"market.ratings.fit={rating: BB, hazard: {flat: 1%}}":             "names no rating of the matrix",
		"market.ratings.clock={initial: 1, speed: 1, level: 1}":           "clock.volatility is missing",
		"market.equities.ratings={model: black-scholes, volatility: 0.2}": "the clock of market.ratings",
		"market.correlations.0.between=[stocks, italy.credt]":             "did you mean italy.credit?",
		"market.correlations.0.between=[rates, italy.credit]":             "takes to be independent",
		matrix + "years=null":                                             "years is missing",
		matrix + "names=null":                                             "names is missing; expected a list of the matrix's 2 ratings",
		matrix + "names=[A, B, D]":                                        "has 3 names; expected 2",
		matrix + "names=[A, A]":                                           `is "A" again`,
		matrix + "matrix.1=[0.1, 0.9]":                                    "has 2 chances; expected 3",
		matrix + "matrix.1.1=0.8":                                         "matrix.1 adds up to 95%",
		matrix + "matrix.2=[0, 0.5, 0.5]":                                 "leads back to a rating",
		bond + "price: 80}":                                               "write 80% or 0.8",
		bond + "price: 0}":                                                "price is 0; expected 0.001 to 5",
		bond + "price: 3}":                                                "for 3%, write 0.03",
		bond + "duration: 0}":                                             "duration is 0; expected above 0",
		bond + "price: 1, spread: 1%}":                                    "expected certainty-equivalent or earned",
		bond + "sector: industrial, rating: Z}":                           "did you mean industrials?",
		bond + "issuer: industrials, rating: NR}":                         "rating is missing, but the issuer is corporate",
		bond + "issuer: industrials, rating: BB+}":                        `rating is "BB+"`,
	} {
		t.Run(set, func(t *testing.T) { only(t, report(t, tables, withCredit(set)...), want) })
	}
	only(t, report(t, nil, withCredit(matrix+"years=0", bond+"issuer: industrials, rating: A}")...), "years is 0")
}

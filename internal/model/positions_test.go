package model

import (
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

const (
	positionsFile = `id,kind,nominal,coupon,maturity,market_value,book_value,index,issuer,sector,rating
B1,bond,400,3%,2030-12-31,400,350,,italy,,BBB
B2,FRN,200,0.5%,2028-07-01,200,,,Acme,industrials,A-
B3,fixed,100,0,2026-12-31,100,100,,,,NR
E1,equity,12,0,,250,200,world,Acme,,
C1,cash,50,,0,50,,,,,
`
	fromFile    = "funds.g.positions={file: p.csv}"
	dated       = "valuation_date=2025-12-31"
	savingsBook = "books.s={product: savings, policies: [{age: 50, term: 5, mortality: 1%, fund: g, account: 900, guaranteed_rate: 1%}]}"
)

func TestAFundOfPositions(t *testing.T) {
	sets := withCredit(dated, fromFile, "funds.g.reinvestment_term=7", "assets=[{fund: g}, {fund: g, value: 5}]")
	m := mustLoad(t, files{"p.csv": positionsFile}, sets...)
	equal(t, "fund", m.plan.Funds[2], plan.Fund{Name: "g", Held: true,
		Positions: []plan.Position{
			{Kind: plan.Bond, MarketValue: 400, BookValue: 350, Nominal: 400, Coupon: 0.03, Maturity: 5, Credit: plan.Credit{Issuer: "italy", Model: 1, Rating: "BBB"}},
			{Kind: plan.Floating, MarketValue: 200, BookValue: 200, Nominal: 200, Coupon: 0.005, Maturity: 2.5, Credit: plan.Credit{Issuer: "Acme", Model: 2, Rating: "A"}},
			{Kind: plan.Bond, MarketValue: 100, BookValue: 100, Nominal: 100, Maturity: 1},
			{Kind: plan.Equity, MarketValue: 250, BookValue: 200, Index: 1, Credit: plan.Credit{Issuer: "Acme"}},
			{Kind: plan.Cash, MarketValue: 50, BookValue: 50},
		},
		Holdings: []plan.Holding{
			{Kind: plan.Bond, Weight: 0.1, Term: 7, Par: true},
			{Kind: plan.Bond, Weight: 0.4, Term: 7, Par: true, Credit: plan.Credit{Issuer: "italy", Model: 1}},
			{Kind: plan.Bond, Weight: 0.2, Term: 7, Par: true, Credit: plan.Credit{Issuer: "industrials", Model: 2, Rating: "A"}},
			{Kind: plan.Cash, Weight: 0.05}, {Kind: plan.Equity, Weight: 0.25, Index: 1},
		}})
	equal(t, "assets", m.plan.Assets, []plan.Asset{{Fund: 2, Value: 1000}, {Fund: 2, Value: 5}})
	says(t, m, "5 positions (2 bond, 1 cash, 1 equity, 1 floating); buy-and-hold", "900, with 1 position at market value", "100 (11.1% of book value)", "A- as A")
	if err := validator(t)(base, sets...); err != nil {
		t.Error(err)
	}
}

func TestASegregatedFundIsAmongTheAssets(t *testing.T) {
	sets := []string{savingsBook, `funds.g={positions: [{kind: cash, market_value: 1000}], strategy: constant-mix,
		reinvestment: [{kind: bond, weight: 1, term: 3}], segregated: {accounting: book, target_return: 3%, lapses: {slope: 2}}}`}
	m := mustLoad(t, nil, sets...)
	fund := m.plan.Funds[2]
	equal(t, "held", fund.Held, false)
	equal(t, "reinvestment", fund.Holdings, []plan.Holding{{Kind: plan.Bond, Weight: 1, Term: 3, Par: true}})
	equal(t, "segregation", fund.Segregated, &plan.Segregation{TargetReturn: new(0.03), Lapses: &plan.LapseResponse{Slope: 2, Cap: 0.3, Term: 10}})
	equal(t, "assets", m.plan.Assets, []plan.Asset{{Fund: 2, Value: 1000}})
	if err := validator(t)(base, sets...); err != nil {
		t.Error(err)
	}
	const bond = "funds.g.positions.1={kind: bond, nominal: 100, coupon: 1%, "
	for set, want := range map[string]string{
		"assets=[{fund: g}]":                     "a segregated fund, which is among the assets already",
		"assets=[{fund: mixed}]":                 "assets.0.value is missing",
		"books.s=null":                           "no book names the fund",
		"funds.g.segregated.accounting=null":     "accounting is missing",
		"funds.g.segregated.accounting=market":   "already counts every gain",
		"funds.g.segregated.target_return=3":     "(for 3%, write 0.03)",
		"funds.g.segregated.lapses={cap: 20%}":   "slope is missing",
		"funds.g.rebalance=never":                "write strategy: buy-and-hold",
		"funds.mixed.strategy=constant-mix":      "is for a fund of positions",
		"funds.g.reinvestment_term=5":            "is given beside reinvestment",
		"funds.g.reinvestment.0.price=0.9":       "buys its bonds at par",
		"funds.g.reinvestment.0.weight=0.9":      "reinvestment has weights that add up to 0.9",
		"funds.g.positions=[]":                   "positions is empty",
		"funds.g.positions.0.market_value=0":     "are worth nothing",
		"funds.g.positions.0.market_value=x":     `market_value is "x"`,
		"funds.g.positions.0.issuer=bank":        "which a position of kind cash does not use",
		"funds.h={postions: []}":                 "did you mean positions?",
		bond + "maturity: 5, price: 98}":         "write 98% or 0.98",
		bond + "maturity: 5}":                    "market_value is missing",
		bond + "maturty: 5, price: 1}":           "did you mean maturity?",
		bond + "maturity: 2030-01-31, price: 1}": "no valuation_date",
	} {
		t.Run(set, func(t *testing.T) { only(t, report(t, nil, append(sets[:2:2], set)...), want) })
	}
}

func TestPositionsAsTheyAreExported(t *testing.T) {
	want := encoded(t, nil, dated, "funds.g.positions=[{nominal: 2000, coupon: 2.5%, maturity_date: 2030-04-03, price: 0.985}]")
	for text, keys := range map[string]string{
		"ISIN;Notional (kEUR);Coupon (%);Maturity;Price (%)\nX;2;2,5;03/04/2030;98,5\n":      "dates: day-first",
		"nominal,coupon,Maturity Date,price,market value\n2000,2.5,20300403,98.5,1970\n":     "unit: percent",
		"nominal,coupon,end,price,sector,spread\n2000,0.025,3 Apr 2030,98.5,Financials,45\n": "columns: {maturity: end}, units: {price: percent}, ignore: [sector, spread]",
	} {
		equal(t, text, string(encoded(t, files{"p.csv": text}, dated, "funds.g.positions={file: p.csv, "+keys+"}")), string(want))
	}
}

func TestPositionFileFaults(t *testing.T) {
	with := func(old, text string) string { return strings.Replace(positionsFile, old, text, 1) }
	const priced = "nominal,coupon,maturity,price\n"
	for text, want := range map[string]string{
		with("400,350", "400,0"):                              "p.csv:2: book_value is 0 times the nominal",
		with("400,350", "40000,350"):                          `p.csv:2: market_value is 100 times the nominal; expected 0.001 to 5 (position "B1")`,
		with("A-", "BB"):                                      `p.csv:3: rating is "BB"`,
		with("3%", "3"):                                       "p.csv:2: coupon is 3, which would be 300% a year",
		with("3%", "-1%"):                                     "p.csv:2: coupon is -0.01",
		with("3%", ""):                                        "p.csv:2: coupon is missing",
		with("2030-12-31", "2025-12-31"):                      "p.csv:2: maturity is 2025-12-31, which is not after the valuation date",
		with("2030-12-31", "2030"):                            "p.csv:2: maturity is 2030; expected above 0, up to 100",
		with("fixed", ""):                                     "p.csv:4: kind is missing, and not all the positions are bonds",
		with("fixed", "fxed"):                                 "did you mean fixed?",
		with("world", "wrld"):                                 "p.csv:5: index is \"wrld\", which names no equity; did you mean world?",
		with("12,0,", "12,2%,"):                               "p.csv:5: coupon is \"2%\", which a position of kind equity does not use",
		with("cash,50", "cash,60"):                            "p.csv:6: nominal is 60, but the cash is worth 50",
		with("0,50,,", "0,50,40,"):                            "p.csv:6: book_value differs from the market value of cash",
		with("book_value", "book_valu"):                       "looks like book_value",
		positionsFile + ",cash,,,,1000,,,,,\n":                "p.csv:7: the last row's market value is the sum",
		priced + "100,1%,5,98.5\n":                            "p.csv:2: price is 98.5, but a price is for a nominal of 1",
		"nominal,coupon,maturity,price (%)\n100,1%,5,0.985\n": "the numbers look like decimals",
		"nominal,coupon (%),maturity,price\n100,0.03,5,1\n":   "units: {coupon: plain}",
		"nominal,coupon,maturity,price,market_value\n100,1%,5,0.985,99.7\n": "give both without accrued interest",
	} {
		t.Run(want, func(t *testing.T) {
			only(t, report(t, files{"p.csv": text}, withCredit(dated, fromFile, "assets=[{fund: g}]")...), want)
		})
	}
	equal(t, "faults in one row", len(report(t, files{"p.csv": with("0.5%,2028-07-01,200,,,Acme,industrials,A-", "x,2028-07-01,200,,,Acme,industrials,Z")}, withCredit(dated, fromFile)...)), 2)
}

package model

import "github.com/nestgrid/nestgrid/internal/plan"

const (
	buyAndHold  = "buy-and-hold"
	constantMix = "constant-mix"
)

var (
	rebalancings = []string{"yearly", "never"}
	strategies   = []string{buyAndHold, constantMix}
	accountings  = []string{"book", "market"}

	holdingsKeys = section{
		{"rebalance", optional, "yearly or never"},
		{"holdings", required, "a list of what the fund holds, or positions in its place"},
	}
	positionsKeys = section{
		{"positions", required, "a list of securities, or {file: positions.csv}"},
		{"strategy", optional, "buy-and-hold (the default) or constant-mix"},
		{"reinvestment", optional, "a list of what the fund buys; by default its opening mix"},
		{"reinvestment_term", optional, "the term of the bonds that it buys by default, if not 10 years"},
		{"segregated", optional, "how the fund's accounts credit the books that it backs"},
	}
	fundForms = map[string]section{
		"holdings": holdingsKeys.with(positionsKeys[1:].refused("is for a fund of positions; remove it, or give positions in place of holdings")...),
		"positions": positionsKeys.with(
			key{"holdings", unavailable, "is given beside positions; remove it, or rename it reinvestment if it is what the fund buys"},
			key{"rebalance", unavailable, "is for a fund of holdings; write strategy: buy-and-hold or strategy: constant-mix"}),
	}

	weightKey   = key{"weight", required, "the holding's share of the fund"}
	issuerKey   = key{"issuer", optional, "the issuer's name, which may be one of market.issuers"}
	sectorKey   = key{"sector", optional, "the one of market.issuers that moves the bond, if it is not the issuer"}
	ratingKey   = key{"rating", optional, "letters such as AA, BBB- or Baa3, or a credit quality step"}
	durationKey = key{"duration", optional, "the modified duration for the standard formula"}
	pricedKeys  = section{
		{"price", optional, "the price of a nominal of 1, such as 80%"},
		{"spread", optional, "certainty-equivalent (the default), or earned if the bond never defaults"},
	}
	bondKeys = section{weightKey, {"term", required, "the years to redemption"}, issuerKey, sectorKey, ratingKey, durationKey}

	holdingKinds      = kindsWith(bondKeys.with(key{"coupon", required, "a yearly rate, or par"}).with(pricedKeys...))
	reinvestmentKinds = kindsWith(bondKeys.with(key{"coupon", optional, "par"}).with(
		pricedKeys.refused("is given, but a fund of positions buys its bonds at par; remove it")...))

	segregatedKeys = section{
		{"accounting", required, "book or market: the values on which the fund's return is counted"},
		{"target_return", optional, "the return that gains are realised to reach"},
		{"lapses", optional, "how lapses respond when the market rate is above the credited one"},
	}
	lapseResponseKeys = section{
		{"slope", required, "the share that lapses for each unit of the gap"},
		{"threshold", optional, "the gap that is put up with; by default 0"},
		{"cap", optional, "the largest share that lapses so in a year; by default 30%"},
		{"term", optional, "the years of the spot rate that is the market rate; by default 10"},
	}

	assetKeys = section{
		{"fund", required, "the name of a fund, or cash"},
		{"value", optional, "the market value at the valuation date"},
	}
)

func kindsWith(bond section) variants {
	return variants{key: "kind", forms: map[string]section{
		plan.Cash:   {weightKey},
		plan.Equity: {weightKey, {"index", required, "the name of an equity"}, issuerKey, ratingKey},
		plan.Bond:   bond,
	}}
}

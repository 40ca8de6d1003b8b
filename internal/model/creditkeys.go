package model

import "github.com/nestgrid/nestgrid/internal/plan"

const (
	fullCredit          = "full"
	certaintyEquivalent = "certainty-equivalent"
	earnedSpread        = "earned"
)

var (
	creditTreatments = []string{fullCredit, certaintyEquivalent}
	spreadTreatments = []string{certaintyEquivalent, earnedSpread}

	sharedIssuerKeys = section{
		{"liquidity", optional, "how the liquidity spread moves"},
		{"spread", optional, "the liquidity spread to each maturity, continuously compounded by default"},
		{"recovery", optional, "the share of each payment that a bond in default still makes"},
	}
	issuerModels = variants{key: "model", forms: map[string]section{
		plan.Sovereign: section{
			{"credit", required, "the force of default's initial, speed, level and volatility"},
			{"hazard", optional, "the average force of default to each maturity, or the chances that imply it"},
			{"yields", optional, "the yields of the issuer's zero-coupon bonds, in place of spread"},
		}.with(sharedIssuerKeys...),
		plan.Corporate: sharedIssuerKeys.with(
			key{"credit", unavailable, "is given, but a corporate issuer defaults as market.ratings says; remove it, or write model: sovereign"},
			key{"hazard", unavailable, "is given, but a corporate issuer's depends on the rating; give it as market.ratings.fit.hazard"},
			key{"yields", unavailable, "is given, but a corporate issuer's depend on the rating; give its spread"}),
	}}
	intensityKeys = section{{"initial", required, "its value at the valuation date"}, speedKey, {"level", required, "its long-run mean"}, volKey, realWorldKey}
	liquidityKeys = section{volKey, {"speed", optional, "the speed of mean reversion, a year; by default 0"}, realWorldKey}

	issuerCurveForms = map[string]section{
		"file":  fileKeys.with(columnKey, compoundingKey),
		"rates": {{"rates", required, "rates by maturity"}, compoundingKey},
		"flat":  {{"flat", required, "one rate for every maturity"}, compoundingKey},
	}
	hazardForms = map[string]section{
		"file":                  fileKeys.with(columnKey),
		"rates":                 {{"rates", required, "the average force of default to each maturity"}},
		"flat":                  {{"flat", required, "one force of default for every maturity"}},
		"survival":              {{"survival", required, "the chance of no default up to each maturity"}},
		"default_probabilities": {{"default_probabilities", required, "the chance of default at any time up to each maturity"}},
	}

	ratingsKeys = section{
		{"transitions", required, "the matrix of rating transitions, as {file: matrix.csv, years: 1} or {matrix: [[...], ...], years: 1}"},
		{"clock", optional, "the speed of the time in which ratings move; by default 1"},
		{"fit", optional, "a rating, and the hazard that the clock is shifted to give it"},
	}
	fitKeys = section{
		{"rating", required, "one of the matrix's ratings"},
		{"hazard", required, "its average force of default to each maturity, or the chances that imply it"},
	}
	transitionKeys = section{
		{"years", required, "the years over which the matrix's moves happen, such as 1 or 5"},
		{"names", optional, "the ratings in the matrix's order, without default"},
	}
	transitionForms = map[string]section{
		"file":   fileKeys.without("units").with(transitionKeys...),
		"matrix": section{{"matrix", required, "a row of chances for each rating, with default last"}}.with(transitionKeys...),
	}
	// transitionColumns are those that the model can name.
	transitionColumns = section{{name: "from"}, {name: "default"}, {name: "not_rated"}}
)

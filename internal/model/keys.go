package model

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// section lists the keys of one kind of mapping in the model file. Their types
// are in schemakeys.go.
type section []key

type key struct {
	name string
	need need
	help string
}

type need int

const (
	optional need = iota
	required
	// unavailable keys are known and refused. Their help says why.
	unavailable
)

func (s section) with(more ...key) section { return slices.Concat(s, more) }

func (s section) names() []string {
	var names []string
	for _, k := range s {
		if k.need != unavailable {
			names = append(names, k.name)
		}
	}
	return names
}

func (s section) without(name string) section {
	return slices.DeleteFunc(slices.Clone(s), func(k key) bool { return k.name == name })
}

// refused makes the keys unavailable, for a reason that follows their name.
func (s section) refused(reason string) section {
	keys := make(section, len(s))
	for i, k := range s {
		keys[i] = key{k.name, unavailable, reason}
	}
	return keys
}

var modelKeys = section{
	{"version", required, "the version of the file format, 1"},
	{"name", optional, "a title for reports"},
	{"currency", optional, "the currency of all amounts"},
	{"valuation_date", optional, "the date of time 0"},
	{"market", required, "the curve, the rate model and the equities"},
	{"funds", optional, "portfolios, by name"},
	{"assets", optional, "the company's own investments"},
	{"tables", optional, "life tables, by name"},
	{"lookups", optional, "tables that formulas can read, by name"},
	{"products", optional, "products of your own, written as formulas, by name"},
	{"books", optional, "sets of policies, by name"},
	{"life_risks", optional, "what can happen to mortality, lapses and expenses in the real-world year"},
	{"run", optional, "the size of the simulation"},
	{"capital", optional, "the rules of the standard formula, and what it needs beside the company"},
}

var marketKeys = section{
	{"curve", optional, "the risk-free spot rates"},
	{"rates", optional, "the short-rate model"},
	{"equities", optional, "total-return indices, by name"},
	{"issuers", optional, "sovereigns and corporate sectors, by name"},
	{"ratings", optional, "how corporate bonds migrate between ratings, and default"},
	{"credit", optional, "full (the default), or certainty-equivalent to leave the issuers' models out once bonds are priced"},
	{"correlations", optional, "correlations between Brownian motions"},
	{"copula", optional, "how the real-world year's risks are joined"},
}

var (
	columnKey      = key{"column", optional, "the header of the column of values"}
	compoundingKey = key{"compounding", optional, "annual or continuous"}

	curveForms = map[string]section{
		"file":  fileKeys.with(columnKey, compoundingKey, extrapolationKey),
		"rates": {{"rates", required, "spot rates by maturity"}, compoundingKey, extrapolationKey},
		"flat":  {{"flat", required, "one spot rate for every maturity"}, compoundingKey, noExtrapolationKey},
	}
	lifeTableKeys = fileKeys.with(columnKey)
	bySexKeys     = section{{"male", required, "the men's table"}, {"female", required, "the women's table"}}
)

// variants are the forms of a mapping, one key of which chooses between them.
type variants struct {
	key string
	// fallback applies if the key is left out; without one it is required.
	fallback string
	forms    map[string]section
}

var (
	speedKey     = key{"speed", required, "the speed of mean reversion, a year"}
	volKey       = key{"volatility", required, "the yearly volatility"}
	realWorldKey = key{"real_world", optional, "what differs in the real-world year"}

	rateModels = variants{key: "model", fallback: plan.Deterministic,
		forms: map[string]section{
			plan.Deterministic: {},
			plan.CIR: {{"initial", required, "the short rate at the valuation date"}, speedKey,
				{"level", required, "the rate's long-run mean"}, volKey, realWorldKey},
			plan.ShiftedCIR: {{"initial", required, "the factor at the valuation date"}, speedKey,
				{"level", required, "the factor's long-run mean"}, volKey, realWorldKey},
			plan.HullWhite: {speedKey, volKey, realWorldKey},
			plan.Vasicek: {{"initial", required, "the short rate at the valuation date"}, speedKey,
				{"level", required, "the rate's long-run mean"}, volKey, realWorldKey},
			plan.G2: {{"speed", required, "the two factors' speeds of mean reversion, a year"},
				{"volatility", required, "their yearly volatilities"}, {"correlation", required, "the correlation between them"}, realWorldKey},
		}}
	realWorldRateKeys = section{
		{"speed", optional, speedKey.help},
		{"level", optional, "the factor's long-run mean"},
		{"volatility", optional, volKey.help},
		{"drift", optional, "a constant added to the factor's drift"},
	}

	equityModels = variants{key: "model",
		forms: map[string]section{
			plan.BlackScholes: section{volKey}.with(indexKeys...),
			plan.Merton:       section{volKey, {"jumps", required, "their intensity, mean and volatility"}}.with(indexKeys...),
			plan.Heston:       hestonKeys.with(indexKeys...),
		}}
	jumpKeys = section{
		{"intensity", required, "the mean number of jumps a year"},
		{"mean", required, "the mean of a jump in the log price"},
		{"volatility", required, "the standard deviation of a jump in the log price"},
	}
	realWorldEquityKeys = section{
		{"risk_premium", optional, "the drift above the short rate"},
		{"expected_return", optional, "the whole drift, continuously compounded"},
		{"volatility", optional, volKey.help},
	}

	correlationKeys = section{
		{"between", required, "two names, such as [rates, stocks]"},
		{"value", required, "the correlation"},
	}
)

var bookKeys = section{
	{"product", required, "the kind of contract, such as " + plan.UnitLinked},
	{"defaults", optional, "fields for the policies that leave them out"},
	{"policies", required, "a list of policies, or {file: policies.csv}"},
	{"life_risk", optional, "mortality or longevity: which factor moves the death rates"},
	{"rounding", optional, "nearest, to accept without a warning that times are rounded to whole years"},
	{"ages", optional, "how an age that is not whole is made so: nearest-birthday (the default), last-birthday or next-birthday"},
	{"not_in_force", optional, "what to do with policies that have matured or are not yet issued: refuse (the default) or leave-out"},
}

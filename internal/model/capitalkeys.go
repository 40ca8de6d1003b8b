package model

import (
	"strconv"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
)

// regimeFloor is the word for the regime's own floor of the MCR.
const regimeFloor = "regime"

var (
	capitalKeys = section{
		{"regime", optional, "the rules of the standard formula"},
		{"modules", optional, "the modules that are calculated"},
		{"risk_margin", optional, "how future SCRs are found: projected (the default), proportional or duration"},
		{"rules", optional, "figures that replace the regime's, under the keys that nestgrid regime prints"},
		{"symmetric_adjustment", optional, "what is added to the fall of equities"},
		{"exempt", optional, "the issuers and counterparties that bear no charge, such as member states"},
		{"other_sovereigns", optional, "the states outside the EEA whose bonds are in their own currency"},
		{"revisable", optional, "the books whose annuities can be revised"},
		{"exposures", optional, "what counterparties owe: a list, or {file: exposures.csv}"},
		{"given", optional, "charges for risks that are not modelled"},
		{"operational", optional, "past premiums and expenses, for operational risk"},
		{"tax", optional, "what deferred taxes can absorb"},
		{"mcr_floor", optional, "the absolute floor of the MCR, or " + regimeFloor + " for the regime's own, in euros"},
	}
	exposureKeys = section{
		{"name", required, "the counterparty"},
		{"kind", required, "what is owed, such as cash or reinsurance"},
		{"amount", optional, "its value"},
		{"rating", optional, "the counterparty's rating, or its credit quality step"},
		{"collateral", optional, "the risk-adjusted value of the collateral, or of a mortgage's property"},
		{"mitigation", optional, "what reinsurance or a derivative takes off the SCR"},
		{"loss", optional, "the loss given default, in place of one from the amount"},
	}
	givenKeys = section{
		{"disability", optional, "the charge for disability, within the life module"},
		{"health", optional, "the health module's charge"},
		{"non_life", optional, "the non-life module's charge"},
		{"intangible_assets", optional, "their value, of which the regime charges a share"},
	}
	volumeKeys = section{
		{"premiums", optional, "those earned in the last 12 months, unit-linked ones included"},
		{"unit_linked_premiums", optional, "the unit-linked part of them"},
		{"previous_premiums", optional, "those earned in the 12 months before"},
		{"previous_unit_linked_premiums", optional, "the unit-linked part of them"},
		{"unit_linked_expenses", optional, "those of the last 12 months"},
	}
	taxKeys = section{
		{"rate", required, "the rate of tax on profits"},
		{"deferred_liability", optional, "the net deferred tax liability"},
		{"justified", optional, "the deferred tax asset that future profits support"},
	}
)

// Regimes are the years of the standard formula's rules, as they are written.
func Regimes() (years []string) {
	for _, year := range regime.Years {
		years = append(years, strconv.Itoa(year))
	}
	return years
}

func (s *schemer) capital() schema {
	money := numberIn(plan.AmountRange)
	amounts := func(keys section) types {
		all := types{}
		for _, name := range keys.names() {
			all[name] = money
		}
		return all
	}
	some := func(entry schema) schema { return listOf(entry).with(schema{"uniqueItems": true}) }
	exposure := s.object(exposureKeys, amounts(exposureKeys).with(types{
		"name": anyText(), "kind": anyCase(plan.ExposureKinds, oneOf(plan.ExposureKinds...)["enum"].([]any)...), "rating": anyText(),
		"amount": numberIn(plan.Range{Min: -plan.AmountRange.Max, Max: plan.AmountRange.Max}),
	}))
	return s.object(capitalKeys, types{
		"regime": oneOf(Regimes()...), "modules": some(oneOf(plan.Modules...)).with(schema{"minItems": 1}),
		"risk_margin": oneOf(plan.RiskMarginMethods...), "rules": typed("object"),
		"symmetric_adjustment": rateIn(plan.Range{Min: -1, Max: 1}),
		"exempt":               some(anyText()), "other_sovereigns": some(anyText()), "revisable": some(anyText()),
		"exposures":   s.object(fileKeys, fileTypes(exposureKeys)).with(schema{"type": []string{"array", "object"}, "items": exposure}),
		"given":       s.object(givenKeys, amounts(givenKeys)),
		"operational": s.object(volumeKeys, amounts(volumeKeys)),
		"tax":         s.object(taxKeys, amounts(taxKeys).with(types{"rate": rateIn(plan.ProbabilityRange)})),
		"mcr_floor":   money.with(schema{"pattern": "^" + regimeFloor + "$|" + money["pattern"].(string), "examples": []string{regimeFloor}}),
	})
}

package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// shockedRange is wide enough for any shock of a valid curve.
var shockedRange = Range{Min: -0.9, Max: 3}

// ValidateCapital is the part of Validate that the standard formula adds, for a plan
// that is known to be valid without it.
func (p *Plan) ValidateCapital(report func(path string, problem error)) {
	(&validator{Plan: p, report: report}).capital()
}

func (v *validator) capital() {
	c := v.Capital
	switch {
	case c == nil && v.Task != TaskCapital:
		return
	case v.Task != TaskCapital:
		v.addf("capital", "is part of a plan whose task is not capital")
		return
	case c == nil || c.Rules == nil:
		v.addf("capital", "is missing, or has no rules")
		return
	}
	companyIsValid, before := v.faults == 0, v.faults
	c.Rules.Validate(func(path string, problem error) { v.check("capital.rules."+path, problem) })
	if v.faults == before {
		v.symmetricAdjustment(c)
	}
	v.modules(c)
	v.shockedCurves(c)
	v.revisable(c)
	if v.atMost("capital.exposures", len(c.Exposures), MaxExposures) {
		for i := range c.Exposures {
			v.exposure(item("capital.exposures", i), &c.Exposures[i])
		}
	}
	if v.atMost("capital.exempt", len(c.Exempt), MaxExposures) && v.atMost("capital.other_sovereigns", len(c.OtherSovereigns), MaxExposures) && companyIsValid {
		v.standings(c)
	}
	if companyIsValid && slices.Contains(c.Modules, MarketModule) {
		v.ratingSteps()
	}
	v.capitalAmounts(c)
}

func (v *validator) modules(c *Capital) {
	if len(c.Modules) == 0 || len(c.Modules) > len(Modules) {
		v.addf("capital.modules", "has %d entries; expected some of %s", len(c.Modules), fault.Join(Modules, "and"))
		return
	}
	for i, module := range c.Modules {
		if path := item("capital.modules", i); !slices.Contains(Modules, module) {
			v.unknown(path, module, Modules...)
		} else if slices.Index(c.Modules, module) < i {
			v.addf(path, "is %s again; list each module once", module)
		}
	}
	if !slices.Contains(RiskMarginMethods, c.RiskMargin) {
		v.unknown("capital.risk_margin", c.RiskMargin, RiskMarginMethods...)
	}
}

func (v *validator) symmetricAdjustment(c *Capital) {
	const path = "capital.symmetric_adjustment"
	e := &c.Rules.Equity
	if err := (Range{Min: -e.AdjustmentBound, Max: e.AdjustmentBound, Percent: true}).Check(c.SymmetricAdjustment); err != nil {
		v.check(path, fmt.Errorf("%w under the rules of %d", err, c.Rules.Year))
		return
	}
	for _, class := range IndexClasses {
		if fall := c.Fall(class); fall < 0 || fall >= 1 {
			v.addf(path, "makes %s equity fall by %.4g; expected 0 to below 1, so change it or that class's fall", class, fall)
			return
		}
	}
}

func (v *validator) shockedCurves(c *Capital) {
	for _, curve := range []*Curve{c.Up, c.Down} {
		if curve == nil && !slices.Contains(c.Modules, MarketModule) {
			continue
		}
		valid := curve != nil && len(curve.Rates) > 0 && len(curve.Rates) <= MaxCurvePoints && len(curve.Rates) == len(curve.Maturities) && len(curve.Basic) == 0
		for i := 0; valid && i < len(curve.Rates); i++ {
			valid = shockedRange.Holds(curve.Rates[i]) && MaturityRange.Holds(curve.Maturities[i]) && (i == 0 || curve.Maturities[i] > curve.Maturities[i-1])
		}
		if !valid {
			v.addf("capital", "lacks a shocked curve with rising maturities and rates of %s; check market.curve and market.rates", shockedRange)
			return
		}
	}
	if a := c.Assumed; a != nil && !(shockedRange.Holds(a.UFR) && shockedRange.Holds(a.Gap)) {
		v.addf("capital", "has an extrapolation that is out of range")
	}
}

func (v *validator) revisable(c *Capital) {
	if !v.atMost("capital.revisable", len(c.Revisable), MaxBooks) {
		return
	}
	for i, book := range c.Revisable {
		switch path := item("capital.revisable", i); {
		case book < 0 || book >= len(v.Books):
			v.reference(path, book, len(v.Books))
		case v.Books[book].Product != Annuity:
			v.addf(path, "is %s, which is not a book of annuities; only those can be revised", fault.Quote(v.Books[book].Name))
		case slices.Index(c.Revisable, book) < i:
			v.addf(path, "is %s again; list each book once", fault.Quote(v.Books[book].Name))
		}
	}
}

func (v *validator) exposure(path string, e *Exposure) {
	v.check(path+".name", CheckLabel(e.Name))
	if !slices.Contains(ExposureKinds, e.Kind) {
		v.unknown(path+".kind", e.Kind, ExposureKinds...)
	} else if e.Mitigation != 0 && e.Kind != Reinsurance && e.Kind != Derivative {
		v.addf(path+".mitigation", "is only for reinsurance and derivatives; leave it out")
	}
	if _, known := RatingStep(e.Rating); !known {
		v.addf(path+".rating", "is %s; expected one such as AA-, Baa2, or a credit quality step from 0 to 6", fault.Quote(e.Rating))
	}
	amounts := AmountRange
	if e.Kind == Reinsurance || e.Kind == Derivative {
		amounts.Min = -amounts.Max // either can be a liability
	}
	v.number(path+".amount", e.Amount, amounts)
	v.number(path+".collateral", e.Collateral, AmountRange)
	v.number(path+".mitigation", e.Mitigation, AmountRange)
	if e.Loss != nil && v.number(path+".loss", *e.Loss, AmountRange) && (e.Collateral != 0 || e.Mitigation != 0) {
		v.addf(path+".loss", "is given beside the collateral or mitigation that would make it; keep one or the other")
	}
}

// standings refuses a name that nothing has, since a misspelt one would change a charge unseen.
func (v *validator) standings(c *Capital) {
	known := map[string]bool{}
	for i := range v.Funds {
		for _, credit := range v.Funds[i].Credits() {
			known[credit.Issuer] = true
		}
	}
	for _, issuer := range v.Market.Issuers {
		known[issuer.Name] = true
	}
	for _, e := range c.Exposures {
		known[e.Name] = true
	}
	delete(known, "")
	listed := map[string]bool{}
	check := func(list string, names []string) {
		for i, name := range names {
			switch path := item(list, i); {
			case listed[name]:
				v.addf(path, "is %s again; list each name once, in exempt or in other_sovereigns", fault.Quote(name))
			case len(known) == 0:
				v.addf(path, "is %s, but no holding has an issuer; give its bonds that issuer", fault.Quote(name))
				return
			case !known[name]:
				v.unknown(path, name, sortedKeys(known)...)
				return
			}
			listed[name] = true
		}
	}
	check("capital.exempt", c.Exempt)
	check("capital.other_sovereigns", c.OtherSovereigns)
}

// ratingSteps is for a transition matrix, whose ratings can have any names.
func (v *validator) ratingSteps() {
	for _, f := range v.UsedFunds() {
		for _, credit := range v.Funds[f].Credits() {
			if _, known := RatingStep(credit.Rating); !known {
				v.addf("funds."+v.Funds[f].Name, "has the rating %s, whose credit quality step is not known; name the ratings as the agencies do, or 0 to 6", fault.Quote(credit.Rating))
				return
			}
		}
	}
}

func (v *validator) capitalAmounts(c *Capital) {
	amount := func(key string, x *float64) bool { return x != nil && v.number("capital."+key, *x, AmountRange) }
	amount("given.disability", &c.Given.Disability)
	amount("given.health", &c.Given.Health)
	amount("given.non_life", &c.Given.NonLife)
	amount("given.intangible_assets", &c.Given.IntangibleAssets)
	amount("mcr_floor", &c.MCRFloor)
	if t := c.Tax; t != nil {
		v.number("capital.tax.rate", t.Rate, ProbabilityRange)
		amount("tax.deferred_liability", &t.Liability)
		amount("tax.justified", &t.Justified)
	}
	o := &c.Operational
	amount("operational.unit_linked_expenses", o.LinkedExpenses)
	premiums := func(prefix string, all, linked *float64) {
		whole, part := "operational."+prefix+"premiums", "operational."+prefix+"unit_linked_premiums"
		most := math.Inf(1)
		if amount(whole, all) {
			most = *all
		}
		if linked != nil && all == nil {
			v.addf("capital."+part, "is given without %spremiums, which it is part of; give both", prefix)
		} else if amount(part, linked) && *linked > most {
			v.addf("capital."+part, "is %s; expected at most %spremiums, %s, which it is part of", fault.Number(*linked), prefix, fault.Number(most))
		}
	}
	premiums("", o.Premiums, o.LinkedPremiums)
	premiums("previous_", o.PreviousPremiums, o.PreviousLinkedPremiums)
}

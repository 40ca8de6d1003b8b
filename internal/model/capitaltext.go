package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Capital describes the capital section, with its defaults filled in.
type Capital struct {
	Regime int `json:"regime"`
	// ByDate is set if the model names no regime.
	ByDate              bool              `json:"regime_by_default,omitempty"`
	Modules             []string          `json:"modules"`
	RiskMargin          string            `json:"risk_margin"`
	Overridden          []string          `json:"overridden_rules,omitempty"`
	SymmetricAdjustment float64           `json:"symmetric_adjustment"`
	Exempt              []string          `json:"exempt,omitempty"`
	OtherSovereigns     []string          `json:"other_sovereigns,omitempty"`
	Revisable           []string          `json:"revisable,omitempty"`
	Exposures           []plan.Exposure   `json:"exposures,omitempty"`
	Given               plan.GivenCharges `json:"given,omitzero"`
	Operational         plan.Volumes      `json:"operational,omitzero"`
	Tax                 *plan.Tax         `json:"tax,omitempty"`
	MCRFloor            float64           `json:"mcr_floor"`
}

func (l *loader) describeCapital() Capital {
	c := &l.capital
	d := Capital{Regime: c.Rules.Year, ByDate: l.root.get("capital").get("regime") == nil, Modules: c.Modules, RiskMargin: c.RiskMargin,
		Overridden: c.Rules.Overridden, SymmetricAdjustment: c.SymmetricAdjustment, Exempt: c.Exempt, OtherSovereigns: c.OtherSovereigns,
		Exposures: c.Exposures, Given: c.Given, Operational: c.Operational, Tax: c.Tax, MCRFloor: c.MCRFloor}
	for _, book := range c.Revisable {
		d.Revisable = append(d.Revisable, l.plan.Books[book].Name)
	}
	return d
}

func (p *page) capital(c *Capital) {
	p.heading("Standard formula")
	p.row("regime", fmt.Sprint(c.Regime)+either(c.ByDate, " (default)", ""))
	p.row("modules", fault.Join(c.Modules, "and"))
	p.row("risk margin", c.RiskMargin)
	p.row("rules overridden", strings.Join(c.Overridden, ", "))
	p.row("symmetric adjustment", either(slices.Contains(c.Modules, plan.MarketModule), percent(c.SymmetricAdjustment), ""))
	p.row("exempt", strings.Join(c.Exempt, ", "))
	p.row("other sovereigns", strings.Join(c.OtherSovereigns, ", "))
	p.row("revisable books", strings.Join(c.Revisable, ", "))
	for _, kind := range plan.ExposureKinds {
		n, total := 0, 0.0
		for _, e := range c.Exposures {
			if e.Kind == kind {
				n, total = n+1, total+e.Amount
			}
		}
		p.row(kind, either(n > 0, count(n, "exposure", "exposures")+"; total "+amount(total), ""))
	}
	given := func(label string, x float64) { p.row(label, either(x != 0, amount(x), "")) }
	given("disability", c.Given.Disability)
	given("health", c.Given.Health)
	given("non-life", c.Given.NonLife)
	given("intangible assets", c.Given.IntangibleAssets)
	volume := func(label string, x *float64) {
		if x != nil {
			p.row(label, amount(*x))
		}
	}
	volume("premiums", c.Operational.Premiums)
	volume("  unit-linked", c.Operational.LinkedPremiums)
	volume("previous premiums", c.Operational.PreviousPremiums)
	volume("  unit-linked", c.Operational.PreviousLinkedPremiums)
	volume("unit-linked expenses", c.Operational.LinkedExpenses)
	if t := c.Tax; t != nil {
		p.row("tax", fmt.Sprintf("%s; deferred liability %s, justified asset %s", percent(t.Rate), amount(t.Liability), amount(t.Justified)))
	}
	given("floor of the MCR", c.MCRFloor)
}

package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/standard"
)

// readCapital comes after the company has been validated. The section is kept apart
// from the plan, so that it is no part of other tasks' ids.
func (l *loader) readCapital(n *node) {
	sound := l.faults.Len() == 0
	if !l.object(n, capitalKeys) {
		n = nil
	}
	c := &l.capital
	c.Rules, c.Modules, c.RiskMargin = l.readRules(n), l.readModules(n.get("modules")), plan.Projected
	if method := l.choice(n.get("risk_margin"), plan.RiskMarginMethods); method != "" {
		c.RiskMargin = method
	}
	c.SymmetricAdjustment = l.rate(n.get("symmetric_adjustment"), 0)
	c.Exempt, c.OtherSovereigns = l.issuerNames(n.get("exempt")), l.issuerNames(n.get("other_sovereigns"))
	books := names{what: "book", incomplete: !sound}
	for i := range l.plan.Books {
		books.add(l.plan.Books[i].Name)
	}
	for entry := range l.entries(n.get("revisable"), "a list of books' names") {
		c.Revisable = append(c.Revisable, l.reference(entry, &books))
	}
	var records []record
	c.Exposures, records = l.readExposures(n.get("exposures"))
	l.readCapitalAmounts(n, c)
	if sound && n != nil && c.Rules != nil {
		l.validateCapital(records)
	}
	l.warnOfIdleCapital(n)
	// The order of a list decides no number, and so no id.
	slices.Sort(c.Exempt)
	slices.Sort(c.OtherSovereigns)
	slices.Sort(c.Revisable)
}

// readModules gives them in their usual order.
func (l *loader) readModules(n *node) []string {
	expected := "a list of some of " + fault.Join(plan.Modules, "and")
	seen := map[string]bool{}
	for _, entry := range l.list(n, expected) {
		module := l.choice(entry, plan.Modules)
		if seen[module] && module != "" {
			l.failf(entry, "is %s again; list each module once", module)
		}
		seen[module] = true
	}
	if n != nil && n.kind == sequence && len(seen) == 0 {
		l.failf(n, "is empty; expected %s", expected)
	}
	return slices.DeleteFunc(slices.Clone(plan.Modules), func(module string) bool { return len(seen) > 0 && !seen[""] && !seen[module] })
}

func (l *loader) issuerNames(n *node) (list []string) {
	for entry := range l.entries(n, "a list of issuers' names") {
		list = append(list, l.label(entry))
	}
	return list
}

func (l *loader) readCapitalAmounts(n *node, c *plan.Capital) {
	money := func(n *node) float64 {
		if n == nil {
			return 0
		}
		return l.number(n, anyNumber)
	}
	if given := n.get("given"); l.object(given, givenKeys) {
		c.Given = plan.GivenCharges{Disability: money(given.get("disability")), Health: money(given.get("health")),
			NonLife: money(given.get("non_life")), IntangibleAssets: money(given.get("intangible_assets"))}
	}
	if volumes := n.get("operational"); l.object(volumes, volumeKeys) {
		volume := func(key string) *float64 {
			if volumes.get(key) == nil {
				return nil
			}
			return new(money(volumes.get(key)))
		}
		c.Operational = plan.Volumes{Premiums: volume("premiums"), LinkedPremiums: volume("unit_linked_premiums"),
			PreviousPremiums: volume("previous_premiums"), PreviousLinkedPremiums: volume("previous_unit_linked_premiums"),
			LinkedExpenses: volume("unit_linked_expenses")}
	}
	if tax := n.get("tax"); l.object(tax, taxKeys) {
		c.Tax = &plan.Tax{Rate: l.rate(tax.get("rate"), 0), Liability: money(tax.get("deferred_liability")), Justified: money(tax.get("justified"))}
	}
	switch floor, currency := n.get("mcr_floor"), l.description.Currency; {
	case floor == nil || floor.text != regimeFloor:
		c.MCRFloor = money(floor)
	case currency != "" && currency != "EUR":
		l.failf(floor, "is the regime's, which is in euros, but the currency is %s; give the floor as an amount", fault.Quote(currency))
	case c.Rules != nil:
		c.MCRFloor = c.Rules.MCR.AbsoluteFloor
	}
}

// validateCapital places the faults of the section. Any others stop only the standard
// formula, and are found by withShocks.
func (l *loader) validateCapital(exposures []record) {
	p := l.plan
	p.Task, p.Capital = plan.TaskCapital, &l.capital
	p.ValidateCapital(func(path string, problem error) {
		rest, isExposure := strings.CutPrefix(path, "capital.exposures.")
		position, field, _ := strings.Cut(rest, ".")
		if i, err := strconv.Atoi(position); isExposure && err == nil {
			exposures[i].fail(field, problem)
		} else if strings.HasPrefix(path, "capital.") {
			l.reportAt(path, problem)
		}
	})
}

// withShocks adds the shocked curves to a valid section.
func withShocks(c plan.Capital, p plan.Plan, d *Description) (*plan.Capital, error) {
	var faults fault.List
	if p.Task, p.Capital = plan.TaskCapital, &c; standard.Has(&p, plan.MarketModule) {
		curves, err := standard.Interest(c.Rules, &p.Market, d.CurveOrigin())
		if err != nil {
			faults.Addf(fault.Place{File: d.Path, Key: "market"}, "cannot be shocked: %v", err)
			return nil, faults.Err()
		}
		curves.Into(&c)
	}
	p.ValidateCapital(func(path string, problem error) { faults.Add(fault.Place{File: d.Path, Key: path}, problem) })
	return &c, faults.Err()
}

// warnOfIdleCapital reports keys that the chosen modules never read.
func (l *loader) warnOfIdleCapital(n *node) {
	for _, use := range []struct{ key, module string }{
		{"symmetric_adjustment", plan.MarketModule}, {"revisable", plan.LifeModule}, {"given.disability", plan.LifeModule},
		{"exposures", plan.DefaultModule}, {"operational", plan.OperationalModule},
	} {
		given := n
		for key := range strings.SplitSeq(use.key, ".") {
			given = given.get(key)
		}
		if given != nil && !slices.Contains(l.capital.Modules, use.module) {
			l.warnf(given.place(), "changes nothing, since capital.modules leaves out %s; add the module, or remove this", use.module)
		}
	}
}

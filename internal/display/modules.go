package display

import (
	"slices"
	"strconv"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// branch is a line of the tree of modules.
type branch struct {
	label string
	value float64
	// binds marks the scenario that is its parent's charge.
	binds bool
	// rare lines are left out while they are 0.
	rare bool
}

// branches has the same lines for any charges.
func branches(modules []string, c *result.Charges) (tree []branch) {
	line := func(label string, value float64) { tree = append(tree, branch{label: label, value: value}) }
	rare := func(label string, value float64) { tree = append(tree, branch{label: label, value: value, rare: true}) }
	scenario := func(name, binding string, value float64) {
		tree = append(tree, branch{label: "    " + name, value: value, binds: name == binding && value > 0})
	}
	if m := c.Market; slices.Contains(modules, plan.MarketModule) {
		line("Market", m.Total)
		line("  Interest", m.Interest)
		scenario("up", m.InterestScenario, m.InterestUp)
		scenario("down", m.InterestScenario, m.InterestDown)
		line("  Equity", m.Equity)
		rare("    type 1", m.EquityType1)
		rare("    type 2", m.EquityType2)
		rare("    infrastructure", m.EquityInfrastructure)
		rare("    infrastructure corporate", m.EquityInfrastructureCorporate)
		rare("    diversification", m.Equity-m.EquityType1-m.EquityType2-m.EquityInfrastructure-m.EquityInfrastructureCorporate)
		line("  Property", m.Property)
		line("  Spread", m.Spread)
		line("  Concentration", m.Concentration)
		line("  Currency", m.Currency)
		line("  Diversification", m.Diversification())
	}
	if d := c.Default; slices.Contains(modules, plan.DefaultModule) {
		line("Counterparty default", d.Total)
		rare("  Type 1", d.Type1)
		rare("  Type 2", d.Type2)
		rare("  Diversification", d.Total-d.Type1-d.Type2)
	}
	if l := c.Life; slices.Contains(modules, plan.LifeModule) {
		line("Life", l.Total)
		line("  Mortality", l.Mortality)
		line("  Longevity", l.Longevity)
		rare("  Disability", l.Disability)
		line("  Lapse", l.Lapse)
		scenario("up", l.LapseScenario, l.LapseUp)
		scenario("down", l.LapseScenario, l.LapseDown)
		scenario("mass", l.LapseScenario, l.LapseMass)
		line("  Expense", l.Expense)
		rare("  Revision", l.Revision)
		line("  Catastrophe", l.Catastrophe)
		line("  Diversification", l.Diversification())
	}
	rare("Health", c.Health)
	rare("Non-life", c.NonLife)
	line("Diversification", c.Diversification())
	rare("Intangible assets", c.Intangibles)
	line("Basic SCR", c.BSCR)
	return tree
}

func modules(results []*result.Solvency, amount func(float64) string) string {
	rows, binds := ModuleRows(results, amount)
	text := Table("", figures(len(rows[0])-1), rows)
	if binds {
		text += "  * the scenario that binds\n"
	}
	return text
}

// ModuleRows has a header and then the tree, indented by two spaces a level. It has a column for
// each result, or two if any net charge shows as other than its gross one. A scenario that binds
// has a star.
func ModuleRows(results []*result.Solvency, amount func(float64) string) (rows [][]string, binds bool) {
	var gross, both [][]branch
	titles, pairs, absorbs := []string{"Modules"}, []string{"Modules"}, false
	for _, s := range results {
		g, n := branches(results[0].Modules, &s.Charges), branches(results[0].Modules, &s.Net)
		absorbs = absorbs || !slices.EqualFunc(g, n, func(x, y branch) bool { return amount(x.value) == amount(y.value) })
		gross, both = append(gross, g), append(both, g, n)
		if regime := strconv.Itoa(s.Regime); len(results) > 1 {
			titles, pairs = append(titles, regime+"  "), append(pairs, regime+" gross  ", regime+" net  ")
		} else {
			titles, pairs = append(titles, ""), append(pairs, "Gross  ", "Net  ")
		}
	}
	trees := gross
	if absorbs {
		trees, titles = both, pairs
	}
	rows = [][]string{titles}
	for i, first := range trees[0] {
		row, shown := []string{"  " + first.label}, !first.rare
		for _, tree := range trees {
			mark := "  "
			if tree[i].binds {
				mark, binds = " *", true
			}
			row, shown = append(row, amount(tree[i].value)+mark), shown || amount(tree[i].value) != amount(0)
		}
		if shown {
			rows = append(rows, row)
		}
	}
	return rows, binds
}

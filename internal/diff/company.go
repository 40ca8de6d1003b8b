package diff

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
)

// addCompany is addMarket for the rest. A reference becomes a name, which holds when a list is reordered.
func (f flattener) addCompany(key string, value any) bool {
	switch v := value.(type) {
	case plan.Fund:
		f.addFund(key, v)
	case plan.Holding:
		f.fields(key, v, "index", "par")
		if f.addHeld(key, v.Kind, v.Index); v.Par {
			f.add(join(key, "coupon"), "par")
		}
	case plan.Position:
		f.fields(key, v, "index")
		f.addHeld(key, v.Kind, v.Index)
	case plan.Credit:
		if f.fields(key, v, "model"); v.Model > 0 {
			f.add(join(key, "sector"), f.Market.Issuers[v.Model-1].Name)
		}
	case plan.Asset:
		f.fields(key, v, "fund")
		f.add(key+".fund", f.Funds[v.Fund].Name)
	case plan.LifeTable:
		f.leaves[key] = listOf("age", v.FirstAge, v.Q)
	case plan.Book:
		f.addBook(key, v)
	case plan.Settings:
		f.fields(key, v, "sampling", "without_risks")
		f.add(key+".sampling", cmp.Or(v.Sampling, plan.Sobol))
		f.add(key+".by_risk", !v.WithoutRisks)
	case plan.Scenarios:
		for name, column := range v.Columns {
			f.leaves["run.scenarios."+name] = list{noun: "scenario", first: 1, len: v.Count, value: func(i int) any { return column.Number(i) }}
		}
	case plan.Capital:
		f.addCapital(key, v)
	case regime.Table:
		f.addByYear(key, v)
	case plan.Exposure:
		f.fields(key, v)
	default:
		return false
	}
	return true
}

func (f flattener) addFund(key string, fund plan.Fund) {
	f.fields(key, fund, "name", "held", "holdings", "positions", "segregated")
	if fund.Positions == nil {
		f.add(key+".holdings", fund.Holdings)
		f.add(key+".rebalance", either(fund.Held, "never", "yearly"))
	} else {
		addRows(f, key+".positions", fund.Positions)
		f.add(key+".reinvestment", fund.Holdings)
		f.add(key+".strategy", either(fund.Held, "buy-and-hold", "constant-mix"))
	}
	if s := fund.Segregated; s != nil {
		f.fields(key+".segregated", *s, "market_values")
		f.add(key+".segregated.accounting", either(s.MarketValues, "market", "book"))
		if s.TargetReturn != nil && *s.TargetReturn == 0 {
			f.add(key+".segregated.target_return", "zero")
		}
	}
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func (f flattener) addHeld(key, kind string, index int) {
	if kind == plan.Equity {
		f.add(join(key, "index"), f.Market.Equities[index].Name)
	}
}

func (f flattener) addBook(key string, b plan.Book) {
	f.fields(key, b, "name", "product", "policies", "formulas", "groups", "schedules")
	if f.add(key+".product", b.ProductName()); b.Formulas != nil {
		product := "products." + b.Formulas.Name
		f.leaves[product] = listOf("line", 1, strings.Split(b.Formulas.Text, "\n"))
		f.add(product+".lookups", b.Formulas.Lookups)
	}
}

func (f flattener) addByYear(key string, table regime.Table) {
	years := table.Years()
	l := list{noun: "year", len: len(years), value: func(i int) any { return table[years[i]] }}
	for _, year := range years {
		l.places = append(l.places, float64(year))
	}
	if l.len > 0 {
		f.leaves[key] = l
	}
}

func (f flattener) addCapital(key string, c plan.Capital) {
	f.fields(key, c, "up", "down", "assumed", "revisable", "exposures", "rules")
	f.add(key+".regime", strconv.Itoa(c.Rules.Year))
	f.fields(key+".rules", *c.Rules, "year", "secondary", "overridden")
	f.add(key+".shocked_curves.up", c.Up)
	f.add(key+".shocked_curves.down", c.Down)
	f.add(key+".shocked_curves.assumed", c.Assumed)
	addRows(f, key+".exposures", c.Exposures)
	var revisable []string
	for _, book := range c.Revisable {
		revisable = append(revisable, f.Books[book].Name)
	}
	f.add(key+".revisable", revisable)
}

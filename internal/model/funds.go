package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func (l *loader) readFunds(n *node) {
	l.funds, l.positionFiles, l.worth = names{what: "fund"}, map[string]*positionFile{}, map[string]float64{}
	l.funds.add(plan.Cash)
	l.plan.Funds = []plan.Fund{plan.BuiltInCash()}
	for _, entry := range l.named(n, &l.funds, plan.MaxFunds) {
		l.plan.Funds = append(l.plan.Funds, l.fund(entry))
	}
}

func (l *loader) fund(n *node) plan.Fund {
	fund, c := plan.Fund{Name: n.key}, &credits{loader: l, notches: map[string]string{}}
	form := "holdings"
	if n.get("positions") != nil || n.get("holdings") == nil && slices.ContainsFunc(n.children, misspells("positions")) {
		form = "positions"
	}
	// What a --set has taken away from the other form is of no concern.
	n.children = slices.DeleteFunc(n.children, func(c *node) bool { return c.key == "positions" && n.get(c.key) == nil })
	switch {
	case !l.object(n, fundForms[form]):
	case form == "positions":
		c.portfolio(n, &fund)
	default:
		fund.Held = l.choice(n.get("rebalance"), rebalancings) == "never"
		fund.Holdings = c.holdings(n.get("holdings"), holdingKinds)
	}
	if c.warn(); len(c.notches) > 0 {
		if l.description.RatingsRead == nil {
			l.description.RatingsRead = map[string]map[string]string{}
		}
		l.description.RatingsRead[fund.Name] = c.notches
	}
	return fund
}

func misspells(name string) func(*node) bool {
	return func(n *node) bool {
		_, near := fault.Nearest(n.key, []string{name})
		return near && n.key != name
	}
}

func (c *credits) holdings(n *node, kinds variants) (holdings []plan.Holding) {
	for holding := range c.entries(n, "a list, such as [{kind: cash, weight: 1}]") {
		holdings = append(holdings, c.holding(holding, kinds))
	}
	c.checkScale(n, holdings)
	return holdings
}

// checkScale reports, as one mistake, weights that are all percentages or amounts.
func (l *loader) checkScale(n *node, holdings []plan.Holding) {
	sum, largest := 0.0, 0.0
	for _, h := range holdings {
		sum, largest = sum+h.Weight, max(largest, h.Weight)
	}
	adds := func(total float64) bool { return math.Abs(sum/total-1) < 1e-6 }
	var remedy string
	switch {
	case adds(100):
		remedy = fmt.Sprintf("for %.10g%%, write %.10g", largest, largest/100)
	case adds(0.01):
		remedy = fmt.Sprintf("for a share of %.10g, write %.10g%%", 100*largest, 10_000*largest)
	case sum > 150:
		remedy = fmt.Sprintf("weights are shares, not amounts: for %.10g, write %.10g", largest, largest/sum)
	default:
		return
	}
	l.failf(n, "has weights that add up to %.10g; expected 1 (%s)", sum, remedy)
	for _, holding := range n.children {
		l.failed[holding.path()+".weight"] = true
	}
}

func (c *credits) holding(n *node, kinds variants) plan.Holding {
	h := plan.Holding{Kind: c.variant(n, kinds), Weight: math.NaN()}
	if h.Kind != "" {
		h.Weight = c.number(n.get("weight"), anyRate)
	}
	switch h.Kind {
	case plan.Equity:
		h.Index, h.Credit = c.reference(n.get("index"), &c.equities), c.ofEquity(entry{c.loader, n})
	case plan.Bond:
		coupon, price := n.get("coupon"), n.get("price")
		h.Term, h.Credit = c.whole(n.get("term"), 1), c.ofBond(entry{c.loader, n}, price != nil)
		if h.Par = coupon == nil || coupon.text == "par"; !h.Par {
			h.Coupon = c.number(coupon, anyRate)
		}
		if price != nil {
			h.Price = c.price(price)
		}
	}
	return h
}

// price has the remedy for one that is quoted per 100.
func (l *loader) price(n *node) float64 {
	if x := l.rateOf(n); x > plan.PriceRange.Max && plan.PriceRange.Holds(x/100) && !withUnit(n) {
		l.failf(n, "is %v, but a price is for a nominal of 1; write %[1]v%% or %.10g", x, x/100)
		return math.NaN()
	}
	return l.number(n, plan.PriceRange)
}

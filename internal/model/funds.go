package model

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/plan"
)

func (l *loader) readFunds(n *node) {
	l.funds = names{what: "fund"}
	l.funds.add(plan.Cash)
	l.plan.Funds = []plan.Fund{plan.BuiltInCash()}
	for _, entry := range l.named(n, &l.funds, plan.MaxFunds) {
		fund := plan.Fund{Name: entry.key}
		if l.object(entry, fundKeys) {
			fund.Held = l.choice(entry.get("rebalance"), []string{"yearly", "never"}, nil) == "never"
			for _, holding := range l.list(entry.get("holdings"), "a list, such as [{kind: cash, weight: 1}]") {
				fund.Holdings = append(fund.Holdings, l.holding(holding))
			}
		}
		l.plan.Funds = append(l.plan.Funds, fund)
	}
}

func (l *loader) holding(n *node) plan.Holding {
	h := plan.Holding{Kind: l.variant(n, holdingKinds), Weight: math.NaN()}
	if h.Kind != "" {
		h.Weight = l.number(n.get("weight"), anyRate)
	}
	switch h.Kind {
	case plan.Equity:
		h.Index = l.reference(n.get("index"), &l.equities)
	case plan.Bond:
		h.Term = l.whole(n.get("term"), 1)
		if h.Par = n.get("coupon").text == "par"; !h.Par {
			h.Coupon = l.number(n.get("coupon"), anyRate)
		}
	}
	return h
}

func (l *loader) readAssets(n *node) {
	for _, entry := range l.list(n, "a list, such as [{fund: cash, value: 1000}]") {
		var asset plan.Asset
		if l.object(entry, assetKeys) {
			asset = plan.Asset{Fund: l.reference(entry.get("fund"), &l.funds), Value: l.number(entry.get("value"), anyNumber)}
		}
		l.plan.Assets = append(l.plan.Assets, asset)
	}
	if n != nil && n.kind != sequence {
		// Whether the model has anything to value is now unknown.
		l.plan.Assets = []plan.Asset{{}}
	}
}

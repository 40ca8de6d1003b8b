package model

import (
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func (l *loader) readAssets(n *node) {
	for entry := range l.entries(n, "a list, such as [{fund: cash, value: 1000}]") {
		var asset plan.Asset
		if l.object(entry, assetKeys) {
			asset = l.asset(entry)
		}
		l.plan.Assets = append(l.plan.Assets, asset)
	}
	if n != nil && n.kind != sequence {
		// Whether the model has anything to value is now unknown.
		l.plan.Assets = []plan.Asset{{}}
	}
	for i := range l.plan.Funds {
		if fund := &l.plan.Funds[i]; fund.Segregated != nil {
			l.plan.Assets = append(l.plan.Assets, plan.Asset{Fund: i, Value: l.worth[fund.Name]})
		}
	}
}

func (l *loader) asset(n *node) plan.Asset {
	asset, value := plan.Asset{Fund: l.reference(n.get("fund"), &l.funds)}, n.get("value")
	if value != nil {
		asset.Value = l.number(value, anyNumber)
	}
	if pointed(value) {
		l.warnf(value.place(), "is read as %v, with a decimal point; if it groups thousands, write %s", asset.Value, strings.Replace(value.text, ".", "_", 1))
	}
	if asset.Fund < 0 {
		return asset
	}
	switch fund := &l.plan.Funds[asset.Fund]; {
	case fund.Segregated != nil:
		l.failf(n.get("fund"), "is %s, a segregated fund, which is among the assets already, at its market value; remove the entry", fault.Quote(fund.Name))
		return plan.Asset{}
	case value != nil:
	case fund.Positions != nil:
		asset.Value = l.worth[fund.Name]
	default:
		l.missing(n, "value", assetKeys[1].help)
	}
	return asset
}

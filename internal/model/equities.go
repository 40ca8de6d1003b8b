package model

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
)

var (
	// indexKeys are those of every model of an index.
	indexKeys = section{
		realWorldKey,
		{"type", optional, "1 or 2 for the standard formula's types of equity, or another of its classes, such as property or long-term"},
		{"currency", optional, "the currency that the index is held in, if it is not the model's"},
	}
	hestonKeys = section{
		{"variance", required, "the variance at the valuation date, such as 0.04 for a volatility of 20%"},
		{"speed", required, "the speed of the variance's mean reversion, a year"},
		{"level", required, "the variance's long-run mean"},
		{"volatility_of_variance", required, "the yearly volatility of the variance, over its square root"},
		{"correlation", required, "the correlation of the index with its variance"},
	}
	realWorldHestonKeys = realWorldEquityKeys.with(
		key{"speed", optional, hestonKeys[1].help},
		key{"level", optional, hestonKeys[2].help},
	)
	// indexTypes are in the order of plan.IndexClasses.
	indexTypes = append([]string{"1", "2"}, plan.IndexClasses[2:]...)
)

func (l *loader) equity(n *node) plan.Index {
	index := plan.Index{Name: n.key, Model: l.variant(n, equityModels)}
	if index.Model == "" {
		return index
	}
	if class := slices.Index(indexTypes, l.choice(n.get("type"), indexTypes)); class > 0 {
		index.Class = plan.IndexClasses[class]
	}
	if currency := l.label(n.get("currency")); currency != l.description.Currency {
		index.Currency = currency
	}
	rw, keys := n.get("real_world"), realWorldEquityKeys
	if index.Model == plan.Heston {
		index.Variance, keys = l.variance(n), realWorldHestonKeys
	} else {
		index.Volatility = l.number(n.get("volatility"), anyRate)
	}
	if jumps := n.get("jumps"); index.Model == plan.Merton && l.object(jumps, jumpKeys) {
		index.Jumps = &plan.Jumps{
			Intensity:  l.number(jumps.get("intensity"), anyRate),
			Mean:       l.number(jumps.get("mean"), anyRate),
			Volatility: l.number(jumps.get("volatility"), anyRate),
		}
	}
	if index.RealWorld.Volatility = index.Volatility; l.object(rw, keys) {
		l.realWorldEquity(rw, &index)
	}
	return index
}

func (l *loader) variance(n *node) *plan.StochasticVariance {
	number := func(key string) float64 { return l.number(n.get(key), anyRate) }
	d := plan.Dynamics{Speed: number("speed"), Level: number("level"), Volatility: number("volatility_of_variance")}
	return &plan.StochasticVariance{Factor: plan.Factor{Initial: number("variance"), RiskNeutral: d, RealWorld: d}, Correlation: number("correlation")}
}

func (l *loader) realWorldEquity(n *node, index *plan.Index) {
	index.RealWorld.Volatility = l.rate(n.get("volatility"), index.Volatility)
	if v := index.Variance; v != nil {
		v.RealWorld.Speed, v.RealWorld.Level = l.rate(n.get("speed"), v.RealWorld.Speed), l.rate(n.get("level"), v.RealWorld.Level)
		if n.get("volatility") != nil && index.RealWorld.Volatility == 0 {
			l.failf(n.get("volatility"), "is 0; give one above 0, or leave it out for the index to follow its variance")
		}
	}
	switch premium, total := n.get("risk_premium"), n.get("expected_return"); {
	case premium != nil && total != nil:
		l.failf(total, "is given beside risk_premium; keep one of them")
	case total != nil:
		index.RealWorld.Return, index.RealWorld.Total = l.rate(total, 0), true
	default:
		index.RealWorld.Return = l.rate(premium, 0)
	}
}

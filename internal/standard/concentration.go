package standard

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// asset is a line of the company's own investments.
type asset struct {
	kind  string
	index int
	plan.Credit
	value float64
}

// ownAssets looks through the funds. The unit-linked accounts are not among them.
func ownAssets(p *plan.Plan) (assets []asset) {
	invested := make([]float64, len(p.Funds))
	for _, a := range p.Assets {
		invested[a.Fund] += a.Value
	}
	for i, value := range invested {
		switch f := &p.Funds[i]; {
		case value == 0:
		case len(f.Positions) == 0:
			for _, h := range f.Holdings {
				assets = append(assets, asset{h.Kind, h.Index, h.Credit, float64(value * h.Weight)})
			}
		default:
			scale := value / f.MarketValue()
			for _, h := range f.Positions {
				assets = append(assets, asset{h.Kind, h.Index, h.Credit, float64(scale * h.MarketValue)})
			}
		}
	}
	return assets
}

// singleName is one issuer, or one property.
type singleName struct {
	issuer   string
	property bool
	standing plan.Standing
}

// isSector reports whether an issuer is a corporate model, which stands for a large pool of names.
func isSector(m *plan.Market, c plan.Credit) bool {
	return c.Model > 0 && m.Issuers[c.Model-1].Credit == nil && m.Issuers[c.Model-1].Name == c.Issuer
}

// concentration follows Articles 182 to 187. What has no issuer, or a sector for one, counts as diversified.
func concentration(p *plan.Plan) float64 {
	type exposure struct{ value, weightedSteps float64 }
	r, assets := &p.Capital.Rules.Concentration, ownAssets(p)
	var names []singleName
	exposures := map[singleName]exposure{}
	for _, a := range assets {
		name := singleName{a.Issuer, a.kind == plan.Equity && p.Market.Equities[a.index].Class == plan.Property, p.StandingOf(a.Credit)}
		if a.Issuer == "" || isSector(&p.Market, a.Credit) || a.value <= 0 || name.standing == plan.Exempt || name.standing == plan.PresumedExempt {
			continue
		}
		step := r.UnratedStep
		if rated, _ := plan.RatingStep(a.Rating); rated != plan.Unrated {
			step = float64(rated)
		}
		e, seen := exposures[name]
		if exposures[name] = (exposure{e.value + a.value, math.FMA(step, a.value, e.weightedSteps)}); !seen {
			names = append(names, name)
		}
	}
	base, squares := concentrationBase(p.Capital, assets), 0.0
	for _, name := range names {
		// The mean step is rounded up, but not by the arithmetic's own error.
		e := exposures[name]
		step := int(math.Ceil(e.weightedSteps/e.value - 1e-9))
		threshold, factor := r.Threshold[step], r.Factor[step]
		if name.property {
			threshold, factor = r.PropertyThreshold, r.PropertyFactor
		} else if name.standing == plan.OtherSovereign {
			factor = r.OtherSovereigns[step]
		}
		loss := factor * max(math.FMA(-threshold, base, e.value), 0)
		squares = math.FMA(loss, loss, squares)
	}
	return math.Sqrt(squares)
}

// concentrationBase leaves out the cash that is listed as a counterparty's debt (Article 184(2)).
func concentrationBase(c *plan.Capital, assets []asset) float64 {
	var total, cash, deposits float64
	for _, a := range assets {
		if total += a.value; a.kind == plan.Cash {
			cash += a.value
		}
	}
	for _, e := range c.Exposures {
		if e.Kind == plan.Cash {
			deposits += e.Amount
		}
	}
	return max(total-min(cash, deposits), 0)
}

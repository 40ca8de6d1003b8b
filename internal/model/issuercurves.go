package model

import (
	"maps"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

var (
	yieldCurve = curveKind{forms: issuerCurveForms, usual: usualInterest,
		headers: headerList("yield, yields, zero yield, zero coupon yield")}
	spreadCurve = curveKind{forms: issuerCurveForms, usual: usualSpread, continuous: true,
		headers: headerList("spread, spreads, liquidity spread")}
	hazardCurve = curveKind{forms: hazardForms, usual: usualInterest, continuous: true,
		headers: headerList("hazard, hazard rate, hazard rates, intensity, default intensity")}

	survivalRange = plan.Range{Max: 1, AboveMin: true, Percent: true}
	defaultRange  = plan.Range{Max: 1, BelowMax: true, Percent: true}
)

func (l *loader) issuerCurve(n *node, kind curveKind) *plan.Curve {
	files := len(l.description.Files)
	curve := l.quotes(n, kind)
	if curve == nil {
		return nil
	}
	for _, rate := range append([]*node{n.get("flat")}, childrenOf(n.get("rates"))...) {
		l.question(rate, plan.InterestRange, kind.usual)
	}
	// Only the risk-free curve is shocked without its volatility adjustment.
	if curve.Basic = nil; len(l.description.Files) > files {
		if notes := l.lastFile().Notes; slices.Contains(notes, basicNote) {
			notes[slices.Index(notes, basicNote)] = "the basic curve is not used"
		}
	}
	return curve
}

// hazard has, as its discount factors, the chances of survival.
func (l *loader) hazard(n *node) *plan.Curve {
	files := len(l.description.Files)
	curve := l.issuerCurve(n, hazardCurve)
	if len(l.description.Files) == files {
		return curve
	}
	for _, use := range l.lastFile().Used {
		if h := wordsOf(use.Header); use.Field == "rate" && (h.holds("surviv probab cumul") || h.has("pd")) {
			l.failf(n, "reads the column %s, which seems to hold chances; expected forces of default, so give chances in the model, as survival or default_probabilities", fault.Quote(use.Header))
		}
	}
	return curve
}

// forcesOfDefault converts the chances of survival, or else of default, up to each maturity.
func (l *loader) forcesOfDefault(n *node, survival bool) curvePoints {
	chances, forces, within := curvePoints{}, curvePoints{}, defaultRange
	if survival {
		within = survivalRange
	}
	l.inlineCurve(n, chances, within, either(survival, "chances by maturity, such as {1: 0.98, 5: 0.88}", "chances by maturity, such as {1: 2%, 5: 12%}"))
	previous := 0.0
	for _, t := range slices.Sorted(maps.Keys(chances)) {
		total := -fmath.Log1p(-chances[t])
		if survival {
			total = -fmath.Log(chances[t])
		}
		switch forces[t] = total / t; {
		case math.IsNaN(chances[t]):
			forces[t] = math.NaN()
		case total < previous:
			l.failf(n, "%s at %s years; expected the chance of %s over the whole time up to each maturity",
				either(survival, "rises", "falls"), fault.Number(t), either(survival, "survival", "default"))
		case forces[t] > plan.InterestRange.Max:
			l.failf(n, "implies a force of default of %.3g a year up to %s years; expected at most %v (if these are chances of %s, write %s)", forces[t], fault.Number(t),
				plan.InterestRange.Max, either(survival, "default", "survival"), either(survival, "default_probabilities", "survival"))
			return forces
		}
		previous = total
	}
	return forces
}

package model

import "github.com/nestgrid/nestgrid/internal/plan"

// calendarClock keeps ordinary time.
var calendarClock = plan.Factor{Initial: 1, RiskNeutral: plan.Dynamics{Speed: 1, Level: 1}, RealWorld: plan.Dynamics{Speed: 1, Level: 1}}

func (l *loader) ratings(n *node) *plan.Ratings {
	if n == nil {
		return nil
	}
	r := &plan.Ratings{Clock: plan.Intensity{Factor: calendarClock}}
	if !l.object(n, ratingsKeys) {
		return r
	}
	if !l.readTransitions(n.get("transitions"), r) {
		l.failed[n.get("transitions").path()] = true
	}
	if clock := n.get("clock"); clock != nil {
		r.Clock.Factor = l.factor(clock, intensityKeys)
	}
	if fit := n.get("fit"); l.object(fit, fitKeys) {
		known := names{what: "rating of the matrix", incomplete: r.Names == nil}
		for _, name := range r.Names {
			known.add(name)
		}
		r.Fitted, r.Clock.Hazard = l.reference(fit.get("rating"), &known), l.hazard(fit.get("hazard"))
	}
	return r
}

// ratingsLost reports whether a fault has hidden the matrix's names.
func (l *loader) ratingsLost() bool {
	return l.plan.Market.Ratings != nil && l.plan.Market.Ratings.Names == nil && l.faults.Len() > 0
}

package model

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/regime"
)

var (
	capitalKeys = section{
		{"regime", optional, "the rules of the standard formula"},
		{"modules", optional, "the modules that are calculated"},
	}
	capitalRegimes = []string{"2016", "2027"}
	capitalModules = []string{"market", "life", "default", "operational"}
)

// checkCapital checks a section that decides no number of a valuation or a run,
// and so stays out of the plan.
func (l *loader) checkCapital(n *node) {
	if !l.object(n, capitalKeys) {
		return
	}
	if regime := n.get("regime"); regime != nil && !slices.Contains(capitalRegimes, regime.text) {
		// The nearest year would be no better a guess than the other.
		l.failf(regime, "%s; expected %s", regime.shape(), fault.Join(capitalRegimes, "or"))
	}
	modules, expected := n.get("modules"), "a list of some of "+fault.Join(capitalModules, "and")
	seen := map[string]bool{}
	for _, entry := range l.list(modules, expected) {
		module := l.choice(entry, capitalModules)
		if seen[module] && module != "" {
			l.failf(entry, "is %s again; list each module once", module)
		}
		seen[module] = true
	}
	if modules != nil && modules.kind == sequence && len(seen) == 0 {
		l.failf(modules, "is empty; expected %s", expected)
	}
}

// regime is the one that a valid model names, or else the one in force at its date.
func (l *loader) regime() int {
	if n := l.root.get("capital").get("regime"); n != nil {
		return l.whole(n, 0)
	}
	date, _ := l.valuationDate()
	return regime.On(date)
}

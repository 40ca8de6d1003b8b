package model

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/plan"
)

func (l *loader) readMarket(n *node) {
	l.equities, l.issuers = names{what: "equity"}, names{what: "issuer"}
	if !l.object(n, marketKeys) {
		l.equities.incomplete, l.issuers.incomplete = true, true
		return
	}
	market := &l.plan.Market
	market.Curve = l.curve(n.get("curve"))
	market.Rates = l.rates(n.get("rates"))
	for _, entry := range l.named(n.get("equities"), &l.equities, plan.MaxEquities) {
		if entry.key == "rates" {
			l.failf(entry, "has the name that correlations use for the short rate; give the equity another")
		} else if entry.key == plan.ClockName && n.get("ratings") != nil {
			l.failf(entry, "has the name that correlations use for the clock of market.ratings; give the equity another")
		}
		market.Equities = append(market.Equities, l.equity(entry))
	}
	l.readIssuers(n)

	market.Life, market.DegreesOfFreedom = l.lifeRisks(l.root.get("life_risks")), l.copula(n.get("copula"))
	defer l.joinFactors(n)

	motions := names{what: "Brownian motion", incomplete: l.equities.incomplete || l.issuers.incomplete}
	for _, name := range market.Motions() {
		motions.add(name)
	}
	for entry := range l.entries(n.get("correlations"), "a list of {between: [A, B], value: 0.2}") {
		market.Correlations = append(market.Correlations, l.correlation(entry, &motions))
	}
}

func (l *loader) correlation(n *node, motions *names) plan.Correlation {
	c := plan.Correlation{A: -1, B: -1, Value: math.NaN()}
	if !l.object(n, correlationKeys) {
		return c
	}
	c.Value = l.number(n.get("value"), anyRate)
	const expected = "two names, such as [rates, stocks]"
	between := n.get("between")
	pair := l.list(between, expected)
	if len(pair) != 2 {
		if between.kind == sequence {
			l.failf(between, "is a list of %d; expected %s", len(pair), expected)
		}
		return c
	}
	var positions [2]int
	for i, name := range pair {
		if _, known := motions.position[name.text]; name.text == "rates" && !known {
			l.failf(name, "is rates, but they are deterministic; remove the correlation, or choose a market.rates.model")
			positions[i] = -1
		} else {
			positions[i] = l.reference(name, motions)
		}
	}
	c.A, c.B = min(positions[0], positions[1]), max(positions[0], positions[1])
	if c.A < 0 {
		l.failed[between.path()] = true
	}
	return c
}

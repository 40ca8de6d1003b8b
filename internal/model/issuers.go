package model

import "github.com/nestgrid/nestgrid/internal/plan"

func (l *loader) readIssuers(market *node) {
	m := &l.plan.Market
	m.CertaintyEquivalent = l.choice(market.get("credit"), creditTreatments) == certaintyEquivalent
	m.Ratings = l.ratings(market.get("ratings"))
	for _, entry := range l.named(market.get("issuers"), &l.issuers, plan.MaxIssuers) {
		m.Issuers = append(m.Issuers, l.issuer(entry))
	}
}

func (l *loader) issuer(n *node) plan.Issuer {
	issuer := plan.Issuer{Name: n.key}
	switch l.variant(n, issuerModels) {
	case "":
		// A stand-in, so that correlations with it are not questioned.
		issuer.Credit, issuer.Liquidity = &plan.Intensity{}, &plan.Factor{}
		return issuer
	case plan.Sovereign:
		issuer.Credit = &plan.Intensity{Factor: l.factor(n.get("credit"), intensityKeys), Hazard: l.hazard(n.get("hazard"))}
		l.questionFactor(n.get("credit"), plan.ShiftedCIR)
		issuer.Yields = l.issuerCurve(n.get("yields"), yieldCurve)
	}
	if liquidity := n.get("liquidity"); liquidity != nil {
		issuer.Liquidity = new(l.factor(liquidity, liquidityKeys))
		l.questionFactor(liquidity, plan.HullWhite)
	}
	issuer.Spread, issuer.Recovery = l.issuerCurve(n.get("spread"), spreadCurve), l.rate(n.get("recovery"), 0)
	l.doubtSmall(n.get("recovery"))
	return issuer
}

func (l *loader) factor(n *node, keys section) plan.Factor {
	if !l.object(n, keys) {
		return plan.Factor{}
	}
	return l.factors(n, keys, 1)[0]
}

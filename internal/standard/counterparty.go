package standard

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

// counterparty is a single name with exposures of type 1.
type counterparty struct {
	name           string
	loss, expected float64
}

// probability is the mean of its exposures', weighted by their losses (Article 199(1)).
func (c *counterparty) probability() float64 { return c.expected / c.loss }

// counterparties is the default module (Articles 189 to 202).
func counterparties(c *plan.Capital) (charges result.DefaultCharges) {
	r := &c.Rules.Default
	var names []counterparty
	for i := range c.Exposures {
		e := &c.Exposures[i]
		switch loss := lossGivenDefault(&r.Loss, e); {
		case loss == 0:
		case e.Kind == plan.OverdueReceivable:
			charges.Type2 = math.FMA(r.Overdue, loss, charges.Type2)
		case e.Kind == plan.Receivable || e.Kind == plan.Mortgage:
			charges.Type2 = math.FMA(r.Other, loss, charges.Type2)
		default:
			at := slices.IndexFunc(names, func(name counterparty) bool { return name.name == e.Name })
			if at < 0 {
				at, names = len(names), append(names, counterparty{name: e.Name})
			}
			names[at].loss += loss
			names[at].expected = math.FMA(defaultProbability(c, e), loss, names[at].expected)
		}
	}
	charges.Type1 = type1Charge(r, names)
	charges.Total = pair(charges.Type1, charges.Type2, r.Correlation)
	return charges
}

// lossGivenDefault follows Article 192.
func lossGivenDefault(r *regime.Losses, e *plan.Exposure) float64 {
	if e.Loss != nil {
		return *e.Loss
	}
	rule := r.Receivable
	switch e.Kind {
	case plan.Cash:
		rule = r.Cash
	case plan.Reinsurance:
		rule = r.Reinsurance
	case plan.Derivative:
		rule = r.Derivative
	case plan.Mortgage:
		rule = r.Mortgage
	}
	unsecured := float64(rule.Share*math.FMA(rule.Mitigation, e.Mitigation, e.Amount)) - float64(rule.Collateral*e.Collateral)
	return max(unsecured, float64(rule.Floor*e.Amount), 0)
}

// defaultProbability takes whoever holds cash to be a bank (Article 199).
func defaultProbability(c *plan.Capital, e *plan.Exposure) float64 {
	switch step, _ := plan.RatingStep(e.Rating); {
	case slices.Contains(c.Exempt, e.Name):
		return 0
	case step != plan.Unrated:
		return c.Rules.Default.Probability[step]
	case e.Kind == plan.Cash:
		return c.Rules.Default.UnratedBank
	}
	return c.Rules.Default.Unrated
}

// type1Charge follows Articles 200 and 201. Summing over pairs of names gives the same as
// the article's sum over pairs of probabilities.
func type1Charge(r *regime.Default, names []counterparty) float64 {
	var total, variance float64
	for i := range names {
		a := &names[i]
		p := a.probability()
		if total += a.loss; p == 0 {
			continue
		}
		for j := range names {
			b := &names[j]
			q := b.probability()
			covariance := p * (1 - p) * q * (1 - q) / (float64((1+r.Gamma)*(p+q)) - float64(p*q))
			variance = math.FMA(covariance, a.loss*b.loss, variance)
		}
		own := math.FMA(2, r.Gamma, 1) * p * (1 - p) / (math.FMA(2, r.Gamma, 2) - p)
		variance = math.FMA(own, a.loss*a.loss, variance)
	}
	deviation := math.Sqrt(variance)
	for _, tier := range []regime.Tier{r.Low, r.High} {
		if deviation <= tier.UpTo*total {
			return float64(tier.Multiple * deviation)
		}
	}
	return total
}

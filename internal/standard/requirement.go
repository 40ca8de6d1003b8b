package standard

import (
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

// requirement is what follows from a basic SCR, gross and net. From s it takes what does not
// depend on those: the balance sheet, the risk margin, the linear MCR and the operational parts.
func requirement(c *plan.Capital, s *result.Solvency, bscr, netBSCR float64) result.Requirement {
	r := result.Requirement{
		Operational:          operational(&c.Rules.Operational, s.OperationalParts, bscr),
		ProvisionsAdjustment: 0 - absorbed(bscr, netBSCR, s.Discretionary), // and not -0
		RiskMargin:           s.RiskMargin,
		OwnFunds:             s.NAV - s.RiskMargin,
	}
	loss := bscr + r.ProvisionsAdjustment + r.Operational
	if tax := c.Tax; tax != nil {
		// Article 207.
		r.TaxAdjustment = 0 - min(float64(tax.Rate*loss), tax.Liability+tax.Justified)
	}
	r.Adjustment, r.SCR = r.ProvisionsAdjustment+r.TaxAdjustment, loss+r.TaxAdjustment
	// Article 248.
	r.MCR = max(min(max(s.LinearMCR, c.Rules.MCR.Floor*r.SCR), c.Rules.MCR.Cap*r.SCR), c.MCRFloor)
	if r.SCR > 0 {
		r.SolvencyRatio = new(r.OwnFunds / r.SCR)
	}
	return r
}

// absorbed is what discretionary benefits take of a loss (Article 206(1)).
func absorbed(bscr, netBSCR, discretionary float64) float64 {
	return max(min(bscr-netBSCR, discretionary), 0)
}

// provisions are best estimates, in the classes of Article 251.
type provisions struct{ guaranteed, discretionary, linked, other, capitalAtRisk float64 }

func provisionsOf(books []MeasuredBook) (p provisions) {
	for _, b := range books {
		switch p.capitalAtRisk += b.CapitalAtRisk; {
		case b.Linked:
			p.linked += b.BestEstimate
		case b.WithProfit:
			p.guaranteed += b.Guaranteed
			p.discretionary += b.BestEstimate - b.Guaranteed
		default:
			p.other += b.BestEstimate
		}
	}
	return p
}

// linearMCR follows Article 251.
func linearMCR(r *regime.MCR, books []MeasuredBook) float64 {
	p := provisionsOf(books)
	term := func(factor, amount float64) float64 { return float64(factor * max(amount, 0)) }
	return term(r.Guaranteed, p.guaranteed) + term(r.Discretionary, p.discretionary) + term(r.Linked, p.linked) +
		term(r.Other, p.other) + term(r.CapitalAtRisk, p.capitalAtRisk)
}

package standard

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// investmentGuarantees are the fields by which a unit-linked policy leaves investment risk with the company.
var investmentGuarantees = []string{"maturity_guarantee", "maturity_ratchet", "maturity_premium_share", "surrender_guarantee", "withdrawal", "income_guarantee"}

// solvencyI is the margin of Article 28 of Directive 2002/83, with no reinsurance.
func (a *aggregation) solvencyI() (margin float64) {
	r := &a.rules.SolvencyI
	for i, b := range a.measured.Books {
		book := &a.plan.Books[i]
		term, reserve := float64(b.Term)+largest(book, "duration"), max(b.Reserve, 0)
		guaranteed := book.Product != plan.UnitLinked || slices.ContainsFunc(investmentGuarantees, func(field string) bool { return largest(book, field) > 0 })
		if b.Linked {
			reserve = max(reserve, b.Account)
		}
		switch today := a.year(0); {
		case guaranteed:
			margin = math.FMA(r.Reserves, reserve, margin)
		case term > r.LinkedTerm:
			margin = math.FMA(r.LinkedReserves, reserve, margin)
		case i < len(today.Books):
			margin = math.FMA(r.LinkedExpenses, today.Books[i].Expenses, margin)
		}
		if b.CapitalAtRisk > 0 {
			// Here it is what a death would pay beyond the reserve.
			margin = math.FMA(a.atRiskFactor(book, term), max(b.CapitalAtRisk+b.BestEstimate-reserve, 0), margin)
		}
	}
	return margin
}

func (a *aggregation) atRiskFactor(book *plan.Book, term float64) float64 {
	r := &a.rules.SolvencyI
	for _, most := range r.ShortTerm.Years() {
		if term <= float64(most) && (book.Product == plan.Term || book.Product == plan.RenewableTerm) {
			return r.ShortTerm[most]
		}
	}
	return r.CapitalAtRisk
}

func largest(book *plan.Book, field string) (most float64) {
	for _, x := range book.Columns[field].Numbers {
		most = max(most, x)
	}
	return most
}

package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// unitLinked is one policy's terms. The rates are for one step.
type unitLinked struct {
	account, fee, fundExpense           float64
	surrenderCharge, surrenderGuarantee float64
	deathGuarantee, deathGrowth         float64
	maturityGuarantee, maturityGrowth   float64
}

func newUnitLinked(p *plan.Plan, b *plan.Book) Book {
	policies, perYear := newPolicies(p, b), p.Run.StepsPerYear
	book, dt := newFlows(policies.longest()), 1/float64(perYear)
	c := b.Columns
	fund, account, fee, fundExpense := c["fund"], c["account"], c["fee"], c["fund_expense"]
	charge, surrender := c["surrender_charge"], c["surrender_guarantee"]
	death, deathRollup := c["death_guarantee"], c["death_rollup"]
	maturity, maturityRollup := c["maturity_guarantee"], c["maturity_rollup"]
	for i := range b.Policies {
		policy := unitLinked{
			account:         account.Number(i),
			fee:             life.PerStep(fee.Number(i), perYear),
			fundExpense:     life.PerStep(fundExpense.Number(i), perYear),
			surrenderCharge: charge.Number(i), surrenderGuarantee: surrender.Number(i),
			deathGuarantee: death.Number(i), deathGrowth: fmath.Compound(deathRollup.Number(i), dt),
			maturityGuarantee: maturity.Number(i), maturityGrowth: fmath.Compound(maturityRollup.Number(i), dt),
		}
		// Nobody lapses from an empty account.
		steps := policies.decrements(i, policy.account > 0)
		policies.addExpenses(book.outgo, i, steps)
		position, _ := fund.Ref(i)
		policy.addTo(book, book.linkedTo(position), steps)
	}
	return book.seal()
}

// addTo follows the policy in units of its fund, whose number on any step does
// not depend on the scenario.
func (u unitLinked) addTo(book *flows, fund *linkedFlows, steps []life.Step) {
	if len(steps) > 0 {
		book.account = math.FMA(steps[0].InForce, u.account, book.account)
	}
	units, deathGuarantee, maturityGuarantee := u.account, u.deathGuarantee, u.maturityGuarantee
	for k, n := range steps {
		end := k + 1
		held := float64(n.InForce * units)
		fees, costs := float64(held*u.fee), float64(held*u.fundExpense)
		units *= 1 - u.fee
		deathGuarantee *= u.deathGrowth
		maturityGuarantee *= u.maturityGrowth
		charges := float64(n.Lapses * units * u.surrenderCharge)
		paidOut := float64((n.Deaths+n.Lapses+n.Maturities)*units) - charges

		fund.income[end] += fees - costs + charges
		fund.outgo[end] += paidOut + costs
		book.guarantee(fund, end, n.Deaths, deathGuarantee, units)
		book.guarantee(fund, end, n.Lapses, u.surrenderGuarantee, units*(1-u.surrenderCharge))
		book.guarantee(fund, end, n.Maturities, maturityGuarantee, units)
	}
}

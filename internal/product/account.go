package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// accountCost is about the nanoseconds of a policy's step on one path.
const accountCost = 0.3

func (u *unitLinked) needs(i int, n *Needs) {
	fund, _ := u.fund.Ref(i)
	steps := u.termOf(i) * u.perYear
	cost := float64(accountCost * float64(steps))
	if u.incomeGuarantee.Number(i) > 0 {
		cost += 10
	}
	n.add(fund, steps, cost)
	n.Stepwise = including(n.Stepwise, fund)
}

// account follows one unit-linked policy on each path of a block.
type account struct {
	contract
	*vec.Accounts
	w      *Workspace
	income []float64
	step   vec.AccountStep
	costs  yearlyCosts
}

// project always starts at the valuation date: going through the first year again,
// with its cash flows weighted by 0, costs less than storing each policy's state.
func (u *unitLinked) project(i int, income []float64, w *Workspace) {
	if w.accounts == nil {
		w.accounts = vec.NewAccounts()
	}
	a := account{Accounts: w.accounts, w: w, income: income}
	u.read(&a.contract, i)
	block, m, lanes := w.block, u.perYear, len(income)
	if a.Term*m <= block.From {
		return
	}
	vec.Fill(a.Value[:lanes], a.account)
	vec.Fill(a.Death[:lanes], a.death.amount)
	vec.Fill(a.Maturity[:lanes], a.maturity.amount)
	vec.Fill(a.InForce[:lanes], a.Count)
	if w.trace != nil && block.From == 0 {
		a.record(0, 0)
	}

	s := &a.step
	*s = vec.AccountStep{Keep: 1 - a.fee,
		DeathGrowth: a.death.growth, MaturityGrowth: a.maturity.growth, SurrenderGuarantee: a.surrenderGuarantee}
	expense, inflation := u.stepExpense(i), 1+u.inflation.Number(i)
	for year := 0; year < min(a.Term, block.To/m); year++ {
		u.setRates(&a, i, year)
		s.Expense = u.shocked(expense, i, year)
		if expense *= inflation; year+1 == a.Term {
			expense = 0
		}
		for k := year * m; k < (year+1)*m; k++ {
			anniversary, deflator := k+1 == (year+1)*m, w.zeros
			if anniversary {
				s.Expense = u.shocked(expense, i, year+1)
			}
			if k >= block.From {
				deflator = block.Deflator(k + 1)
			}
			if u.leaks[a.fund] && k >= block.From && !block.Given {
				a.leak(k, u.levels[a.fund])
			}
			s.Apply(income, block.Growth(a.fund, k), deflator, a.Accounts)
			if w.Ledger != nil {
				a.post(&w.Ledger[k+1], anniversary && a.due.has(year+1))
			}
			if anniversary {
				a.lapseInMass(year, deflator)
				a.anniversary(year + 1)
			}
			if w.trace != nil && k >= block.From {
				a.record(k+1, s.Dying)
			}
			if s.Surviving == 0 {
				return
			}
		}
	}
	if end := a.Term * m; end <= block.To {
		a.mature(end)
	}
}

func (u *unitLinked) setRates(a *account, i, year int) {
	s := &a.step
	a.costs = a.costsIn(year)
	s.Dying, s.SurrenderCharge, s.Margin, s.Withdrawal = a.Dying(year, u.perYear), a.costs.charge, a.fee-a.costs.fundExpense, 0
	if s.Surviving = 1 - s.Dying; a.withdrawing.has(year) {
		s.Withdrawal = a.withdrawal
	}
	lapsing := life.PerStep(a.YearlyLapse(year), u.perYear)
	among := func(multiplier float64) float64 { return s.Surviving * min(lapsing*multiplier, 1) }
	if a.lapseSlope == 0 {
		s.LapseLow, s.LapseHigh = among(a.LapseMultiplier), among(a.LapseMultiplier)
		return
	}
	s.LapseSlope = s.Surviving * lapsing * a.lapseSlope
	s.LapseBase = math.FMA(s.LapseSlope, u.lapseThreshold.Number(i), s.Surviving*lapsing)
	s.LapseLow, s.LapseHigh = among(u.lapseFloor.Number(i)), among(u.lapseCap.Number(i))
}

// leak counts what the accounts earn in a step beyond the risk-free rate as owed to the
// policyholders, so that the best estimate is the value of their cash flows.
func (a *account) leak(k int, shocked float64) {
	block, excess := a.w.block, a.w.row(0)
	vec.Mul(excess, block.Growth(a.fund, k), block.Deflator(k+1))
	if k > 0 {
		shocked = 1
	}
	vec.Axpy(excess, -shocked, block.Deflator(k), excess)
	vec.Mul(excess, excess, a.Value)
	vec.AddProduct(a.income, -1, excess, a.InForce)
}

// post adds the latest step's flows to a row.
func (a *account) post(row *Row, premiumDue bool) {
	s, held, lapsed, staying := &a.step, a.Sum(vec.SumHeld), a.Sum(vec.SumLapsed), a.Sum(vec.SumStaying)
	charges := float64(lapsed * s.SurrenderCharge)
	row[Deaths] += float64(held * s.Keep * s.Dying)
	row[Lapses] += lapsed - charges
	row[Expenses] += float64(held*a.costs.fundExpense) + float64(staying*s.Expense)
	row[Arrears] += float64(held * a.costs.fundExpense)
	row[Guarantees] += a.Sum(vec.SumTopUp)
	row[Charges] += float64(held*a.fee) + charges
	if s.Withdrawal > 0 {
		row[Survivals] += float64(a.Sum(vec.SumWithdrawn) * s.Surviving)
	}
	if premiumDue {
		row[Premiums] += float64(staying * a.premium)
	}
}

// lapseInMass follows a year's last step, whose expense for the next those who leave do not cost.
func (a *account) lapseInMass(year int, deflator []float64) {
	share := a.MassAfter(year)
	for lane := 0; share > 0 && lane < len(a.income); lane++ {
		if value := a.Value[lane]; value > 0 {
			leaving := float64(share * a.InForce[lane])
			kept := value - max(float64(value*(1-a.costs.charge)), a.surrenderGuarantee) + a.step.Expense
			a.income[lane], a.InForce[lane] = math.FMA(leaving*kept, deflator[lane], a.income[lane]), a.InForce[lane]-leaving
		}
	}
}

// anniversary ratchets the guarantees, and then takes the next year's premium.
func (a *account) anniversary(year int) {
	value := a.Value[:len(a.income)]
	move := func(g *guarantee, amounts []float64) {
		if g.ratchet {
			vec.Max(amounts, amounts, value)
		}
		if a.due.has(year) {
			vec.Affine(amounts, 1, amounts, g.premiumShare*a.premium)
		}
	}
	move(&a.death, a.Death[:len(value)])
	move(&a.maturity, a.Maturity[:len(value)])
	if a.due.has(year) {
		vec.Affine(value, 1, value, a.premium)
	}
}

func (a *account) mature(end int) {
	weight, topUp := a.w.row(0), a.w.row(1)
	vec.Fill(topUp, 0)
	// The annuity is on the policy's own mortality, in arrears.
	alive := a.incomeGuarantee
	for years := 1; alive > 0; years++ {
		if alive *= 1 - a.Mortality.Rate(a.Age+a.Term+years-1); alive > 0 {
			vec.Axpy(topUp, alive, a.w.bond(end, years), topUp)
		}
	}
	vec.Max(topUp, topUp, a.Maturity)
	vec.Axpy(topUp, -1, a.Value, topUp)
	vec.Max(topUp, a.w.zeros, topUp)
	vec.Mul(weight, a.InForce, a.w.block.Deflator(end))
	vec.Mul(topUp, topUp, weight)
	vec.Axpy(a.income, -1, topUp, a.income)
	if a.w.Ledger != nil {
		a.w.Ledger[end][Maturities] += vec.Dot(weight, a.Value)
		a.w.Ledger[end][Guarantees] += vec.Sum(topUp)
	}
}

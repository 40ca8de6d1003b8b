package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// accountCost is about the nanoseconds of a policy's step on one path.
const accountCost = 0.25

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
		w.accounts, w.stepSums = vec.NewAccounts(), new([vec.MostSteps]vec.StepSums)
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
	byYears := m > 1 && a.account > 0 && w.trace == nil && !u.leaks[a.fund]
	for year := 0; year < min(a.Term, block.To/m); year++ {
		u.setRates(&a, i, year)
		s.Expense = u.shocked(expense, i, year)
		if expense *= inflation; year+1 == a.Term {
			expense = 0
		}
		if next := u.shocked(expense, i, year+1); byYears && s.SuitsYear() {
			a.wholeYear(year, next)
		} else {
			a.stepByStep(year, next, u)
		}
		if s.Surviving == 0 {
			return
		}
	}
	if end := a.Term * m; end <= block.To {
		a.mature(end)
	}
}

// wholeYear takes the expense of the next year's first step, which falls at this one's end.
func (a *account) wholeYear(year int, nextExpense float64) {
	w, m := a.w, a.w.block.StepsPerYear
	var sums *[vec.MostSteps]vec.StepSums
	if w.Ledger != nil {
		sums = w.stepSums
	}
	a.step.ApplyYear(a.income, w.fundYears(a.fund)[year], m, nextExpense, a.Accounts, sums)
	for j := 0; sums != nil && j < m-1; j++ {
		a.post(&w.Ledger[year*m+j+1], &sums[j])
	}
	if a.step.Expense = nextExpense; sums != nil {
		a.post(&w.Ledger[(year+1)*m], &sums[m-1])
	}
	a.anniversary(year + 1)
}

func (a *account) stepByStep(year int, nextExpense float64, u *unitLinked) {
	w, block, m := a.w, a.w.block, u.perYear
	for k := year * m; k < (year+1)*m; k++ {
		anniversary := k+1 == (year+1)*m
		if anniversary {
			a.step.Expense = nextExpense
		}
		if u.leaks[a.fund] && k >= block.From && !block.Given {
			a.leak(k, u.levels[a.fund])
		}
		a.step.Apply(a.income, block.Growth(a.fund, k), w.deflator(k), a.Accounts)
		if w.Ledger != nil {
			a.post(&w.Ledger[k+1], &a.Sums)
		}
		if anniversary {
			a.anniversary(year + 1)
		}
		if w.trace != nil && k >= block.From {
			a.record(k+1, a.step.Dying)
		}
		if a.step.Surviving == 0 {
			return
		}
	}
}

func (u *unitLinked) setRates(a *account, i, year int) {
	s := &a.step
	a.costs = a.costsIn(year)
	s.Dying, s.SurrenderCharge, s.Margin, s.Withdrawal = a.w.perStep(a.Mortality.Rate(a.Age+year)), a.costs.charge, a.fee-a.costs.fundExpense, 0
	if s.Surviving = 1 - s.Dying; a.withdrawing.has(year) {
		s.Withdrawal = a.withdrawal
	}
	lapsing := a.w.perStep(a.YearlyLapse(year))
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

// post adds a step's flows to a row.
func (a *account) post(row *Row, sums *vec.StepSums) {
	s, held, lapsed := &a.step, sums.Sum(vec.SumHeld), sums.Sum(vec.SumLapsed)
	charges, fundExpense := float64(lapsed*s.SurrenderCharge), float64(held*a.costs.fundExpense)
	row[Deaths] += float64(held * s.Keep * s.Dying)
	row[Lapses] += lapsed - charges
	row[Expenses] += fundExpense
	row[Arrears] += fundExpense
	row[Guarantees] += sums.Sum(vec.SumTopUp)
	row[Charges] += float64(held*a.fee) + charges
	if s.Expense != 0 {
		row[Expenses] += float64(sums.Sum(vec.SumStaying) * s.Expense)
	}
	if s.Withdrawal > 0 {
		row[Survivals] += float64(sums.Sum(vec.SumWithdrawn) * s.Surviving)
	}
}

// lapseInMass follows a year's last step, whose expense for the next those who leave do not cost.
func (a *account) lapseInMass(year int) {
	share, deflator := a.MassAfter(year), a.w.deflator((year+1)*a.w.block.StepsPerYear-1)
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
	if at := year * a.w.block.StepsPerYear; a.w.Ledger != nil && a.due.has(year) {
		a.w.Ledger[at][Premiums] += float64(a.premium * vec.Dot(a.InForce[:len(value)], a.w.deflator(at-1)))
	}
	a.lapseInMass(year - 1)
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

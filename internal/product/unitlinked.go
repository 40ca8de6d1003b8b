package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// unitLinked is an account in a fund, with guarantees.
type unitLinked struct {
	*policies
	fund, account, fee, fundExpense, surrenderCharge, surrenderGuarantee plan.Column
	death, maturity                                                      guaranteeColumns
	withdrawal, withdrawalYears, incomeGuarantee                         plan.Column
	lapseSlope, lapseThreshold, lapseFloor, lapseCap                     plan.Column
	// leaks is by fund.
	leaks []bool
}

type guaranteeColumns struct{ amount, rollup, ratchet, premiumShare plan.Column }

func newUnitLinked(p *policies) product {
	c := p.book.Columns
	guarantee := func(on string) guaranteeColumns {
		return guaranteeColumns{c[on+"_guarantee"], c[on+"_rollup"], c[on+"_ratchet"], c[on+"_premium_share"]}
	}
	var leaks []bool
	for i := range p.plan.Funds {
		leaks = append(leaks, p.plan.Funds[i].Leaks())
	}
	return &unitLinked{p, c["fund"], c["account"], c["fee"], c["fund_expense"], c["surrender_charge"], c["surrender_guarantee"],
		guarantee("death"), guarantee("maturity"), c["withdrawal"], c["withdrawal_years"], c["income_guarantee"],
		c["lapse_slope"], c["lapse_threshold"], c["lapse_floor"], c["lapse_cap"], leaks}
}

// contract is one policy's terms, once any premium at the valuation date is paid.
// The rates are for one step.
type contract struct {
	life.Policy
	fund                      int
	account, fee, fundExpense float64
	premium                   float64
	// due leaves out the valuation date.
	due                years
	surrenderCharge    life.Yearly
	surrenderGuarantee float64
	death, maturity    guarantee
	withdrawal         float64
	withdrawing        years
	incomeGuarantee    float64
	lapseSlope         float64
	shock              *life.Shock
}

type guarantee struct {
	amount, growth, premiumShare float64
	ratchet                      bool
}

func (u *unitLinked) read(c *contract, i int) {
	m := u.perYear
	*c = contract{Policy: u.life(i), account: u.account.Number(i),
		fee: life.PerStep(u.fee.Number(i), m), fundExpense: life.PerStep(u.fundExpense.Number(i), m),
		surrenderCharge: u.yearly(&u.surrenderCharge, i), surrenderGuarantee: u.surrenderGuarantee.Number(i),
		death: u.death.read(i, m), maturity: u.maturity.read(i, m),
		incomeGuarantee: u.incomeGuarantee.Number(i), lapseSlope: u.lapseSlope.Number(i), shock: &u.stress.Shock}
	c.fund, _ = u.fund.Ref(i)
	c.LapseMultiplier = min(max(1, u.lapseFloor.Number(i)), u.lapseCap.Number(i))
	if c.withdrawal = u.withdrawal.Number(i) / float64(m); c.withdrawal > 0 {
		c.withdrawing.to = int(u.withdrawalYears.Number(i))
	}
	if c.premium = u.premium.Number(i); c.premium > 0 {
		c.due = u.dueYears(i)
	}
	if c.due.has(0) {
		c.account += c.premium
		c.death.amount = math.FMA(c.death.premiumShare, c.premium, c.death.amount)
		c.maturity.amount = math.FMA(c.maturity.premiumShare, c.premium, c.maturity.amount)
		c.due.from = 1
	}
}

func (g *guaranteeColumns) read(i, perYear int) guarantee {
	return guarantee{g.amount.Number(i), life.GrowthPerStep(g.rollup.Number(i), perYear), g.premiumShare.Number(i), g.ratchet.Number(i) != 0}
}

// dependsOnPath reports whether the cash flows need more than the fund's level.
func (c *contract) dependsOnPath() bool {
	guaranteed := c.death.amount+c.death.premiumShare+c.maturity.amount+c.maturity.premiumShare+c.surrenderGuarantee > 0
	return c.death.ratchet || c.maturity.ratchet || !c.withdrawing.none() || c.incomeGuarantee > 0 ||
		c.lapseSlope != 0 && c.Lapse != life.Yearly{} || guaranteed && !c.due.none()
}

func (u *unitLinked) fold(f *flows, i int) bool {
	var c contract
	u.read(&c, i)
	f.account = math.FMA(c.Count, u.account.Number(i)*u.levels[c.fund], f.account)
	if c.Count > 0 && (c.dependsOnPath() || u.leaks[c.fund]) {
		u.foldToday(f, i)
		return false
	}
	// Nobody lapses from an empty account.
	if c.account == 0 {
		if c.LapsesFrom = c.due.from; c.due.none() {
			c.LapsesFrom = c.Term
		}
	}
	u.begin(f, i, c.Policy)
	u.addPremiums(f, i)
	c.foldUnits(f)
	if !c.due.none() {
		c.foldLaterPremiums(f, u.discount)
	}
	return true
}

// foldToday adds what is paid at the valuation date.
func (u *unitLinked) foldToday(f *flows, i int) {
	count := u.count.Number(i)
	f.fixed[0][Expenses] += float64(count * u.shocked(u.stepExpense(i), i, 0))
	if u.dueYears(i).has(0) {
		f.fixed[0][Premiums] += float64(count * u.premium.Number(i))
	}
}

// yearlyCosts are the shares of an account that a lapse loses, and that a step costs the company.
type yearlyCosts struct{ charge, fundExpense float64 }

func (c *contract) costsIn(year int) yearlyCosts {
	return yearlyCosts{c.surrenderCharge.In(year), float64(c.fundExpense * c.shock.ExpenseLevel(year))}
}

func (u *unitLinked) exits(i int) Exits {
	account := u.account.Number(i)
	e := Exits{max(account, u.death.amount.Number(i)), max(account*(1-u.yearly(&u.surrenderCharge, i).In(0)), u.surrenderGuarantee.Number(i))}
	if account == 0 {
		e.Surrender = plan.Absent
	}
	return e
}

// pay adds a step's flows from so many units in each account at its start, and
// returns the number left.
func (c *contract) pay(row *Row, n *life.Step, units float64, costs yearlyCosts) float64 {
	held, left := float64(n.InForce*units), float64(units*(1-c.fee))
	lapsed := float64(n.Lapses * left)
	charges := float64(lapsed * costs.charge)
	row[Deaths] += float64(n.Deaths * left)
	row[Lapses] += lapsed - charges
	row[Maturities] += float64(n.Maturities * left)
	row[Expenses] += float64(held * costs.fundExpense)
	row[Arrears] += float64(held * costs.fundExpense)
	row[Charges] += float64(held*c.fee) + charges
	return left
}

// foldUnits follows the account in units of its fund, whose number at any step does
// not depend on the scenario.
func (c *contract) foldUnits(f *flows) {
	u, units, onDeath, atTerm := f.unitsOf(c.fund), c.account, c.death.amount, c.maturity.amount
	for year, k := 0, 0; k < len(f.lives); year++ {
		costs := c.costsIn(year)
		for end := min(k+f.perYear, len(f.lives)); k < end; k++ {
			n := &f.lives[k]
			units = c.pay(&u.rows[k+1], n, units, costs)
			onDeath, atTerm = onDeath*c.death.growth, atTerm*c.maturity.growth
			f.guarantee(u, k+1, n.Deaths, onDeath, units)
			if c.surrenderGuarantee > 0 {
				f.guarantee(u, k+1, n.Lapses, c.surrenderGuarantee, units*(1-costs.charge))
			}
			if n.Maturities > 0 {
				f.guarantee(u, k+1, n.Maturities, atTerm, units)
			}
		}
	}
}

// foldLaterPremiums needs no guarantees. Units that a premium buys are worth the
// premium, so all that flows from them is worth a fixed amount when it is paid.
func (c *contract) foldLaterPremiums(f *flows, discount []float64) {
	if f.bought == nil {
		f.bought, f.worth = make(Ledger, len(f.fixed)), make([]float64, len(f.fixed))
	}
	m, value := f.perYear, 0.0
	for k := range f.lives {
		if k%m == 0 && c.due.has(k/m) {
			value = math.FMA(c.premium, discount[k], value)
		}
		value = c.pay(&f.bought[k+1], &f.lives[k], value, c.costsIn(k/m))
	}
	// later is the company's income from a unit that is in each account at step k.
	later := 0.0
	for k := len(f.lives) - 1; k >= m; k-- {
		var row Row
		left := c.pay(&row, &f.lives[k], 1, c.costsIn(k/m))
		later = math.FMA(left, later, f.income(&row))
		if k%m == 0 && c.due.has(k/m) {
			f.worth[k] += float64(c.premium * later)
		}
	}
}

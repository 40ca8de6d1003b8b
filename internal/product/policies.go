package product

import (
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// policies reads the fields that every product has.
type policies struct {
	*Assumptions
	book  *plan.Book
	basis Basis
	// stressed is what the stress does to the death rates.
	stressed *[plan.MaxAge + plan.MaxTerm]life.YearStress
	perYear  int
	// linked is set if the policyholders hold units.
	linked bool
	// pool is nil unless a segregated fund backs the book.
	pool *pool
	// discount is the curve's factor for each time, in steps.
	discount []float64

	count, age, term, duration, mortality, scale, lapse    plan.Column
	expense, inflation, premium, nextPremium, premiumYears plan.Column
}

func newPolicies(a *Assumptions, b *plan.Book, basis Basis) *policies {
	p, m, stress, c := a.plan, a.market, a.stress, b.Columns
	all := &policies{Assumptions: a, book: b, basis: basis, stressed: stress.Years(), perYear: p.Run.StepsPerYear, linked: b.Product == plan.UnitLinked,
		count: c["count"], age: c["age"], term: c["term"], duration: c["duration"],
		mortality: c["mortality"], scale: c["mortality_scale"], lapse: c["lapse"],
		expense: c["expense"], inflation: c["expense_inflation"],
		premium: c["premium"], nextPremium: c["next_premium"], premiumYears: c["premium_years"]}
	if fund, ok := p.Backing(b); ok {
		all.pool = a.pools[fund]
	}
	for k := range b.LongestTerm()*all.perYear + 1 {
		all.discount = append(all.discount, m.Discount(m.Time(k)))
	}
	return all
}

func (p *policies) newFlows(years int) *flows {
	return &flows{perYear: p.perYear, linked: p.linked, pool: p.pool, fixed: make(Ledger, years*p.perYear+1)}
}

func (p *policies) termOf(i int) int { return int(p.term.Number(i)) }

// yearly reads a field that can be a list by policy year.
func (p *policies) yearly(c *plan.Column, i int) life.Yearly {
	if list, ok := c.Ref(i); ok {
		return life.ByPolicyYear(&p.book.Schedules[list], int(p.duration.Number(i)))
	}
	return life.Yearly{Flat: c.Number(i)}
}

// table reads a field that is a life table or a flat rate.
func (p *policies) table(c, scale *plan.Column, i int) life.Mortality {
	m := life.Mortality{Flat: c.Number(i), Scale: scale.Number(i)}
	if table, ok := c.Ref(i); ok {
		m.Table = &p.plan.Tables[table]
	}
	return m
}

func (p *policies) life(i int) life.Policy {
	policy := life.Policy{Count: p.count.Number(i), Age: int(p.age.Number(i)), Term: p.termOf(i),
		Mortality: p.table(&p.mortality, &p.scale, i), Lapse: p.yearly(&p.lapse, i), LapseStress: p.stress.Lapse, LapseMultiplier: 1}
	policy.Mortality.Stressed, policy.Mortality.From = p.stressed, policy.Age
	if shock := &p.stress.Shock; shock.Lapse != 0 || shock.Mass != 0 {
		policy.Shock = shock
	}
	return policy
}

// stepExpense is one policy's, in each step of the first year.
func (p *policies) stepExpense(i int) float64 {
	return p.expense.Number(i) * (1 + p.stress.Expense) / float64(p.perYear)
}

// shocked is a policy's expense in a year, after any shock.
func (p *policies) shocked(expense float64, i, year int) float64 {
	if shock := &p.stress.Shock; shock.Expense != 0 || shock.Inflation != 0 {
		return float64(expense * shock.ExpenseFactor(year, p.inflation.Number(i)))
	}
	return expense
}

// years is the whole years t with from <= t < to.
type years struct{ from, to int }

func (y years) has(year int) bool { return y.from <= year && year < y.to }
func (y years) none() bool        { return y.from >= y.to }

// dueYears is when a policy's premiums fall due.
func (p *policies) dueYears(i int) years {
	return years{int(p.nextPremium.Number(i)), min(int(p.premiumYears.Number(i)), p.termOf(i))}
}

// begin works out a policy's decrements, which are valid until the next policy's,
// and adds its expenses.
func (p *policies) begin(f *flows, i int, policy life.Policy) []life.Step {
	f.lives = policy.Project(f.lives, p.perYear)
	expense, inflation := p.stepExpense(i), 1+p.inflation.Number(i)
	for start := 0; start < len(f.lives) && expense != 0; start += p.perYear {
		shocked := p.shocked(expense, i, start/p.perYear)
		for k := start; k < min(start+p.perYear, len(f.lives)); k++ {
			f.fixed[k][Expenses] += float64(f.lives[k].InForce * shocked)
		}
		expense *= inflation
	}
	return f.lives
}

// addPremiums adds the level premiums of the policy that was begun.
func (p *policies) addPremiums(f *flows, i int) {
	premium, due := p.premium.Number(i), p.dueYears(i)
	for k := due.from * p.perYear; k < min(due.to*p.perYear, len(f.lives)) && premium != 0; k += p.perYear {
		f.fixed[k][Premiums] += float64(f.lives[k].InForce * premium)
	}
}

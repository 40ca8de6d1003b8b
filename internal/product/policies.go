package product

import (
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// policies reads the fields that every product has.
type policies struct {
	plan *plan.Plan
	book *plan.Book

	count, age, term, duration, mortality, scale, lapse plan.Column
	expense, inflation                                  plan.Column

	flatLapse [1]float64
	steps     []life.Step
}

func newPolicies(p *plan.Plan, b *plan.Book) *policies {
	c := b.Columns
	return &policies{plan: p, book: b, count: c["count"], age: c["age"], term: c["term"], duration: c["duration"],
		mortality: c["mortality"], scale: c["mortality_scale"], lapse: c["lapse"],
		expense: c["expense"], inflation: c["expense_inflation"]}
}

// longest is the number of steps in the longest term.
func (p *policies) longest() int {
	years := 0.0
	for _, term := range p.term.Numbers {
		years = max(years, term)
	}
	return int(years) * p.plan.Run.StepsPerYear
}

// decrements are valid until the next call.
func (p *policies) decrements(i int, canLapse bool) []life.Step {
	policy := life.Policy{Count: p.count.Number(i), Age: int(p.age.Number(i)), Term: int(p.term.Number(i)),
		Duration:  int(p.duration.Number(i)),
		Mortality: life.Mortality{Flat: p.mortality.Number(i), Scale: p.scale.Number(i)}, Lapse: p.flatLapse[:]}
	if table, ok := p.mortality.Ref(i); ok {
		policy.Mortality.Table = &p.plan.Tables[table]
	}
	switch schedule, listed := p.lapse.Ref(i); {
	case !canLapse:
		p.flatLapse[0] = 0
	case listed:
		policy.Lapse = p.book.Schedules[schedule]
	default:
		p.flatLapse[0] = p.lapse.Number(i)
	}
	p.steps = policy.Project(p.steps, p.plan.Run.StepsPerYear)
	return p.steps
}

// addExpenses adds a policy's expenses to outgo, at the start of each step.
func (p *policies) addExpenses(outgo []float64, i int, steps []life.Step) {
	perYear := p.plan.Run.StepsPerYear
	expense, inflation := p.expense.Number(i)/float64(perYear), 1+p.inflation.Number(i)
	for k := 0; k < len(steps) && expense != 0; k++ {
		if k > 0 && k%perYear == 0 {
			expense *= inflation
		}
		outgo[k] += float64(steps[k].InForce * expense)
	}
}

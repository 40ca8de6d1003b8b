package product

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// flows is the sum of any number of policies' cash flows.
type flows struct {
	perYear int
	// linked is set if premiums and benefits pass through the policyholders' accounts.
	linked  bool
	account float64

	fixed Ledger
	units []*units
	// bought has the present values of the flows from units that later premiums
	// buy, and worth what the income among them is worth when they are bought.
	bought Ledger
	worth  []float64

	rules   []*rule
	byTerms map[crediting]*rule
	// slots counts the rules' rows.
	slots int
	// pool is the segregated fund of the rules, if any. Its own flows have room for every rule.
	pool      *pool
	boundless bool
	// spare is for one policy's fixed amounts.
	spare Ledger
	// unused is memory for new strands.
	unused []Ledger

	// lives is the latest policy's decrements, and surrenders its values on a lapse.
	lives      []life.Step
	surrenders []float64
}

// units are the flows that follow one fund's level.
type units struct {
	fund       int
	rows       Ledger
	guarantees []ladder
}

func (f *flows) unitsOf(fund int) *units {
	for _, u := range f.units {
		if u.fund == fund {
			return u
		}
	}
	f.units = append(f.units, &units{fund: fund, rows: make(Ledger, len(f.fixed)), guarantees: make([]ladder, len(f.fixed))})
	return f.units[len(f.units)-1]
}

// guarantee makes the company top up so many policies' units to an amount each.
func (f *flows) guarantee(u *units, at int, policies, amount, units float64) {
	switch {
	case policies == 0 || amount == 0:
	case units < amount*0x1p-200:
		// No fund can grow so far; and the strike would overflow.
		f.fixed[at][Guarantees] += float64(policies * amount)
	default:
		u.guarantees[at].add(amount/units, float64(policies*units))
	}
}

// income is the company's own share of a row.
func (f *flows) income(r *Row) float64 { return r.income(f.linked) }

func (r *Row) income(linked bool) float64 {
	if linked {
		return r[Charges] - r[Expenses] - r[Guarantees]
	}
	return r[Premiums] - r.Outgo()
}

func (f *flows) fixedIncome(at int) float64 {
	if f.worth == nil {
		return f.income(&f.fixed[at])
	}
	return f.income(&f.fixed[at]) + f.worth[at]
}

// afterSurvey gives empty flows for the same policies to be folded into again, if
// any ladder had too many puts to keep; and else nil.
func (f *flows) afterSurvey() *flows {
	if !slices.ContainsFunc(f.units, func(u *units) bool {
		return slices.ContainsFunc(u.guarantees, func(l ladder) bool { return l.surveyed() })
	}) {
		return nil
	}
	again := &flows{perYear: f.perYear, linked: f.linked, fixed: make(Ledger, len(f.fixed))}
	for _, u := range f.units {
		for k := range u.guarantees {
			again.unitsOf(u.fund).guarantees[k] = u.guarantees[k].again()
		}
	}
	return again
}

func (f *flows) seal() {
	for _, u := range f.units {
		for k := range u.guarantees {
			u.guarantees[k].seal()
		}
	}
}

func (u *units) simulate(income []float64, w *Workspace) {
	block, paid := w.block, w.row(0)
	vec.Fill(paid, 0)
	before := 0.0
	for k := block.From + 1; k <= block.To && k < len(u.guarantees); k++ {
		if u.guarantees[k].empty() {
			continue
		}
		u.guarantees[k].addPayoff(paid, block.Deflator(k), block.Level(u.fund, k))
		if w.Ledger != nil {
			sum := vec.Sum(paid)
			w.Ledger[k][Guarantees] += sum - before
			before = sum
		}
	}
	vec.Axpy(income, -1, paid, income)
}

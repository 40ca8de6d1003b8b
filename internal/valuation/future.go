package valuation

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/product"
)

// Future values a book's policies on the central scenario, under shocks that come at later whole years.
//
// Most products' flows are in proportion to the policies in force. One projection under a shock
// then gives its effect from every year, so that the work grows with the term and not its square.
type Future struct {
	company *Company
	today   *Today
	book    int
	tick    func() error
	ledger  product.Ledger

	policy        int
	base, shocked course
	changes       []float64
}

// course is one projection of a policy.
type course struct {
	resolved
	value float64
	years []product.Year
	// rest has the present value of the flows from each year on, and a last 0.
	rest []float64
}

// OnCentral passes on a book's Future.
func (c *Company) OnCentral(book int, tick func() error, use func(*Future) error) error {
	b := &c.plan.Books[book]
	needs := product.Needs{Funds: c.plan.FundsOf(b), Stepwise: c.plan.FundsOf(b), Steps: b.LongestTerm() * c.Market.StepsPerYear}
	return c.newStretch(c.Market.Central(), 0, []product.Needs{needs}).eachBlock(CentralPath, tick, func(t *Today) error {
		return use(&Future{company: c, today: t, book: book, tick: tick})
	})
}

// Begin turns to a policy.
func (f *Future) Begin(policy int) error {
	f.policy = policy
	return f.project(&f.base, life.Shock{})
}

func (f *Future) project(c *course, shock life.Shock) error {
	c.resolved = resolve(f.company.Variant(f.book, Variant{Shock: shock}).ResolveOver(c.Book, f.policy))
	f.ledger = append(f.ledger[:0], make(product.Ledger, c.Steps()+1)...)
	c.value = c.Account() - c.KnownToday(f.ledger)
	if c.needs.Items > 0 {
		income, err := f.today.project(f.book, c.Book, 0, c.needs.Items, f.ledger)
		if err != nil {
			return err
		}
		c.value -= income[0]
	}
	c.years = f.ledger.Years(c.years[:0], f.company.Market.StepsPerYear)
	c.rest = append(c.rest[:0], make([]float64, len(c.years)+1)...)
	for year := len(c.years) - 1; year >= 0; year-- {
		c.rest[year] = c.rest[year+1] + c.years[year].Cost()
	}
	return f.tick()
}

// Changes has, for each year of the policy's term, what a shock then adds to its best estimate today.
// The first is left at 0. They are valid until the next call.
func (f *Future) Changes(shock life.Shock) ([]float64, error) {
	f.changes = append(f.changes[:0], make([]float64, len(f.base.years))...)
	known, err := 1, error(nil)
	switch {
	case !f.base.Proportional():
	case shock.Expense != 0 || shock.Inflation != 0:
		known = f.raiseExpenses(shock)
	default:
		known, err = f.rescale(shock)
	}
	for shock.From = known; shock.From < len(f.changes) && err == nil; shock.From++ {
		err = f.project(&f.shocked, shock)
		f.changes[shock.From] = f.shocked.value - f.base.value
	}
	return f.changes, err
}

// raiseExpenses needs no projection, since expenses change no other flow. It returns the number of years done.
func (f *Future) raiseExpenses(shock life.Shock) (known int) {
	inflation := f.company.plan.Books[f.book].Columns["expense_inflation"].Number(f.policy)
	// all is the value of the expenses to come, and extra what the shock's inflation adds to that of the policy's own.
	var all, own, extra float64
	for year := len(f.changes) - 1; year > 0; year-- {
		y := &f.base.years[year]
		extra = math.FMA(shock.Inflation/(1+inflation), own+extra, extra)
		all, own = all+y.Expenses, own+(y.Expenses-y.Arrears)
		f.changes[year] = math.FMA(1+shock.Expense, extra, shock.Expense*all)
	}
	return len(f.changes)
}

// rescale shocks every year, and scales what is left to the policies that would be in force with no shock.
// It returns the number of years done, which is short of the term if the shock leaves no policy.
func (f *Future) rescale(shock life.Shock) (known int, err error) {
	shock.From, shock.Recurring = 1, true
	if err := f.project(&f.shocked, shock); err != nil {
		return 0, err
	}
	base, shocked := &f.base, &f.shocked
	for known = 1; known < len(f.changes); known++ {
		// Those who lapse at once are paid at the end of the year before.
		year := known
		if shock.Mass != 0 {
			year--
		}
		if base.InForce(year) == 0 {
			continue
		}
		if shocked.InForce(year) <= 0x1p-500*base.InForce(year) {
			break
		}
		rest := shocked.rest[year]
		if shock.Mass != 0 || shock.Catastrophe != 0 {
			// These strike once, and those who stay go on as before.
			if rest = shocked.years[year].Cost(); base.InForce(year+1) > 0 {
				rest = math.FMA(shocked.InForce(year+1)/base.InForce(year+1), base.rest[year+1], rest)
			}
		}
		f.changes[known] = math.FMA(base.InForce(year)/shocked.InForce(year), rest, -base.rest[year])
	}
	return known, nil
}

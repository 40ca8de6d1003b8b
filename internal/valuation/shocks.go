package valuation

import (
	"math"
	"sync"

	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Batches is the number of parts, by block, in which the paths are summed for a standard error.
const Batches = 16

// fewPolicies is the most in a book that are each run on the paths, if prices would do.
const fewPolicies = 256

// Variant is one way to value a policy.
type Variant struct {
	Basis product.Basis
	Shock life.Shock
}

// Estimate is a policy's best estimate in one variant.
type Estimate struct {
	Value float64
	// Sums has the simulated part's over each batch of paths, unless it was Priced.
	Sums   [Batches]float64
	Priced bool
}

type variantKey struct {
	book int
	Variant
	// paths is zero for the portfolio, and otherwise that of its prices.
	paths Paths
}

// once remembers what a function makes.
func once[T any](known *sync.Map, key any, f func() (T, error)) (T, error) {
	made, ok := known.Load(key)
	if !ok {
		made, _ = known.LoadOrStore(key, sync.OnceValues(f))
	}
	return made.(func() (T, error))()
}

// Variant has a book's policies as they are in the plan, and not merged.
func (c *Company) Variant(book int, v Variant) *product.Portfolio {
	p, _ := once(&c.variants, variantKey{book, v, Paths{}}, func() (*product.Portfolio, error) {
		return c.portfolio(&c.plan.Books[book], v.Basis, life.Stress{Shock: v.Shock}), nil
	})
	return p
}

// Prices are those that a large book's policies are valued with, and nil for a small one's.
func (c *Company) Prices(book int, v Variant, paths Paths) (*product.Prices, error) {
	if c.plan.Books[book].Policies <= fewPolicies {
		return nil, nil //nolint:nilnil // Having none is no failure.
	}
	return once(&c.variants, variantKey{book, v, paths}, func() (*product.Prices, error) {
		return c.newPrices(resolve(c.portfolio(product.Merge(&c.plan.Books[book]), v.Basis, life.Stress{Shock: v.Shock}).All()), paths)
	})
}

// Estimates values a book's policies from first up to end. They are by policy, and then by variant.
func (c *Company) Estimates(book, first, end int, variants []Variant, paths Paths, tick func() error) ([]Estimate, error) {
	estimates := make([]Estimate, (end-first)*len(variants))
	var (
		unpriced []resolved
		places   []*Estimate
		ledger   product.Ledger
		spent    *product.Book
	)
	for n, v := range variants {
		portfolio := c.Variant(book, v)
		prices, err := c.Prices(book, v, paths)
		for i := 0; i < end-first && err == nil; i++ {
			e, policy := &estimates[i*len(variants)+n], resolve(portfolio.ResolveOver(spent, first+i))
			ledger = append(ledger[:0], make(product.Ledger, policy.Steps()+1)...)
			e.Value = policy.Account() - policy.KnownToday(ledger)
			if policy.needs.Items > 0 && prices != nil {
				var income float64
				income, e.Priced = prices.Value(policy.Book, ledger)
				e.Value -= income
			}
			if spent = policy.Book; policy.needs.Items > 0 && !e.Priced {
				unpriced, places, spent = append(unpriced, policy), append(places, e), nil
			}
			err = tick()
		}
		if err != nil {
			return nil, err
		}
	}
	if unpriced == nil {
		return estimates, nil
	}
	block := 0
	err := c.newStretch(c.Market, 0, needsOf(unpriced)).eachBlock(paths, tick, func(t *Today) error {
		for i, policy := range unpriced {
			income, err := t.project(book, policy.Book, 0, policy.needs.Items, nil)
			if err != nil {
				return err
			}
			sum := vec.Sum(income)
			places[i].Sums[block%Batches] -= sum
			places[i].Value = math.FMA(-1/float64(paths.Count), sum, places[i].Value)
		}
		block++
		return nil
	})
	return estimates, err
}

// Bears reports whether a shock can change a book's projection.
func (e *Economy) Bears(book int, s life.Shock) bool {
	b := &e.plan.Books[book]
	bears := e.bearsOf(b)
	_, segregated := e.plan.Backing(b)
	switch {
	case segregated:
		return true
	case s.Mass != 0:
		return s.From > 0 && b.Product != plan.Annuity && (b.Formulas == nil || b.Formulas.Program(1).Reads(formula.LapseRate))
	case s.Lapse != 0:
		return bears[plan.LapseRisk]
	case s.Expense != 0 || s.Inflation != 0:
		return bears[plan.ExpenseRisk] || len(b.Columns["fund_expense"].Numbers) > 0
	}
	return bears[plan.TrendRisk] || b.Formulas != nil && b.Formulas.Program(1).Reads(formula.MortalityExcess)
}

// Package valuation values a whole company on blocks of scenarios: today, and
// at the end of a real-world year.
//
// The net asset value is the company's own assets plus the value of each book's
// income, since the policyholders' units are on both sides of the balance sheet.
package valuation

import (
	"fmt"
	"slices"
	"sync"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
)

// Company is a plan with every constant computed. It is safe for concurrent use.
type Company struct {
	*Economy

	// assumptions has those of each stress, so that a segregated fund's books share its accounts.
	assumptions sync.Map

	layout   []Section
	sections []resolved
	// wholes has each book in one piece, on the realistic basis, and books under each
	// stress that the life risks need.
	wholes []func() resolved
	books  func() []stressed

	today, central, later func() *stretch
	firstYear             func() *firstYear

	// These are made for each book when first wanted.
	pricing, variants sync.Map
}

// resolved is some policies, ready to be valued.
type resolved struct {
	*product.Book
	needs product.Needs
}

func resolve(b *product.Book) resolved { return resolved{b, b.Needs()} }

func (r resolved) needed() product.Needs { return r.needs }

func needsOf[T interface{ needed() product.Needs }](books []T) (needs []product.Needs) {
	for _, book := range books {
		needs = append(needs, book.needed())
	}
	return needs
}

// New resolves a valid plan.
func New(p *plan.Plan) *Company { return newCompany(NewEconomy(p)) }

// After resolves a valid plan just after a shock, for a valuation at time 0.
func After(p *plan.Plan, shock market.Shock) *Company {
	e := NewEconomy(p)
	e.Market = e.Market.After(shock)
	return newCompany(e)
}

func newCompany(e *Economy) *Company {
	p := e.plan
	c := &Company{Economy: e, layout: Sections(p)}
	merged := make([]*plan.Book, len(p.Books))
	for i := range p.Books {
		merged[i] = product.Merge(&p.Books[i])
		c.wholes = append(c.wholes, sync.OnceValue(c.addSections(i, merged[i])))
	}
	c.books = sync.OnceValue(func() (books []stressed) {
		for i, whole := range c.wholes {
			books = append(books, c.newStressed(merged[i], whole()))
		}
		return books
	})
	if p.Task == plan.TaskRun {
		c.books()
	}
	c.today = sync.OnceValue(func() *stretch { return c.newStretch(c.Market, 0, needsOf(c.sections)) })
	c.central = sync.OnceValue(func() *stretch { return c.newStretch(c.Market.Central(), 0, needsOf(c.sections)) })
	c.later = sync.OnceValue(func() *stretch { return c.newStretch(c.Market, p.Run.StepsPerYear, needsOf(c.books())) })
	c.firstYear = sync.OnceValue(c.newFirstYear)
	return c
}

func (c *Company) portfolio(b *plan.Book, basis product.Basis, stress life.Stress) *product.Portfolio {
	a, _ := once(&c.assumptions, stress, func() (*product.Assumptions, error) { return product.NewAssumptions(c.plan, c.Market, stress), nil })
	return a.Portfolio(b, basis)
}

func (c *Company) bookValue(book int) string {
	return fmt.Sprintf("the value of the book %q", c.plan.Books[book].Name)
}

func distinct(funds []int) []int {
	slices.Sort(funds)
	return slices.Compact(funds)
}

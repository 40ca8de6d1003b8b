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

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Company is a plan with every constant computed. It is safe for concurrent use.
type Company struct {
	Market *market.Model

	plan        *plan.Plan
	books       []product.Book
	needs       []product.Needs
	policyFunds []int

	today, later func() *stretch
	firstYear    func() *firstYear
}

// New resolves a valid plan.
func New(p *plan.Plan) *Company {
	c := &Company{plan: p, Market: market.New(&p.Market, p.Run.StepsPerYear), policyFunds: policyFunds(p)}
	for i := range p.Books {
		book := product.New(p, &p.Books[i])
		c.books, c.needs = append(c.books, book), append(c.needs, book.Simulated())
	}
	c.today = sync.OnceValue(func() *stretch { return c.newStretch(c.Market, 0) })
	c.later = sync.OnceValue(func() *stretch { return c.newStretch(c.Market, p.Run.StepsPerYear) })
	c.firstYear = sync.OnceValue(c.newFirstYear)
	return c
}

// Opening is what can be said of a book at the valuation date without simulating.
type Opening struct {
	Account float64
	// Known is the value of the income that is in closed form, and Central that
	// of the rest on the central scenario.
	Known, Central float64
	// Outgo is the value of the benefits and expenses in closed form, and
	// TimedOutgo the same with each weighted by its time in years.
	Outgo, TimedOutgo float64
}

// Open values each book as far as that needs no random numbers.
func (c *Company) Open() ([]Opening, error) {
	central := c.newStretch(c.Market.Central(), 0).newProjection()
	central.Draw(&rng.Block{}, 1)
	if err := central.Run(); err != nil {
		return nil, fmt.Errorf("on the central scenario %w", err)
	}
	generator := scenario.NewGenerator(c.Market, market.Span{}, c.plan.Funds, c.policyFunds)
	now := generator.NewBlock()
	now.Draw(&rng.Block{}, 1)

	openings := make([]Opening, len(c.books))
	for i, book := range c.books {
		var known, scratch [1]float64
		book.Known(generator.Market, 0)(known[:], scratch[:], now)
		o := Opening{Account: book.Account(), Known: known[0], Central: central.Book(i)[0]}
		for _, payment := range book.Outgo(c.Market) {
			o.Outgo += payment.Amount
			o.TimedOutgo += float64(payment.Time * payment.Amount)
		}
		figures := []float64{o.Account, o.Known, o.Central, o.TimedOutgo}
		if bad := vec.FirstNotFinite(figures); bad >= 0 {
			return nil, &scenario.NotFinite{What: c.bookValue(i), Value: figures[bad]}
		}
		openings[i] = o
	}
	return openings, nil
}

func (c *Company) bookValue(book int) string {
	return fmt.Sprintf("the value of the book %q", c.plan.Books[book].Name)
}

func distinct(funds []int) []int {
	slices.Sort(funds)
	return slices.Compact(funds)
}

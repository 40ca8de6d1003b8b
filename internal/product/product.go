// Package product turns books of policies into the company's own income: its
// fees and charges, less what it pays beyond the policyholders' accounts.
//
// The best estimate of a book is its accounts less the value of that income.
// Most of the income has a value in closed form, so only the rest is simulated.
package product

import (
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
)

// products is the registry. A product's policy fields are listed in package plan.
var products = map[string]func(*plan.Plan, *plan.Book) Book{
	plan.UnitLinked: newUnitLinked,
}

// New resolves one of a valid plan's books.
func New(p *plan.Plan, b *plan.Book) Book { return products[b.Product](p, b) }

// Book is a book's income on any scenario. It is safe for concurrent use.
//
// Income that falls exactly on the end of a span belongs to that span, and
// income at time 0 to the span that starts there.
type Book interface {
	// Account is the policyholders' units at the valuation date.
	Account() float64
	// Realised adds to income the deflated sum of all that a block's span pays.
	Realised(income []float64, block *scenario.Block)
	// Known prepares the part of the value at a step that is in closed form.
	Known(m *market.Simulation, step int) Valuer
	// Simulated tells what Simulate needs. With 0 steps, nothing is left to it.
	Simulated() Needs
	// Simulate adds to income the deflated sum of what Known leaves out, for a
	// step of the block's span.
	Simulate(income []float64, block *scenario.Block, step int)
	// Outgo lists the benefits and expenses that Simulate leaves out, at their
	// present values.
	Outgo(m *market.Model) []market.Payment
}

// Valuer adds a value on each of a block's scenarios to dst. It may use scratch.
type Valuer func(dst, scratch []float64, block *scenario.Block)

// Needs describes the simulated part of a book.
type Needs struct {
	Funds []int
	// Steps counts from the valuation date.
	Steps int
	// Cost is about the nanoseconds a path.
	Cost float64
}

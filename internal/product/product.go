// Package product turns books of policies into the company's own income: all
// that it receives less all that it pays, beyond the unit-linked accounts.
//
// The best estimate of a book is its accounts less the value of that income.
// Each product folds its policies into flows, whose size does not depend on
// their number: fixed amounts, units of funds, puts on those units, and amounts
// that follow a crediting rule. The first two have values in closed form. Only
// a policy that cannot be folded is projected by itself on each path.
package product

import (
	"github.com/nestgrid/nestgrid/internal/fund"
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// products is the registry. A product's policy fields are listed in package plan.
var products = map[string]func(*policies) product{
	plan.UnitLinked:    newUnitLinked,
	plan.Participating: newParticipating,
	plan.Savings:       newSavings,
	plan.Annuity:       newAnnuity,
	plan.Term:          newTerm,
	plan.RenewableTerm: newRenewableTerm,
	plan.Written:       newWritten,
}

// product has the rules of one kind of contract. It is safe for concurrent use.
type product interface {
	// fold adds a policy's cash flows to f, as far as it can. If that is not all
	// of them it returns false, and the product is a projector.
	fold(f *flows, policy int) (whole bool)
	// exits gives what one of a row's policies is paid if it dies or lapses at the valuation date.
	exits(policy int) Exits
}

// Exits are amounts, or plan.Absent: for a Death that is not known, and a Surrender that is not allowed.
type Exits struct{ Death, Surrender float64 }

// Exits are for all of a row's policies.
func (p *Portfolio) Exits(policy int) Exits {
	e := p.product.exits(policy)
	for _, amount := range []*float64{&e.Death, &e.Surrender} {
		if *amount != plan.Absent {
			*amount *= p.count.Number(policy)
		}
	}
	return e
}

// projector follows the policies that fold left unfinished.
type projector interface {
	project(policy int, income []float64, w *Workspace)
	// needs adds a policy's to n.
	needs(policy int, n *Needs)
}

// Portfolio is a book's policies, from which any of them can be resolved. It is
// safe for concurrent use.
type Portfolio struct {
	*policies
	product product
}

// Assumptions are a valid plan's under a stress, which never changes a tariff. They are safe
// for concurrent use.
type Assumptions struct {
	plan   *plan.Plan
	market *market.Model
	stress life.Stress
	// pools is by segregated fund.
	pools map[int]*pool
	// levels has each fund's, just after the market's shock.
	levels []float64
}

// NewAssumptions resolves nothing yet.
func NewAssumptions(p *plan.Plan, m *market.Model, stress life.Stress) *Assumptions {
	a := &Assumptions{p, m, stress, map[int]*pool{}, nil}
	for i := range p.Funds {
		a.levels = append(a.levels, fund.Opening(&p.Funds[i], m))
		if p.Funds[i].Segregated != nil {
			a.pools[i] = a.newPool(i)
		}
	}
	return a
}

// Portfolio reads one of the plan's books on a basis.
func (a *Assumptions) Portfolio(b *plan.Book, basis Basis) *Portfolio {
	p := newPolicies(a, basis.apply(b), basis)
	product := products[b.Product](p)
	if c, ok := product.(crediter); ok && p.responds() {
		product = newResponsive(c)
	}
	return &Portfolio{p, product}
}

// All resolves every policy.
func (p *Portfolio) All() *Book {
	rows := make([]int32, p.book.Policies)
	for i := range rows {
		rows[i] = int32(i)
	}
	return p.Resolve(rows...)
}

// Resolve makes a Book of some of the policies.
func (p *Portfolio) Resolve(rows ...int32) *Book {
	years := 0
	for _, i := range rows {
		years = max(years, p.termOf(int(i)))
	}
	return p.resolve(p.newFlows(years), rows)
}

// ResolveOver makes a Book of one policy in the memory of an old one, which can be nil.
func (p *Portfolio) ResolveOver(old *Book, row int) *Book {
	if old == nil {
		return p.Resolve(int32(row))
	}
	f, unused := old.flows, old.flows.unused
	for _, r := range f.rules {
		for _, s := range r.strands {
			unused = append(unused, s.slots[:0])
		}
	}
	clear(f.byTerms)
	*f = flows{perYear: p.perYear, linked: p.linked, pool: p.pool, fixed: append(f.fixed[:0], make(Ledger, p.termOf(row)*p.perYear+1)...),
		byTerms: f.byTerms, unused: unused, lives: f.lives[:0], surrenders: f.surrenders[:0]}
	return p.resolve(f, []int32{int32(row)})
}

func (p *Portfolio) resolve(empty *flows, rows []int32) *Book {
	b := &Book{portfolio: p}
	foldAll := func(f *flows) {
		b.flows, b.singles = f, nil
		for _, i := range rows {
			if !p.product.fold(f, int(i)) {
				b.singles = append(b.singles, i)
			}
		}
	}
	foldAll(empty)
	if again := b.flows.afterSurvey(); again != nil {
		foldAll(again)
	}
	b.flows.seal()
	return b
}

package validate

import (
	"cmp"
	"context"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// runOff follows the company until its last policy ends.
//
// Unit-linked accounts grow with their funds and pay their policyholders. The company's
// own cash flows buy and sell units of its portfolio at each step's price, and what is left
// at the end goes to the shareholders. Nothing is valued in closed form, so the two
// together average the assets only if no money is made or lost on the way.
//
// A segregated fund pays its own books' flows and the shareholders', until nothing is left.
// The company counts those in place of the fund and of the books.
type runOff struct {
	// segregated lists those funds, and backing has each book's position in it, or -1.
	segregated, backing []int
	// assets are the others.
	assets []plan.Asset
	// portfolio has the shares of the assets that are not borrowed, or else is cash.
	portfolio   []plan.Asset
	assumptions *product.Assumptions
	books       []*product.Book
	needs       []product.Needs
}

func newRunOff(p *plan.Plan, assumptions *product.Assumptions) *runOff {
	r := &runOff{assumptions: assumptions}
	for _, a := range p.Assets {
		if p.Funds[a.Fund].Segregated != nil {
			r.segregated = append(r.segregated, a.Fund)
		} else {
			r.assets = append(r.assets, a)
		}
	}
	for i := range p.Books {
		r.backing = append(r.backing, -1)
		if fund, ok := p.Backing(&p.Books[i]); ok {
			r.backing[i] = slices.Index(r.segregated, fund)
		}
	}
	r.portfolio = newPortfolio(r.assets)
	return r
}

func newPortfolio(assets []plan.Asset) []plan.Asset {
	held, total := slices.DeleteFunc(slices.Clone(assets), func(a plan.Asset) bool { return a.Value <= 0 }), 0.0
	if len(held) == 0 {
		return []plan.Asset{{Fund: plan.CashFund, Value: 1}}
	}
	for _, a := range held {
		total += a.Value
	}
	for i := range held {
		held[i].Value /= total
	}
	return held
}

// follower is a runOff on one goroutine's paths.
type follower struct {
	*runOff
	*paths
	workspace *product.Workspace
	ledger    product.Ledger
	income    []float64
	// received is by book, by segregated fund and then for the company, deflated and summed
	// over the paths. paid has each such fund's on each path.
	received []float64
	paid     vec.Rows
}

func (f *follower) follow(ctx context.Context) error {
	f.workspace.Forget()
	company := 0.0
	for _, a := range f.assets {
		company += a.Value * vec.Dot(f.Deflator(f.To), f.Level(a.Fund, f.To))
	}
	for i, fund := range f.segregated {
		paid := f.paid.At(i, f.Lanes)
		clear(paid)
		f.assumptions.Accounts(fund, f.workspace, func(y *product.FundYear) {
			vec.MulAdd(paid, y.Shareholders, f.Deflator(y.Year*f.StepsPerYear), paid)
		})
	}
	for i, backing := range f.backing {
		var err error
		if f.received[i], err = f.paidOut(ctx, i); err != nil {
			return err
		}
		if backing >= 0 {
			paid := f.paid.At(backing, f.Lanes)
			vec.Axpy(paid, -1, f.income, paid)
		}
	}
	for i := range f.segregated {
		f.received[len(f.books)+i] = vec.Sum(f.paid.At(i, f.Lanes))
		company += f.received[len(f.books)+i]
	}
	lastUnit := f.scratch[:f.Lanes]
	f.unitPrice(lastUnit, f.To)
	vec.Mul(lastUnit, lastUnit, f.Deflator(f.To))
	// With the units that 1 buys in place of the deflator, a book's income is the units that
	// it has bought, less those sold.
	for k := range f.To + 1 {
		f.unitPrice(f.Deflator(k), k)
		vec.Fill(f.income, 1)
		vec.Div(f.Deflator(k), f.income, f.Deflator(k))
	}
	f.workspace.Ledger = nil
	for i := range f.books {
		if err := f.project(ctx, i); err != nil {
			return err
		}
		if f.received[i] += vec.Dot(lastUnit, f.income); f.backing[i] < 0 {
			company += f.received[i]
		}
	}
	f.received[len(f.received)-1] = company
	return nil
}

// paidOut is a book's benefits and expenses, less its premiums.
func (f *follower) paidOut(ctx context.Context, book int) (float64, error) {
	clear(f.ledger)
	f.workspace.Ledger = f.ledger
	f.books[book].PostRealised(f.workspace)
	err := f.project(ctx, book)
	var flows product.Summary
	flows.Add(1, f.ledger, f.StepsPerYear)
	return flows.Outgo() - flows.Row[product.Premiums], err
}

// project sets the income to a book's.
func (f *follower) project(ctx context.Context, book int) error {
	vec.Fill(f.income, 0)
	f.books[book].Realised(f.income, f.workspace)
	for item := 0; item < f.needs[book].Items && ctx.Err() == nil; item++ {
		f.books[book].Simulate(item, f.income, f.workspace)
	}
	return cmp.Or(ctx.Err(), f.workspace.Err())
}

func (f *follower) unitPrice(dst []float64, step int) {
	vec.Fill(dst, 0)
	for _, share := range f.portfolio {
		vec.Axpy(dst, share.Value, f.Level(share.Fund, step), dst)
	}
}

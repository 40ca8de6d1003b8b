package validate

import (
	"context"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

const (
	// The leakage test takes fewer paths than the others if one costs more nanoseconds than
	// leakageCost, but never fewer than leakageBlocks blocks.
	leakageCost   = 20_000
	leakageBlocks = 32
)

const companyTest = "company"

// leakageStudy has a test for each book, which starts with its accounts alone, then one for
// each segregated fund, and one for the company.
func (v *validation) leakageStudy() study {
	p, perYear := v.simulated, v.model.StepsPerYear
	r := newRunOff(p, product.NewAssumptions(p, v.model, life.Stress{}))
	steps, cost := perYear, 0.0
	if len(p.Books) == 0 {
		steps = v.Years * perYear
	}
	var stepwise []int
	for i := range p.Books {
		book := r.assumptions.Portfolio(product.Merge(&p.Books[i]), product.Realistic).OnPaths()
		needs := book.Needs()
		r.books, r.needs, stepwise = append(r.books, book), append(r.needs, needs), append(stepwise, needs.Stepwise...)
		steps, cost = max(steps, book.Steps()), cost+2*needs.Cost
	}
	g := scenario.NewGenerator(v.model, market.Span{To: steps}, p.Funds, distinct(append(p.UsedFunds(), plan.CashFund)), distinct(stepwise)...)

	all := valuation.Paths{Count: v.Paths}.Blocks()
	s := study{tests: v.leakageTests(r, steps/perYear), blocks: max(leakageBlocks, int(float64(all)*min(1, leakageCost/cost)))}
	if s.blocks != all {
		v.notef("The leakage test used %d paths.", s.blocks*vec.Lanes)
	}
	s.newObserver = func() observer {
		f := &follower{runOff: r, paths: v.newPaths(g), ledger: make(product.Ledger, steps+1), income: vec.NewRow(), received: make([]float64, len(s.tests)),
			paid: vec.NewRows(0, len(r.segregated))}
		f.workspace = product.NewWorkspace(f.Block)
		return func(ctx context.Context, block int, samples []sample) error {
			if err := f.simulate(block, s.blocks*vec.Lanes); err != nil {
				return err
			}
			err := f.follow(ctx)
			for i, total := range f.received {
				if fund := i - len(r.books); 0 <= fund && fund < len(r.segregated) {
					samples[i].addPairs(f.paid.At(fund, vec.Lanes))
				} else {
					// A ledger adds up a block's paths, so each block is one observation.
					samples[i].add([]float64{total / vec.Lanes})
				}
			}
			return err
		}
	}
	return s
}

func distinct(funds []int) []int { return slices.Compact(slices.Sorted(slices.Values(funds))) }

// leakageTests reads the accounts from the plan, and not from the books that are tested.
// A written product has only its own word for them.
func (v *validation) leakageTests(r *runOff, years int) (tests []Test) {
	test := func(name string, assets, size float64, bias biases) Test {
		return Test{Family: Leakage, Measure: RiskNeutral, Name: name, Time: float64(years), Target: assets, Tolerance: size * bias.after(years)}
	}
	company := test(companyTest, 0, 0, v.bias)
	include := func(t Test) {
		company.Target, company.Tolerance = company.Target+t.Target, company.Tolerance+t.Tolerance
	}
	// A book's money may go through any fund that is not segregated.
	bias := v.bias
	for _, f := range v.claimed.UsedFunds() {
		if fund := &v.claimed.Funds[f]; fund.Segregated == nil {
			bias.yearly = max(bias.yearly, v.biasOf(fund).yearly)
		}
	}
	for _, a := range v.claimed.Assets {
		if v.claimed.Funds[a.Fund].Segregated == nil {
			include(test("", a.Value, math.Abs(a.Value), bias))
		}
	}
	for i, b := range v.claimed.Books {
		accounts, count, account := 0.0, b.Columns["count"], b.Columns["account"]
		for policy := 0; policy < b.Policies && b.Product == plan.UnitLinked; policy++ {
			accounts += count.Number(policy) * account.Number(policy)
		}
		if b.Formulas != nil {
			accounts = r.books[i].Account()
		}
		tests = append(tests, test("book "+b.Name, accounts, v.turnover(r.books[i], r.needs[i]), bias))
		if r.backing[i] < 0 {
			include(tests[i])
		}
	}
	for _, f := range r.segregated {
		fund := &v.claimed.Funds[f]
		t := test(fundTestName(fund), fund.MarketValue(), fund.MarketValue(), v.biasOf(fund))
		// However long the books, the tolerance leaves room to see a material leak.
		t.Tolerance = min(t.Tolerance, t.Target*materialLeak/2)
		tests = append(tests, t)
		include(t)
	}
	return append(tests, company)
}

// turnover is the value of a book's premiums and outgo on the central scenario, which is
// the scale of its tolerance.
func (v *validation) turnover(book *product.Book, needs product.Needs) float64 {
	block := scenario.NewGenerator(v.model.Central(), market.Span{To: book.Steps()}, v.simulated.Funds, needs.Funds, needs.Stepwise...).NewBlock()
	block.Draw(valuation.CentralPath.Source(0, 0))
	if block.Run() != nil {
		// The paths will overflow too, and say where.
		return 0
	}
	w := product.NewWorkspace(block)
	w.Ledger = make(product.Ledger, book.Steps()+1)
	book.KnownToday(w.Ledger)
	for item := range needs.Items {
		book.Simulate(item, make([]float64, 1), w)
	}
	var flows product.Summary
	flows.Add(1, w.Ledger, block.StepsPerYear)
	return math.Abs(flows.Outgo()) + flows.Row[product.Premiums]
}

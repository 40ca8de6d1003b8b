package valuation

import (
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// onePath is the central scenario, or one outer scenario and one inner path.
type onePath struct {
	*Economy
	*product.Assumptions
	// inner is nil for the central scenario.
	inner   rng.Source
	drivers vec.Rows
	// deflators is by step, as far as the path has been followed.
	deflators []float64
}

// newOnePath applies the life risks that some books bear.
func newOnePath(p *plan.Plan, outer *rng.Outer, inner rng.Source, books ...*plan.Book) *onePath {
	path, stress := &onePath{Economy: NewEconomy(p), deflators: []float64{1}}, life.Stress{}
	if outer != nil {
		path.inner, path.drivers = inner, path.NewWorld().Outer(outer)
		for _, book := range books {
			for _, risk := range path.risksOf(book) {
				risk.set(&stress, path.drivers.At(risk.driver, 1)[0])
			}
		}
	}
	path.Assumptions = product.NewAssumptions(p, path.Market, stress)
	return path
}

// follow visits each span in order, once it has been run.
func (path *onePath) follow(needs product.Needs, visit func(*scenario.Block, *product.Workspace)) error {
	m, inner := path.Market, path.inner
	spans := []market.Span{{To: m.StepsPerYear, Given: true}, {From: m.StepsPerYear, To: needs.Steps}}
	if inner == nil {
		m, spans, inner = m.Central(), []market.Span{{To: needs.Steps}}, &rng.Block{}
	}
	var earlier *scenario.Block
	for _, span := range spans {
		block := scenario.NewGenerator(m, span, path.plan.Funds, needs.Funds, needs.Stepwise...).NewBlock()
		if span.Given {
			block.Give(path.Drivers, path.drivers, 1)
		} else {
			block.Draw(inner, 1)
		}
		if earlier != nil {
			block.Start(earlier, func(dst, src []float64) { dst[0] = src[0] })
		}
		if err := block.Run(); err != nil {
			return err
		}
		for k := block.From + 1; k <= block.To; k++ {
			path.deflators = append(path.deflators, path.deflators[block.From]*block.Deflator(k)[0])
		}
		workspace := product.NewWorkspace(block)
		if visit(block, workspace); workspace.Err() != nil {
			return workspace.Err()
		}
		earlier = block
	}
	return nil
}

// Story is one policy on one path. Its lists are by time, in steps.
type Story struct {
	// Trace's flows are deflated to the valuation date.
	*product.Trace
	Deflators []float64
	// Levels is nil if the policy has no fund. A segregated fund has Returns in its place: the
	// accounting return at each whole year, and 0 between them.
	Levels, Returns []float64
}

// Explain follows a policy on the central scenario; or, given a source of one outer
// scenario and of one inner path, on those. It resolves no other policy, but for
// those that share a segregated fund.
func Explain(p *plan.Plan, book, policy int, outer *rng.Outer, inner rng.Source) (*Story, error) {
	path := newOnePath(p, outer, inner, &p.Books[book])
	trace, needs := path.Portfolio(&p.Books[book], product.Realistic).NewTrace(policy)
	s := &Story{Trace: trace}
	if _, segregated := p.Backing(&p.Books[book]); segregated {
		s.Returns = make([]float64, needs.Steps+1)
	} else if trace.Fund >= 0 {
		s.Levels = []float64{1}
	}
	err := path.follow(needs, func(block *scenario.Block, w *product.Workspace) {
		trace.Follow(w)
		for k := block.From + 1; k <= block.To; k++ {
			var deflated product.Row
			deflated.AddScaled(path.deflators[block.From], &s.Flows[k])
			if s.Flows[k] = deflated; s.Levels != nil {
				s.Levels = append(s.Levels, block.Level(s.Fund, k)[0])
			}
		}
		if s.Returns != nil && block.From < block.To {
			path.Accounts(s.Fund, w, func(y *product.FundYear) { s.Returns[y.Year*block.StepsPerYear] = y.Growth[0] - 1 })
		}
	})
	s.Deflators = path.deflators
	return s, err
}

// ExplainFund visits each year of a segregated fund's accounts on such a path, in its first
// lane, with the deflator of the year's end.
func ExplainFund(p *plan.Plan, fund int, outer *rng.Outer, inner rng.Source, visit func(y *product.FundYear, deflator float64)) error {
	var books []*plan.Book
	for i := range p.Books {
		if backing, ok := p.Backing(&p.Books[i]); ok && backing == fund {
			books = append(books, &p.Books[i])
		}
	}
	path, needs := newOnePath(p, outer, inner, books...), product.Needs{Funds: []int{fund}}
	for _, book := range books {
		needs.Steps = max(needs.Steps, path.Portfolio(product.Merge(book), product.Realistic).All().Steps())
	}
	return path.follow(needs, func(block *scenario.Block, w *product.Workspace) {
		// The accounts start at the valuation date in any span.
		if block.From < block.To && block.To == needs.Steps {
			path.Accounts(fund, w, func(y *product.FundYear) { visit(y, path.deflators[y.Year*block.StepsPerYear]) })
		}
	})
}

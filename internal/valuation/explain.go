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

// Story is one policy on one path. Its lists are by time, in steps.
type Story struct {
	// Trace's flows are deflated to the valuation date.
	*product.Trace
	Deflators []float64
	// Levels is nil if the policy has no fund.
	Levels []float64
}

// Explain follows a policy on the central scenario; or, given a source of one outer
// scenario and of one inner path, on those. It resolves no other policy, but for
// those that share a segregated fund.
func Explain(p *plan.Plan, book, policy int, outer *rng.Outer, inner rng.Source) (*Story, error) {
	e := NewEconomy(p)
	m, stress := e.Market, life.Stress{}
	var drivers vec.Rows
	if outer != nil {
		drivers = e.NewWorld().Outer(outer)
		for _, risk := range e.risksOf(&p.Books[book]) {
			risk.set(&stress, drivers.At(risk.driver, 1)[0])
		}
	}
	trace, needs := product.NewAssumptions(p, m, stress).Portfolio(&p.Books[book], product.Realistic).NewTrace(policy)
	spans := []market.Span{{To: m.StepsPerYear, Given: true}, {From: m.StepsPerYear, To: needs.Steps}}
	if outer == nil {
		m, spans, inner = m.Central(), []market.Span{{To: needs.Steps}}, &rng.Block{}
	}
	s := &Story{Trace: trace, Deflators: []float64{1}}
	if trace.Fund >= 0 {
		s.Levels = []float64{1}
	}
	var earlier *scenario.Block
	for _, span := range spans {
		block := scenario.NewGenerator(m, span, p.Funds, needs.Funds, needs.Stepwise...).NewBlock()
		if span.Given {
			block.Give(e.Drivers, drivers, 1)
		} else {
			block.Draw(inner, 1)
		}
		if earlier != nil {
			block.Start(earlier, func(dst, src []float64) { dst[0] = src[0] })
		}
		if err := block.Run(); err != nil {
			return nil, err
		}
		workspace := product.NewWorkspace(block)
		if trace.Follow(workspace); workspace.Err() != nil {
			return nil, workspace.Err()
		}
		s.add(block)
		earlier = block
	}
	return s, nil
}

func (s *Story) add(block *scenario.Block) {
	start := s.Deflators[block.From]
	for k := block.From + 1; k <= block.To; k++ {
		var deflated product.Row
		deflated.AddScaled(start, &s.Flows[k])
		s.Flows[k], s.Deflators = deflated, append(s.Deflators, start*block.Deflator(k)[0])
		if s.Levels != nil {
			s.Levels = append(s.Levels, block.Level(s.Fund, k)[0])
		}
	}
}

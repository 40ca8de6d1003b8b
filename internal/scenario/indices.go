package scenario

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// WithIndices is a plan's funds, followed by one for each index that holds it alone, and
// whose level is therefore the index's.
func WithIndices(p *plan.Plan) []plan.Fund {
	funds := slices.Clone(p.Funds)
	for i, index := range p.Market.Equities {
		funds = append(funds, plan.Fund{Name: index.Name, Holdings: []plan.Holding{{Kind: plan.Equity, Index: i, Weight: 1}}})
	}
	return funds
}

// NewWholeGenerator prepares a span with all of a plan's issuers, and of its funds WithIndices.
func NewWholeGenerator(m *market.Model, span market.Span, p *plan.Plan) *Generator {
	funds := WithIndices(p)
	return newGenerator(m, span, funds, upTo(len(funds)), nil, AllIssuers(&p.Market))
}

// AllIssuers lists their positions.
func AllIssuers(m *plan.Market) []int { return upTo(len(m.Issuers)) }

// SimulatedSpreads tells which of a market's spreads are simulated with all its issuers.
func SimulatedSpreads(m *plan.Market) (simulated []bool) {
	for _, s := range m.Spreads() {
		simulated = append(simulated, !m.CertaintyEquivalent && slices.ContainsFunc(AllIssuers(m), func(i int) bool { return m.Moves(s, i) }))
	}
	return simulated
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

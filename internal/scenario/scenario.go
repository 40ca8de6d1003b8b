// Package scenario joins a market and its funds into blocks of scenarios, which
// are all that products see of the economy.
package scenario

import (
	"fmt"

	"github.com/nestgrid/nestgrid/internal/fund"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Generator holds the constants of one span. It is safe for concurrent use.
type Generator struct {
	Market *market.Simulation

	funds []plan.Fund
	// wanted lists the funds that are simulated, and simulations follows it.
	wanted      []int
	simulations []fund.Simulation
	// stepwise lists the wanted funds whose Growth is kept.
	stepwise []int
}

// NewGenerator prepares a span with the wanted funds, and only the equity
// indices and the issuers that those hold. The stepwise funds are among the wanted.
func NewGenerator(m *market.Model, span market.Span, funds []plan.Fund, wanted []int, stepwise ...int) *Generator {
	return newGenerator(m, span, funds, wanted, stepwise, plan.IssuersOf(funds, wanted))
}

func newGenerator(m *market.Model, span market.Span, funds []plan.Fund, wanted, stepwise, issuers []int) *Generator {
	held := map[int]bool{}
	for _, f := range wanted {
		for _, index := range funds[f].Indices() {
			held[index] = true
		}
	}
	g := &Generator{Market: m.Simulate(span, func(index int) bool { return held[index] }, issuers...), funds: funds, wanted: wanted, stepwise: stepwise}
	for _, f := range wanted {
		g.simulations = append(g.simulations, fund.Simulate(&funds[f], g.Market))
	}
	return g
}

// Cost is for one path.
func (g *Generator) Cost() market.Cost {
	cost := g.Market.Cost()
	for _, s := range g.simulations {
		cost.Step += s.Cost()
	}
	return cost
}

// Block is up to vec.Lanes scenarios. It starts at the valuation date unless
// Start says otherwise.
type Block struct {
	*market.Paths
	generator *Generator
	// funds is in the plan's order, and nil where a fund is not wanted.
	funds []fund.Paths
	// growth is in that order too.
	growth []vec.Rows
}

// NewBlock makes the buffers of a block, for one goroutine to fill many times.
func (g *Generator) NewBlock() *Block {
	b := &Block{Paths: g.Market.NewPaths(), generator: g, funds: make([]fund.Paths, len(g.funds)),
		growth: make([]vec.Rows, len(g.funds))}
	for i, f := range g.wanted {
		b.funds[f] = g.simulations[i].NewPaths(b.Paths)
	}
	for _, f := range g.stepwise {
		b.growth[f] = vec.NewRows(0, b.To)
	}
	return b
}

// Draw takes new shocks for so many lanes. Real-world shocks serve one Run;
// risk-neutral ones serve any number.
func (b *Block) Draw(source rng.Source, lanes int) {
	b.Paths.Draw(source, lanes)
	for k := b.From; k < b.To && b.ExcessIsDrawn(); k++ {
		for _, f := range b.generator.wanted {
			b.funds[f].Mix(k)
		}
	}
}

// Start takes the starting state from an earlier block, which ends where this
// one begins and has all its funds.
func (b *Block) Start(earlier *Block, spread market.Spread) {
	b.Paths.Start(earlier.Paths, spread)
	for _, f := range b.generator.wanted {
		b.funds[f].Start(earlier.funds[f], spread)
	}
	for _, f := range b.generator.stepwise {
		for k := range b.From {
			spread(b.Growth(f, k), earlier.Growth(f, k))
		}
	}
}

// Run simulates the whole span. Its error is a *NotFinite.
func (b *Block) Run() error {
	for k := b.From; k < b.To; k++ {
		b.Step(k)
		for _, f := range b.generator.wanted {
			if !b.ExcessIsDrawn() {
				b.funds[f].Mix(k)
			}
			b.funds[f].Step(k)
		}
		for _, f := range b.generator.stepwise {
			vec.Div(b.Growth(f, k), b.Level(f, k+1), b.Level(f, k))
		}
	}
	// Both are running products, so a fault in any step shows in the last.
	if lane := vec.FirstNotFinite(b.Deflator(b.To)); lane >= 0 {
		return &NotFinite{What: "the deflator", Lane: lane, Value: b.Deflator(b.To)[lane]}
	}
	for _, f := range b.generator.wanted {
		level := b.Level(f, b.To)
		if lane := vec.FirstNotFinite(level); lane >= 0 {
			return &NotFinite{What: fmt.Sprintf("the fund %q", b.generator.funds[f].Name), Lane: lane, Value: level[lane]}
		}
	}
	return nil
}

// Level is the value of a fund's unit after k steps.
func (b *Block) Level(fund, k int) []float64 { return b.funds[fund].Level(k) }

// Growth is a stepwise fund's factor over step k. It goes back to the valuation
// date, so that a policy's state at the span's start can be worked out again.
func (b *Block) Growth(fund, k int) []float64 { return b.growth[fund].At(k, b.Lanes) }

// FundState is what else a fund's future depends on, at the span's end.
func (b *Block) FundState(fund int) [][]float64 { return b.funds[fund].State() }

// NewAccount makes the books of a segregated fund.
func (b *Block) NewAccount(f int) *fund.Account { return fund.NewAccount(b.funds[f]) }

// NotFinite reports a NaN or an infinity in one lane.
type NotFinite struct {
	What  string
	Lane  int
	Value float64
	// Problem, if any, says why in place of the value.
	Problem string
}

func (e *NotFinite) Error() string {
	if e.Problem != "" {
		return e.What + " " + e.Problem
	}
	return fmt.Sprintf("%s is %v; look for a volatility, rate or amount that is far too large", e.What, e.Value)
}

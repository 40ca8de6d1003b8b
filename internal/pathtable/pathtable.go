// Package pathtable writes the scenarios that value a company as a table, with a row for
// each path and step. It holds one block of paths at a time.
package pathtable

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/tabular"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Table is some paths from the valuation date. It belongs to one goroutine.
type Table struct {
	// Omitted names the columns that these paths have no values for.
	Omitted []string

	paths   int
	block   *scenario.Block
	columns []column
	// simulate runs a block.
	simulate func(block int) error
}

// RiskNeutral has the paths of a valuation with so many, which is an even number. terms
// are those of the spot rates.
func RiskNeutral(p *plan.Plan, paths, years int, terms []float64) *Table {
	m := market.New(&p.Market, p.Run.StepsPerYear)
	b := scenario.NewWholeGenerator(m, market.Span{To: years * m.StepsPerYear}, p).NewBlock()
	t, variances := &Table{paths: paths, block: b}, map[int]vec.Rows{}
	t.addRates(p, terms)
	for i, index := range p.Market.Equities {
		t.addLevel("equities."+index.Name, len(p.Funds)+i)
		if index.Variance != nil {
			variances[i] = vec.NewRows(0, b.To+1)
			vec.Fill(variances[i].At(0, vec.Lanes), index.Variance.Initial)
			t.add("variances."+index.Name, func(k int) []float64 { return variances[i].At(k, b.Lanes) })
		}
	}
	t.addSpreads(&p.Market, scenario.SimulatedSpreads(&p.Market))
	for f := plan.CashFund + 1; f < len(p.Funds); f++ {
		t.addFund("funds."+p.Funds[f].Name, f, &p.Funds[f])
	}
	t.simulate = func(block int) error {
		b.Draw(valuation.Paths{Count: paths}.Source(p.Run.Seed, block))
		// A block keeps only the latest variance, so the market runs once to show them all.
		for k := 0; k < b.To && len(variances) > 0; k++ {
			b.Step(k)
			for i, rows := range variances {
				copy(rows.At(k+1, b.Lanes), b.Variance(i))
			}
		}
		return b.Run()
	}
	return t
}

// RealWorld has the first so many of a run's outer scenarios. Those know only the indices
// and issuers that the company holds, and a variance or a life risk only at the year's end.
func RealWorld(p *plan.Plan, paths int, terms []float64) *Table {
	world, funds, held := valuation.NewEconomy(p).NewWorld(), scenario.WithIndices(p), p.Held(p.UsedFunds())
	known, spreads := make([]bool, len(funds)), p.HeldSpreads(p.UsedFunds())
	var wanted []int
	for f, fund := range funds {
		known[f] = !slices.ContainsFunc(fund.Indices(), func(index int) bool { return !held[index] })
		if f < len(p.Funds) {
			known[f] = known[f] && slices.Equal(p.HeldSpreads(append(p.UsedFunds(), f)), spreads)
		}
		if known[f] {
			wanted = append(wanted, f)
		}
	}
	b := scenario.NewGenerator(world.Market, market.Span{To: p.Run.StepsPerYear, Given: true}, funds, wanted).NewBlock()
	t := &Table{paths: paths, block: b}
	var drivers vec.Rows
	addLevel := func(name string, f int) {
		if known[f] {
			t.addFund(name, f, &funds[f])
		} else {
			t.Omitted = append(t.Omitted, name)
		}
	}
	t.addRates(p, terms)
	for i, index := range p.Market.Equities {
		addLevel("equities."+index.Name, len(p.Funds)+i)
	}
	t.addSpreads(&p.Market, spreads)
	for f := plan.CashFund + 1; f < len(p.Funds); f++ {
		addLevel("funds."+p.Funds[f].Name, f)
	}
	for i, d := range world.Drivers {
		if d.Kind == plan.Variance || d.Kind == plan.LifeFactor {
			t.add(d.Name, func(k int) []float64 {
				if k < d.Step {
					return nil
				}
				return drivers.At(i, b.Lanes)
			})
		}
	}
	t.simulate = func(block int) error {
		source := valuation.OuterBlock(p, block, paths)
		drivers = world.Outer(source)
		b.Give(world.Drivers, drivers, len(source.Scenarios))
		return b.Run()
	}
	return t
}

// Rows counts the table's, which start at time 0.
func (t *Table) Rows() int { return t.paths * (t.block.To + 1) }

// Write simulates the paths as it goes.
func (t *Table) Write(ctx context.Context, w tabular.Writer) error {
	err := w.Header(append([]string{"scenario", "step", "time"}, t.Columns()...))
	for block := 0; block*vec.Lanes < t.paths && err == nil; block++ {
		if err = t.run(ctx, block); err == nil {
			err = t.writeBlock(ctx, w, block*vec.Lanes)
		}
	}
	return err
}

func (t *Table) run(ctx context.Context, block int) error {
	if bad, ok := errors.AsType[*scenario.NotFinite](t.simulate(block)); ok {
		return fmt.Errorf("in scenario %d, %w", block*vec.Lanes+bad.Lane+1, bad)
	}
	return ctx.Err()
}

func (t *Table) writeBlock(ctx context.Context, w tabular.Writer, first int) error {
	b := t.block
	steps := make([][][]float64, b.To+1)
	for k := range steps {
		for _, c := range t.columns {
			steps[k] = append(steps[k], c.at(k))
		}
	}
	var cells []tabular.Cell
	for lane := 0; lane < b.Lanes && ctx.Err() == nil; lane++ {
		for k, rows := range steps {
			cells = append(cells[:0], tabular.Number(float64(first+lane+1)), tabular.Number(float64(k)), tabular.Number(b.Time(k)))
			for _, row := range rows {
				if cells = append(cells, tabular.Cell{}); row != nil {
					cells[len(cells)-1] = tabular.Number(row[lane])
				}
			}
			if err := w.Cells(cells...); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

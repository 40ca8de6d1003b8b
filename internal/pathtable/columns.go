package pathtable

import (
	"strconv"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// column gives the latest block's values after k steps, or nil if it has none.
type column struct {
	name string
	at   func(k int) []float64
}

func (t *Table) add(name string, at func(k int) []float64) {
	t.columns = append(t.columns, column{name, at})
}

func (t *Table) addLevel(name string, fund int) {
	t.add(name, func(k int) []float64 { return t.block.Level(fund, k) })
}

// addFund leaves a segregated one blank between whole years, where it is not valued.
func (t *Table) addFund(name string, position int, f *plan.Fund) {
	t.add(name, func(k int) []float64 {
		if f.Segregated != nil && k%t.block.StepsPerYear != 0 {
			return nil
		}
		return t.block.Level(position, k)
	})
}

// addSpreads takes those that the block has, and names them as drivers.
func (t *Table) addSpreads(m *plan.Market, drawn []bool) {
	simulated := scenario.SimulatedSpreads(m)
	for i, s := range m.Spreads() {
		if name := "spreads." + s.Name; drawn[i] {
			t.add(name, func(k int) []float64 { return t.block.SpreadFactor(i, k) })
			t.add(name+".elapsed", func(k int) []float64 { return t.block.SpreadElapsed(i, k) })
		} else if simulated[i] {
			t.Omitted = append(t.Omitted, name)
		}
	}
}

func (t *Table) addRates(p *plan.Plan, terms []float64) {
	b := t.block
	t.add("deflator", b.Deflator)
	t.addLevel("cash", plan.CashFund)
	for _, term := range terms {
		t.addSpot(term)
	}
	for i, name := range p.Market.Motions()[:len(p.Market.Rates.Factors)] {
		t.add(name, func(k int) []float64 { return b.FactorOf(i, k) })
	}
}

// addSpot compounds yearly.
func (t *Table) addSpot(term float64) {
	b := t.block
	rates, bonds := vec.NewRows(0, b.To+1), make([]*market.Quote, b.To+1)
	for k := range bonds {
		bonds[k] = b.Value(k, []market.Payment{{Time: b.Time(k) + term, Amount: 1}})
	}
	t.add("spot."+strconv.FormatFloat(term, 'f', -1, 64), func(k int) []float64 {
		row := rates.At(k, b.Lanes)
		bonds[k].Set(row, b.Paths)
		vec.Log(row, row)
		vec.Affine(row, -1/term, row, 0)
		vec.Exp(row, row)
		vec.Affine(row, 1, row, -1)
		return row
	})
}

package valuation

import (
	"sync"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// OuterPurpose is that of the scenarios that the quantile is read from. Only they can
// come from a file.
const OuterPurpose rng.Purpose = "outer"

// Economy is all of a plan but its policies, so it is cheap for any company. It is safe
// for concurrent use.
type Economy struct {
	Market  *market.Model
	Drivers []plan.Driver

	plan                   *plan.Plan
	policyFunds, usedFunds []int
	realWorld, neutral     func() *market.Simulation
}

// NewEconomy resolves a valid plan's.
func NewEconomy(p *plan.Plan) *Economy {
	e := &Economy{Market: market.New(&p.Market, p.Run.StepsPerYear), Drivers: p.Drivers(), plan: p, policyFunds: p.PolicyFunds(), usedFunds: p.UsedFunds()}
	held := p.Held(e.usedFunds)
	year := func(realWorld bool) func() *market.Simulation {
		return sync.OnceValue(func() *market.Simulation {
			return e.Market.Simulate(market.Span{To: p.Run.StepsPerYear, RealWorld: realWorld}, func(index int) bool { return held[index] },
				plan.IssuersOf(p.Funds, e.usedFunds)...)
		})
	}
	e.realWorld, e.neutral = year(true), year(false)
	return e
}

// World makes first years, as a row for each driver. The rows are valid until its next
// call. It belongs to one goroutine.
type World struct {
	*Economy
	paths *market.Paths
	rows  vec.Rows
}

// NewWorld is under the real-world measure.
func (e *Economy) NewWorld() *World {
	return &World{e, e.realWorld().NewPaths(), vec.NewRows(0, len(e.Drivers))}
}

// Draw simulates so many years.
func (w *World) Draw(source rng.Source, lanes int) vec.Rows {
	w.paths.Draw(source, lanes)
	w.paths.Record(w.Drivers, w.rows)
	return w.rows
}

// Outer gives the source's scenarios, from the plan's file if they are to be found there.
func (w *World) Outer(source *rng.Outer) vec.Rows {
	file, lanes := w.plan.Scenarios, len(source.Scenarios)
	if file == nil || source.Purpose != OuterPurpose {
		return w.Draw(source, lanes)
	}
	for i, d := range w.Drivers {
		column, row := file.Columns[d.Name], w.rows.At(i, lanes)
		for lane, scenario := range source.Scenarios {
			row[lane] = column.Number(int(scenario))
		}
	}
	if _, given := file.Columns["cash"]; !given {
		w.Market.ImplyCash(w.Drivers, w.rows, lanes)
	}
	return w.rows
}

// Shock is a driver's value just after the valuation date.
type Shock struct {
	// Driver is a position in Economy.Drivers, or -1 for no shock.
	Driver int
	Value  float64
}

// Shocked gives a way to draw risk-neutral first years after a shock. Funds are bought
// before it, so their loss is part of the year's return.
func (e *Economy) Shocked(shock Shock) func(source rng.Source, lanes int) vec.Rows {
	w := &World{e, e.neutral().NewPaths(), vec.NewRows(0, len(e.Drivers))}
	if shock.Driver < 0 {
		return w.Draw
	}
	shocked := e.Drivers[shock.Driver]
	w.paths.StartAt(shocked, shock.Value)
	return func(source rng.Source, lanes int) vec.Rows {
		rows := w.Draw(source, lanes)
		for i, d := range e.Drivers {
			switch row := rows.At(i, lanes); {
			case d.Kind != shocked.Kind || d.Of != shocked.Of:
			case d.Kind == plan.IndexLevel:
				vec.Affine(row, shock.Value, row, 0)
			case d.Kind == plan.LifeFactor:
				vec.Fill(row, shock.Value)
			}
		}
		return rows
	}
}

package estimate

import (
	"errors"
	"fmt"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// The tables that a run has beside its samples.
const (
	// CashFlows are the expected ones. The first column numbers the books from 1, in the
	// order of their names.
	CashFlows = "cash-flows"
	// Drivers are the outer scenarios, as a model can read them back.
	Drivers = "drivers"
	// Portrait is for ReadPortrait.
	Portrait = "portrait"
)

func (r *run) Table(done job.Results, name string, emit func(columns []string, rows []float64) error) error {
	h, err := r.recall(done)
	switch {
	case err != nil:
		return err
	case name == CashFlows:
		return h.emitCashFlows(emit)
	case name == Drivers:
		return h.emitDrivers(emit)
	case name == Portrait:
		return h.emitPortrait(emit)
	}
	return fmt.Errorf("this release has no table %q; use a later one", name)
}

// emitDrivers draws the scenarios again, which costs less than storing them.
func (h *history) emitDrivers(emit func(columns []string, rows []float64) error) error {
	if h.plan.Task != plan.TaskRun {
		return errors.New(`a valuation has no outer scenarios; "nestgrid run" makes them`)
	}
	world, source, columns := valuation.NewEconomy(h.plan).NewWorld(), outerSource(h.plan), []string{"scenario"}
	for _, d := range world.Drivers {
		columns = append(columns, d.Name)
	}
	var rows []float64
	for first, count := 0, h.outerCount(); first < count; first += vec.Lanes {
		source.Scenarios, rows = consecutive(source.Scenarios, first, min(first+vec.Lanes, count)), rows[:0]
		drivers := world.Outer(source)
		for lane, scenario := range source.Scenarios {
			rows = append(rows, float64(scenario+1))
			for i := range world.Drivers {
				rows = append(rows, drivers.At(i, lane+1)[lane])
			}
		}
		if err := emit(columns, rows); err != nil {
			return err
		}
	}
	return nil
}

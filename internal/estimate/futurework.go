package estimate

import (
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/standard"
	"github.com/nestgrid/nestgrid/internal/valuation"
)

// futureWork applies each life shock to each of a book's policies at every whole year after the
// valuation date, on the central scenario. A shard's result has the present values of the
// changes, by year and then by shock.
type futureWork struct {
	split
	Book int `json:"book"`
}

func (w *futureWork) size(p *plan.Plan, _ int) int {
	return (p.Books[w.Book].LongestTerm() - 1) * int(standard.LifeShockCount)
}

func (*futureWork) check(_ *plan.Plan, _ int, values []float64) error { return checkRange(values) }

func (w *futureWork) compute(r *run, shard int, tick func() error) ([]float64, error) {
	c, values := r.company(), make([]float64, w.size(r.plan, shard))
	shocks, borne := standard.LifeShocks(r.plan), []standard.LifeShock(nil)
	for i, shock := range shocks {
		if shock.From = 1; c.Bears(w.Book, shock) {
			borne = append(borne, standard.LifeShock(i))
		}
	}
	first, end := w.items(shard)
	return values, c.OnCentral(w.Book, tick, func(future *valuation.Future) error {
		for policy := first; policy < end; policy++ {
			if err := future.Begin(policy); err != nil {
				return err
			}
			for _, kind := range borne {
				changes, err := future.Changes(shocks[kind])
				if err != nil {
					return err
				}
				for year, change := range changes[1:] {
					if change > 0 || kind == standard.Expense {
						values[year*int(standard.LifeShockCount)+int(kind)] += change
					}
				}
			}
		}
		return nil
	})
}

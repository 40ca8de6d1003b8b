package estimate

import (
	"github.com/nestgrid/nestgrid/internal/life"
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
	c, terms, values := r.company(), r.plan.Books[w.Book].Columns["term"], make([]float64, w.size(r.plan, shard))
	shocks := map[int]life.Shock{}
	for i, shock := range standard.LifeShocks(r.plan) {
		if shock.From = 1; c.Bears(w.Book, shock) {
			shocks[i] = shock
		}
	}
	first, end := w.items(shard)
	return values, c.OnCentral(w.Book, tick, func(value func(valuation.Variant, int) (float64, error)) error {
		for policy := first; policy < end; policy++ {
			base, err := value(valuation.Variant{}, policy)
			for at := 0; at < (int(terms.Number(policy))-1)*int(standard.LifeShockCount) && err == nil; at++ {
				kind := at % int(standard.LifeShockCount)
				shock, borne := shocks[kind]
				if !borne {
					continue
				}
				var shocked float64
				shock.From = 1 + at/int(standard.LifeShockCount)
				if shocked, err = value(valuation.Variant{Shock: shock}, policy); shocked > base || standard.LifeShock(kind) == standard.Expense {
					values[at] += shocked - base
				}
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

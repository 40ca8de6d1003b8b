package estimate

import (
	"cmp"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/proxy"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// fittingStretch widens the fitting points' shocks. The 0.5% quantile then has
// 4% of the points beyond it, and a few reach the one-in-a-billion scenario.
const fittingStretch = 1.5

// fitWork makes fitting points. Each one's result is its year-one state, then
// the simulated part of each book's value. What is known is not regressed.
type fitWork struct {
	split
	Paths int `json:"paths"`
	// States is the number of drivers.
	States int `json:"states"`
}

// fitStages asks for about so many paths, unless the model gives the points. It
// asks for none if no book needs inner paths.
func (h *history) fitStages(paths int) []job.Stage {
	if h.opening.later.Step == 0 {
		return nil
	}
	settings := h.plan.Run.Proxy
	w := &fitWork{Paths: cmp.Or(settings.Inner, plan.DefaultProxyInner), States: len(valuation.StateNames(h.plan))}
	points, cost := cmp.Or(settings.Points, max(paths/w.Paths, 16)), h.freshCost(w.Paths)
	w.split = newSplit(points, cost, mostValues/w.width(h.plan))
	return []job.Stage{{Name: "making fitting points", Shards: w.shards(), Paths: int64(points) * int64(w.Paths),
		Work: cost * float64(points), Params: params{Fit: w}.encode()}}
}

func (w *fitWork) width(p *plan.Plan) int { return w.States + len(p.Books) }

func (w *fitWork) size(p *plan.Plan, shard int) int {
	first, end := w.items(shard)
	return (end - first) * w.width(p)
}

func (*fitWork) check(_ *plan.Plan, _ int, values []float64) error {
	return checkRange(values)
}

func (w *fitWork) compute(r *run, shard int, tick func() error) ([]float64, error) {
	s, values := newSimulator(r, tick), make([]float64, 0, w.size(r.plan, shard))
	s.outer.Purpose, s.outer.Sobol, s.outer.Stretch = "fitting", true, fittingStretch
	first, end := w.items(shard)
	for from := first; from < end; from += vec.Lanes {
		s.outer.Scenarios = consecutive(s.outer.Scenarios, from, min(end, from+vec.Lanes))
		block := newSamples(r.plan, len(s.outer.Scenarios))
		if _, err := s.fresh(block, w.Paths, "fitting inner", from); err != nil {
			return nil, err
		}
		state := s.year.State()
		for lane := range block.len() {
			for i := range w.States {
				values = append(values, state.At(i, block.len())[lane])
			}
			values = append(values, block.at(lane).books()...)
		}
	}
	return values, nil
}

// fit regresses the fitting points. It gives nil if there are none.
func (h *history) fit() (*proxy.Proxy, error) {
	stages := stagesOf[*fitWork](h)
	if stages == nil {
		return nil, nil
	}
	columns := make([][]float64, stages[0].width(h.plan))
	for i := range columns {
		columns[i] = make([]float64, 0, stages[0].Count)
	}
	err := each(h, func(_ *fitWork, _ int, values []float64) error {
		for ; len(values) > 0; values = values[len(columns):] {
			for i := range columns {
				columns[i] = append(columns[i], values[i])
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	settings, states := h.plan.Run.Proxy, stages[0].States
	return proxy.Fit(valuation.StateNames(h.plan), columns[:states], columns[states:],
		proxy.Limits{Terms: cmp.Or(settings.MaxTerms, 150), Degree: cmp.Or(settings.MaxDegree, 10)})
}

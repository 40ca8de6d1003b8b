package estimate

import (
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// groupSize consecutive outer scenarios share their inner shocks, which makes
// drawing them nearly free. Each NAV keeps its distribution, and a group holds a
// third of a tail scenario on average, so the quantile loses little.
const groupSize = rng.Group

// nestedWork values every outer scenario by inner simulation.
type nestedWork struct{ sampled }

func (h *history) nestedStage() job.Stage {
	settings, o := h.plan.Run, h.opening
	cost := math.FMA(float64(settings.Inner), o.later.Step+float64(o.later.Draw/groupSize), o.year)
	w := &nestedWork{sampled{newSplit(settings.Outer, cost, mostValues/sampleSize(h.plan))}}
	// Part of a group draws as many shocks as all of it, so a group is split only
	// as far as drawing stays a small part of the work.
	part := groupSize
	for part > w.PerShard && float64(part/2)*o.later.Step >= 16*o.later.Draw {
		part /= 2
	}
	w.PerShard = max(1, (w.PerShard+part/2)/part) * part
	stage := job.Stage{Name: "valuing at year one", Shards: w.shards(), Work: cost * float64(w.Count), Params: params{Nested: w}.encode()}
	if o.later.Step > 0 {
		stage.Paths = int64(w.Count) * int64(settings.Inner)
	}
	return stage
}

func (w *nestedWork) compute(r *run, shard int, tick func() error) ([]float64, error) {
	first, end := w.items(shard)
	s, all := newSimulator(r, tick), newSamples(r.plan, end-first)
	for from := first; from < end; {
		to := min(end, (from/groupSize+1)*groupSize)
		s.outer.Scenarios = consecutive(s.outer.Scenarios, from, to)
		if err := s.runYear(); err != nil {
			return nil, err
		}
		group := all.slice(from-first, to-first)
		noise, err := s.shared(group, r.plan.Run.Inner)
		if err != nil {
			return nil, err
		}
		group.complete(s.year, noise)
		from = to
	}
	return all.values, nil
}

// simulator has one goroutine's buffers for valuing scenarios by inner paths.
type simulator struct {
	outer *rng.Outer
	world *valuation.World
	year  *valuation.Year
	inner *valuation.Projection
	tick  func() error
}

func newSimulator(r *run, tick func() error) *simulator {
	return &simulator{outerSource(r.plan), r.company().NewWorld(), r.company().NewYear(tick), r.company().FromYearOne(tick), tick}
}

// innerSource draws the paths that a group of scenarios shares, from a block's first.
func innerSource(group *rng.Outer, path int) *rng.Block {
	return &rng.Block{Seed: group.Seed, Purpose: "inner", Scenario: uint64(group.Scenarios[0] / groupSize), First: uint32(path / 2), Antithetic: true}
}

// shared puts each book's simulated value in the samples of the year's scenarios,
// which are of one group. It returns the moments of their pairs of paths.
func (s *simulator) shared(group samples, paths int) ([]stats.Moments, error) {
	noise := make([]stats.Moments, group.len())
	var lane int
	broadcast := func(dst, src []float64) { vec.Fill(dst, src[lane]) }
	for path := 0; path < paths && len(s.inner.Simulated()) > 0; path += vec.Lanes {
		s.inner.Draw(innerSource(s.outer, path), min(vec.Lanes, paths-path))
		for lane = range noise {
			s.inner.Start(s.year, broadcast)
			if err := s.inner.Run(); err != nil {
				return nil, inLane(err, func(inner int) string {
					return fmt.Sprintf("%s, on inner path %d", scenarioName(s.outer, lane), path+inner+1)
				})
			}
			for _, i := range s.inner.Simulated() {
				group.at(lane).books()[i] += vec.Sum(s.inner.Book(i)) / float64(paths)
			}
			// One pair has no spread, so its two paths must do, which overstates it.
			if total := s.inner.Total(); paths == 2 {
				noise[lane].Add(total)
			} else {
				noise[lane].Add(pairMeans(total))
			}
			if err := s.tick(); err != nil {
				return nil, err
			}
		}
	}
	return noise, s.tick()
}

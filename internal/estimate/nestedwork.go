package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// groupSize consecutive outer scenarios share their inner shocks, which makes
// drawing them nearly free. Each NAV keeps its distribution, and a group holds a
// third of a tail scenario on average, so the quantile loses little.
const groupSize = 64

// nestedWork values outer scenarios by inner simulation. A shard's result has
// a sample for each of them.
type nestedWork struct{ split }

func (h *history) nestedStage() job.Stage {
	settings, o := h.plan.Run, h.opening
	cost := math.FMA(float64(settings.Inner), o.later.Step+float64(o.later.Draw/groupSize), o.year)
	const mostValues = 1 << 15
	w := &nestedWork{newSplit(settings.Outer, cost, mostValues/sampleSize(h.plan))}
	// Part of a group draws as many shocks as all of it, so a group is split only
	// as far as drawing stays a small part of the work.
	part := groupSize
	for part > w.PerShard && float64(part/2)*o.later.Step >= 16*o.later.Draw {
		part /= 2
	}
	w.PerShard = max(1, w.PerShard/part) * part
	stage := job.Stage{Name: "valuing at year one", Shards: w.shards(), Work: cost * float64(w.Count), Params: params{Nested: w}.encode()}
	if o.later.Step > 0 {
		stage.Paths = int64(w.Count) * int64(settings.Inner)
	}
	return stage
}

func (w *nestedWork) size(p *plan.Plan, shard int) int {
	first, end := w.items(shard)
	return (end - first) * sampleSize(p)
}

func (*nestedWork) check(p *plan.Plan, _ int, values []float64) error {
	for s := range slices.Chunk(sample(values), sampleSize(p)) {
		if *s.innerError() < 0 || math.IsInf(s.nav(), 0) {
			return fmt.Errorf("it has a NAV of %v ± %v", s.nav(), *s.innerError())
		}
	}
	return nil
}

func (w *nestedWork) compute(r *run, shard int, tick func() error) ([]float64, error) {
	c, width := r.company(), sampleSize(r.plan)
	n := nester{settings: r.plan.Run, year: c.NewYear(), inner: c.FromYearOne(), tick: tick}
	values := make([]float64, w.size(r.plan, shard))
	first, end := w.items(shard)
	for from := first; from < end; {
		to := min(end, (from/groupSize+1)*groupSize)
		if err := n.group(from, to, values[(from-first)*width:(to-first)*width]); err != nil {
			return nil, err
		}
		from = to
	}
	return values, nil
}

type nester struct {
	settings plan.Settings
	year     *valuation.Year
	inner    *valuation.Projection
	tick     func() error
}

// group fills the samples of some scenarios of one group.
func (n *nester) group(from, to int, values []float64) error {
	if err := n.year.Run(&rng.Block{Seed: n.settings.Seed, Purpose: "outer", First: uint32(from)}, to-from); err != nil {
		return inLane(err, func(lane int) string { return fmt.Sprintf("in outer scenario %d", from+lane+1) })
	}
	width := len(values) / (to - from)
	at := func(lane int) sample { return values[lane*width : (lane+1)*width] }
	noise, err := n.simulate(from, to, at)
	for lane, pairs := range noise {
		s := at(lane)
		*s.assets(), *s.innerError() = n.year.Assets()[lane], pairs.Error()
		for i, sum := range s.books() {
			s.books()[i] = n.year.Book(i)[lane] + sum/float64(n.settings.Inner)
		}
		if bad := []float64{s.nav(), pairs.Error()}; err == nil && vec.FirstNotFinite(bad) >= 0 {
			err = fmt.Errorf("in outer scenario %d, the NAV is %v ± %v; look for a volatility, rate or amount that is far too large",
				from+lane+1, bad[0], bad[1])
		}
	}
	if err != nil {
		return err
	}
	return n.tick()
}

// simulate sums each book's income over the inner paths, into the samples.
func (n *nester) simulate(from, to int, at func(lane int) sample) ([]stats.Moments, error) {
	noise := make([]stats.Moments, to-from)
	source := &rng.Block{Seed: n.settings.Seed, Purpose: "inner", Scenario: uint64(from / groupSize), Antithetic: true}
	var lane int
	broadcast := func(dst, src []float64) { vec.Fill(dst, src[lane]) }
	for path := 0; path < n.settings.Inner && len(n.inner.Simulated()) > 0; path += vec.Lanes {
		source.First = uint32(path / 2)
		n.inner.Draw(source, min(vec.Lanes, n.settings.Inner-path))
		for lane = range noise {
			n.inner.Start(n.year, broadcast)
			if err := n.inner.Run(); err != nil {
				return nil, inLane(err, func(inner int) string {
					return fmt.Sprintf("in outer scenario %d, on inner path %d", from+lane+1, path+inner+1)
				})
			}
			for _, i := range n.inner.Simulated() {
				at(lane).books()[i] += vec.Sum(n.inner.Book(i))
			}
			noise[lane].Add(pairMeans(n.inner.Total()))
			if err := n.tick(); err != nil {
				return nil, err
			}
		}
	}
	return noise, nil
}

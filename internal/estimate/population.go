package estimate

import (
	"errors"
	"maps"
	"math"
	"runtime/debug"
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

func (h *history) outerCount() (n int) {
	for _, w := range stagesOf[*nestedWork](h) {
		n += w.Count
	}
	for _, w := range stagesOf[*proxyWork](h) {
		n += w.Count
	}
	return n
}

// population is the outer scenarios at their best known values. How it follows
// from the stored stages is part of the stored format: exports rely on it.
type population struct {
	*history
	navs []float64
	// noise has the standard errors from inner paths, if there are any.
	noise []float32
	// shift has been added to the proxy's values. In an adaptive run it is the
	// mean of what they lack at the quantile, weighted by paths; else it is 0.
	shift sample
	// refined has the values that have replaced those.
	refined map[uint32]*refinement
}

// refinement is a scenario's value from all its own inner paths.
type refinement struct {
	paths float64
	sample
}

func (h *history) population() (*population, error) {
	if h.outerCount() > 1<<19 {
		// The grid's freed buffers are too small to hold the NAVs, and would add to them.
		debug.FreeOSMemory()
	}
	p := &population{history: h, navs: make([]float64, h.outerCount()), shift: make(sample, sampleSize(h.plan)), refined: map[uint32]*refinement{}}
	checked := 0.0
	err := h.eachFresh(func(w *freshWork, item int, s sample) {
		switch paths := float64(w.Paths); {
		case w.Zone == "":
			p.refine(w.Scenarios[item], paths, s)
		case w.Zone == quantileZone && h.plan.Run.Method == plan.MethodAdaptive:
			checked += paths
			vec.Axpy(p.shift.books(), paths, s.books(), p.shift.books())
		}
	})
	vec.Affine(p.shift, 1/max(checked, 1), p.shift, 0)
	if h.plan.Run.Method == plan.MethodNested || len(p.refined) > 0 {
		p.noise = make([]float32, len(p.navs))
	}
	err = errors.Join(err, h.eachNested(p.set), each(h, func(w *proxyWork, shard int, values []float64) error {
		first, navs, _ := w.parts(h.plan, shard, values)
		vec.Affine(p.navs[first:first+len(navs)], 1, navs, p.shift.nav())
		return nil
	}))
	for scenario, r := range p.refined {
		p.set(scenario, r.sample)
	}
	return p, err
}

func (p *population) set(scenario uint32, s sample) {
	p.navs[scenario], p.noise[scenario] = s.nav(), float32(min(*s.innerError(), math.MaxFloat32))
}

func (p *population) refine(scenario uint32, paths float64, s sample) {
	r := p.refined[scenario]
	if r == nil {
		p.refined[scenario] = &refinement{paths, slices.Clone(s)}
		return
	}
	r.paths += paths
	share := paths / r.paths
	*r.innerError() = hypot((1-share)**r.innerError(), share**s.innerError())
	for i, value := range s.books() {
		r.books()[i] = math.FMA(share, value-r.books()[i], r.books()[i])
	}
}

func (h *history) eachNested(visit func(scenario uint32, s sample)) error {
	return each(h, func(w *nestedWork, shard int, values []float64) error {
		first, _ := w.items(shard)
		for s := range slices.Chunk(sample(values), sampleSize(h.plan)) {
			visit(uint32(first), s)
			first++
		}
		return nil
	})
}

// between gives up to so many of the stored samples whose NAVs are in a range.
func (p *population) between(low, high float64, most int) (found []sample, err error) {
	inRange := func(scenario uint32) bool {
		return low <= p.navs[scenario] && p.navs[scenario] <= high && len(found) < most
	}
	for _, scenario := range slices.Sorted(maps.Keys(p.refined)) {
		if inRange(scenario) {
			found = append(found, p.refined[scenario].sample)
		}
	}
	keep := func(scenario uint32, s sample) {
		if inRange(scenario) && p.refined[scenario] == nil {
			s = slices.Clone(s)
			vec.Add(s, s, p.shift)
			found = append(found, s)
		}
	}
	err = errors.Join(p.eachNested(keep), each(p.history, func(w *proxyWork, shard int, values []float64) error {
		first, _, lowest := w.parts(p.plan, shard, values)
		for i := range lowest.len() {
			keep(uint32(first+int(*lowest.at(i).innerError())), lowest.at(i))
		}
		return nil
	}))
	return found, err
}

// distribution is a population in order.
type distribution struct {
	*population
	all     stats.Moments
	ranking *stats.Ranking
}

func (p *population) ordered() *distribution {
	d := &distribution{population: p}
	d.all.Add(d.navs)
	d.ranking = stats.NewRanking(d.navs, d.all)
	return d
}

func ranksFrom(first, last int) (ranks []int) {
	for rank := first; rank <= last; rank++ {
		ranks = append(ranks, rank)
	}
	return ranks
}

func (r *run) Samples(done job.Results, emit func(columns []string, rows []float64) error) error {
	h, err := r.recall(done)
	if err != nil {
		return err
	}
	if r.plan.Task != plan.TaskRun {
		return h.emitPolicies(emit)
	}
	columns, rows := []string{"scenario", "nav"}, []float64(nil)
	if r.plan.Run.Method == plan.MethodNested {
		columns = append(columns, "inner_error", "own_assets")
		for _, book := range r.plan.Books {
			columns = append(columns, "books."+book.Name)
		}
		return each(h, func(w *nestedWork, shard int, values []float64) error {
			number, _ := w.items(shard)
			rows = rows[:0]
			for s := range slices.Chunk(sample(values), sampleSize(r.plan)) {
				number++
				rows = append(append(rows, float64(number), s.nav()), s...)
			}
			return emit(columns, rows)
		})
	}
	p, err := h.population()
	for first := 0; err == nil && first < len(p.navs); first += mostValues / 2 {
		rows = rows[:0]
		for i, nav := range p.navs[first:min(first+mostValues/2, len(p.navs))] {
			rows = append(rows, float64(first+i+1), nav)
		}
		err = emit(columns, rows)
	}
	return err
}

func hypot(a, b float64) float64 { return math.Sqrt(math.FMA(a, a, b*b)) }

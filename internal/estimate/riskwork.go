package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// riskWork finds the capital for one risk in each shard: its stand-alone capital, and then
// that by percentile of each of its drivers.
type riskWork struct {
	Risks []risk `json:"risks"`
	// Years is the number of outer scenarios that a risk's quantiles are read from.
	Years int `json:"years"`
}

type risk struct {
	Name string `json:"name"`
	// Drivers are those at the year's end that a shock can move, and Positions theirs
	// among all the plan's.
	Drivers   []string `json:"drivers"`
	Positions []int    `json:"positions"`
}

const (
	// Every year is ranked on the same screeningPaths. What those get wrong is then
	// measured on correctingPaths, as is each loss by percentile.
	screeningPaths, correctingPaths = 16, 4096
	fewestRiskYears, mostRiskYears  = 1 << 12, 1 << 16

	standAloneFigures, percentileFigures = 2, 6
)

// riskStages takes about a fiftieth of the run's work, but at least what a precision of a
// few percent needs. A run that is too small to bound its SCR has none.
func (h *history) riskStages(others []job.Stage) []job.Stage {
	settings, w := h.plan.Run, &riskWork{Years: fewestRiskYears}
	for i, d := range h.plan.Drivers() {
		if len(w.Risks) == 0 || w.Risks[len(w.Risks)-1].Name != d.Risk {
			w.Risks = append(w.Risks, risk{Name: d.Risk})
		}
		if r := &w.Risks[len(w.Risks)-1]; d.Step == settings.StepsPerYear && d.Kind != plan.CashLevel && d.Kind != plan.SpreadElapsed {
			r.Drivers, r.Positions = append(r.Drivers, d.Name), append(r.Positions, i)
		}
	}
	work, each := 0.0, math.FMA(screeningPaths, h.opening.later.Step, h.proxyCost())
	for _, stage := range others {
		work += stage.Work
	}
	for w.Years < mostRiskYears && (h.plan.Scenarios != nil || 2*each*float64(w.Years*len(w.Risks)) < max(work/50, 1e7)) {
		w.Years *= 2
	}
	if h.plan.Scenarios != nil {
		w.Years = min(w.Years, h.plan.Scenarios.Count)
	}
	stage := job.Stage{Name: "valuing each risk alone", Shards: len(w.Risks), Params: params{Risk: w}.encode()}
	for _, r := range w.Risks {
		single := (3 + 2*len(r.Drivers)) * correctingPaths
		stage.Work += float64(each*float64(w.Years)) + float64(float64(single)*h.freshCost(1))
		if h.hasProxy() {
			stage.Paths += int64(w.Years*screeningPaths + single)
		}
	}
	tooSmall := settings.Method == plan.MethodNested && float64(settings.Outer)*(1-settings.Confidence) < 10 ||
		settings.Method == plan.MethodAdaptive && stage.Paths > int64(settings.MaxPaths/8)
	if settings.WithoutRisks || w.Risks == nil || tooSmall {
		return nil
	}
	return []job.Stage{stage}
}

func (w *riskWork) size(_ *plan.Plan, shard int) int {
	return standAloneFigures + percentileFigures*len(w.Risks[shard].Drivers)
}

func (*riskWork) check(_ *plan.Plan, _ int, values []float64) error { return checkRange(values) }

func (w *riskWork) compute(r *run, shard int, tick func() error) ([]float64, error) {
	risk, s := w.Risks[shard], newSimulator(r, tick)
	alone := newAlone(s, r, risk.Name, w.Years)
	values, err := alone.standAlone()
	if err == nil {
		var losses []float64
		losses, err = alone.percentiles(risk.Positions)
		values = append(values, losses...)
	}
	return values, inLane(err, func(int) string { return fmt.Sprintf("with the risk %s alone", risk.Name) })
}

// pathwise values a block of years, each on one inner path of a numbered block.
func (s *simulator) pathwise(navs []float64, drivers vec.Rows, block int) error {
	if err := s.year.Run(drivers, len(navs)); err != nil {
		return err
	}
	if s.year.Total(navs); len(s.inner.Simulated()) > 0 {
		s.inner.Draw(&rng.Block{Seed: s.outer.Seed, Purpose: "risk inner", Scenario: uint64(block), Antithetic: true}, len(navs))
		s.inner.Start(s.year, func(dst, src []float64) { copy(dst, src) })
		if err := s.inner.Run(); err != nil {
			return err
		}
		vec.Add(navs, navs, s.inner.Total())
	}
	return s.tick()
}

// byRisk is nil if the run has no such stage.
func (e *estimate) byRisk() (by *result.ByRisk, err error) {
	discount := e.opening.discount
	err = each(e.history, func(w *riskWork, shard int, values []float64) error {
		if shard == 0 {
			gain := math.FMA(discount, e.all.Mean, -e.sheet.NAV)
			by = &result.ByRisk{ExpectedGain: gain, Diversification: -gain - e.scr}
		}
		r := result.Risk{Name: w.Risks[shard].Name, StandAlone: float64(discount * values[0]), Error: discount * values[1]}
		by.Risks, by.Diversification = append(by.Risks, r), by.Diversification+r.StandAlone
		for i, x := range slices.Collect(slices.Chunk(values[standAloneFigures:], percentileFigures)) {
			p := result.Percentile{Driver: w.Risks[shard].Drivers[i], Low: x[0], LowLoss: x[1], High: x[3], HighLoss: x[4], Error: x[2]}
			if p.Capital = max(p.LowLoss, p.HighLoss, 0); p.HighLoss > p.LowLoss {
				p.Error = x[5]
			}
			by.Percentiles = append(by.Percentiles, p)
		}
		return nil
	})
	return by, err
}

// quantileOf is between the two values on either side of a probability.
func quantileOf(ranking *stats.Ranking, values []float64, probability float64) float64 {
	place := min(max(math.FMA(probability, float64(len(values)), 0.5), 1), float64(len(values)))
	below := ranking.Select([]int{int(place)})[0]
	above := ranking.Select([]int{min(int(place)+1, len(values))})[0]
	return math.FMA(place-math.Floor(place), values[above]-values[below], values[below])
}

func rankingOf(values []float64) (*stats.Ranking, stats.Moments) {
	var all stats.Moments
	all.Add(values)
	return stats.NewRanking(values, all), all
}

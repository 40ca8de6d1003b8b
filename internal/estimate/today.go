package estimate

import (
	"fmt"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// defaultBasePaths gives a typical guarantee's value to a few tenths of a percent.
const defaultBasePaths = 100_000

var maxBasePaths = plan.BasePathsRange.Max

// todayWork values the company at time 0. Its items are blocks of paths.
type todayWork struct {
	split
	// FirstBlock keeps a later stage's paths apart from an earlier one's.
	FirstBlock int `json:"first_block"`
	Paths      int `json:"paths"`
}

func (h *history) todayCost() float64 { return h.opening.today.Draw + h.opening.today.Step }

// todayStages asks for more paths at time 0, if any book needs them.
func (h *history) todayStages(paths int) []job.Stage {
	cost := h.todayCost()
	if cost == 0 {
		return nil
	}
	blocks := (paths + vec.Lanes - 1) / vec.Lanes
	w := &todayWork{split: newSplit(blocks, cost*vec.Lanes, blocks), Paths: paths}
	for _, earlier := range stagesOf[*todayWork](h) {
		w.FirstBlock += earlier.Count
	}
	return []job.Stage{{Name: "valuing at time 0", Shards: w.shards(), Paths: int64(paths),
		Work: cost * float64(paths), Params: params{Today: w}.encode()}}
}

// todaySums holds the moments, over antithetic pairs, of the simulated income:
// in total, weighted by time, then for each book.
type todaySums []stats.Moments

func newTodaySums(p *plan.Plan) todaySums { return make(todaySums, 2+len(p.Books)) }

func (s todaySums) total() *stats.Moments     { return &s[0] }
func (s todaySums) timed() *stats.Moments     { return &s[1] }
func (s todaySums) book(i int) *stats.Moments { return &s[2+i] }

func (*todayWork) size(p *plan.Plan, _ int) int { return 3 * len(newTodaySums(p)) }

func (w *todayWork) check(_ *plan.Plan, shard int, values []float64) error {
	first, end := w.items(shard)
	pairs := float64(min(end*vec.Lanes, w.Paths)-first*vec.Lanes) / 2
	for i := 0; i < len(values); i += 3 {
		// A book that is not simulated has no pairs.
		if n, squares := values[i], values[i+2]; n != pairs && (n != 0 || i == 0) || squares < 0 {
			return fmt.Errorf("it sums %v pairs of paths with squares of %v; expected %v pairs", n, squares, pairs)
		}
	}
	return nil
}

func (w *todayWork) compute(r *run, shard int, tick func() error) (values []float64, err error) {
	projection, sums := r.company().FromToday(), newTodaySums(r.plan)
	source := &rng.Block{Seed: r.plan.Run.Seed, Purpose: "today", Antithetic: true}
	first, end := w.items(shard)
	for block := first; block < end; block++ {
		source.Scenario = uint64(w.FirstBlock + block)
		projection.Draw(source, min(vec.Lanes, w.Paths-block*vec.Lanes))
		if err := projection.Run(); err != nil {
			return nil, inLane(err, func(lane int) string {
				return fmt.Sprintf("in scenario %d of the valuation at time 0", (w.FirstBlock+block)*vec.Lanes+lane+1)
			})
		}
		sums.total().Add(pairMeans(projection.Total()))
		sums.timed().Add(pairMeans(projection.Timed()))
		for _, i := range projection.Simulated() {
			sums.book(i).Add(pairMeans(projection.Book(i)))
		}
		if err := tick(); err != nil {
			return nil, err
		}
	}
	for _, m := range sums {
		values = append(values, m.N, m.Mean, m.Squares)
	}
	return values, nil
}

// pairMeans overwrites the first half of a row with the means of its antithetic
// pairs, which unlike the paths are independent.
func pairMeans(row []float64) []float64 {
	means := row[:len(row)/2]
	vec.Add(means, means, row[len(means):])
	vec.Affine(means, 0.5, means, 0)
	return means
}

// balanceSheet joins the opening and every stage at time 0.
func (h *history) balanceSheet() (*result.Result, error) {
	sums := newTodaySums(h.plan)
	err := each(h, func(_ *todayWork, _ int, values []float64) error {
		for i := range sums {
			sums[i].Merge(stats.Moments{N: values[3*i], Mean: values[3*i+1], Squares: values[3*i+2]})
		}
		return nil
	})
	v := result.Valuation{BestEstimateError: sums.total().Error(), BasePaths: 2 * int64(sums.total().N),
		Books: map[string]result.Book{}}
	outgo, timed := -sums.total().Mean, -sums.timed().Mean
	for i, o := range h.opening.books {
		simulated := sums.book(i)
		book := result.Book{BestEstimate: o.Account - o.Known - simulated.Mean,
			BestEstimateError: simulated.Error(), TimeValue: o.Central - simulated.Mean}
		v.Books[h.plan.Books[i].Name] = book
		v.Accounts, v.BestEstimate = v.Accounts+o.Account, v.BestEstimate+book.BestEstimate
		outgo, timed = outgo+o.Outgo, timed+o.TimedOutgo
	}
	v.Assets = v.Accounts
	for _, asset := range h.plan.Assets {
		v.Assets += asset.Value
	}
	v.NAV = v.Assets - v.BestEstimate
	if outgo != 0 {
		v.Duration = timed / outgo
	}
	answer := &result.Result{Valuation: v}
	if pairs := sums.total().N; pairs > 0 && pairs < 50 {
		answer.Warnings = append(answer.Warnings,
			fmt.Sprintf("%d paths at time 0 are too few to tell their own error; set run.base_paths to 100 or more", v.BasePaths))
	}
	return answer, err
}

func (h *history) firstBasePaths() int {
	if paths := h.plan.Run.BasePaths; paths > 0 {
		return paths
	}
	return defaultBasePaths
}

// value is the estimator of the balance sheet.
func value(h *history) ([]job.Stage, *result.Result, error) {
	if stages := h.todayStages(h.firstBasePaths()); len(h.works) == 1 && stages != nil {
		return stages, nil, nil
	}
	answer, err := h.balanceSheet()
	return nil, answer, err
}

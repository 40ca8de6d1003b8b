package estimate

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// todayWork values the company at time 0. Each shard takes one piece of it over
// some blocks of paths, so that many policies on few paths still make many shards.
//
// On the central scenario it also gives all that is in closed form.
type todayWork struct {
	// split is of the blocks.
	split
	Paths  valuation.Paths `json:"paths"`
	Pieces [][]portion     `json:"pieces"`
	// Shock is a position among the standard formula's market shocks plus one, or 0.
	Shock int `json:"shock,omitempty"`
}

// portion is the items of one section from First up to End.
type portion struct {
	Section int `json:"section"`
	First   int `json:"first"`
	End     int `json:"end"`
	// Times is the rows in its ledger.
	Times int `json:"times"`
}

// classes is the number of antithetic pairs in a block. A portion's income is summed
// over the blocks for each place in them. Those sums add up across shards however
// the work was cut, and their spread gives the standard error.
const classes = vec.Lanes / 2

// The figures that stand in place of the classes on the central scenario.
const (
	accountAt = iota
	knownAt
	centralAt
	centralFigures
)

// head is the number of values before a portion's ledger.
func (w *todayWork) head() int {
	if w.Paths.Central {
		return centralFigures
	}
	return classes
}

func (w *todayWork) sizeOf(s portion) int { return w.head() + s.Times*int(product.Parts) }

func (w *todayWork) size(_ *plan.Plan, shard int) (n int) {
	for _, s := range w.Pieces[shard%len(w.Pieces)] {
		n += w.sizeOf(s)
	}
	return n
}

// eachPortion takes a shard's result apart.
func (w *todayWork) eachPortion(shard int, values []float64, visit func(s portion, head []float64, ledger product.Ledger)) {
	var ledger product.Ledger
	for _, s := range w.Pieces[shard%len(w.Pieces)] {
		head := values[:w.head()]
		values, ledger = values[len(head):], ledger[:0]
		for range s.Times {
			ledger, values = append(ledger, product.Row(values)), values[product.Parts:]
		}
		visit(s, head, ledger)
	}
}

func (*todayWork) check(_ *plan.Plan, _ int, values []float64) error { return checkRange(values) }

// todayCost is that of a path: 0 if nothing needs one.
func (h *history) todayCost() float64 {
	cost := 0.0
	for _, s := range h.opening.sections {
		cost += s.Cost
	}
	if cost == 0 {
		return 0
	}
	return cost + h.opening.market
}

// todayStages asks for more paths at time 0, if any book needs them; and the first
// time, for the central scenario.
func (h *history) todayStages(paths int) (stages []job.Stage) {
	earlier := stagesOf[*todayWork](h)
	if earlier == nil && len(h.opening.sections) > 0 {
		stages = append(stages, h.todayStage("valuing on the central scenario", valuation.CentralPath, 0))
	}
	if h.todayCost() == 0 {
		return stages
	}
	random := valuation.Paths{Count: paths}
	for _, w := range earlier {
		if !w.Paths.Central {
			random.FirstBlock += w.Paths.Blocks()
		}
	}
	return append(stages, h.todayStage("valuing at time 0", random, 0))
}

func (h *history) todayStage(name string, paths valuation.Paths, shock int) job.Stage {
	// A single path costs about a quarter of a block.
	lanes := float64(max(min(paths.Count, vec.Lanes), vec.Lanes/4))
	work := h.todayCost() * lanes * float64(paths.Blocks())
	// Every piece runs the market again, which must stay a small part of it.
	w := &todayWork{Paths: paths, Shock: shock}
	dearest := w.cut(h.opening.sections, max(shardTime(work)/lanes, 16*h.opening.market))
	w.split = splitFor(shardTime(work), paths.Blocks(), (dearest+h.opening.market)*lanes, paths.Blocks())
	stage := job.Stage{Name: name, Shards: len(w.Pieces) * w.shards(), Work: work, Params: params{Today: w}.encode()}
	if !paths.Central {
		stage.Paths = int64(paths.Count)
	}
	return stage
}

// cut makes pieces of equal cost, as far as it can, and of at most about some
// nanoseconds a path. It returns the cost of the dearest.
func (w *todayWork) cut(sections []valuation.Size, most float64) (dearest float64) {
	total := 0.0
	for _, s := range sections {
		total += s.Cost
	}
	even, cost, values := total/math.Ceil(total/most), 0.0, 0
	for i, s := range sections {
		each := s.Cost / float64(max(s.Items, 1))
		for first := 0; first < s.Items || first == 0 && w.Paths.Central; {
			next := portion{Section: i, First: first, End: s.Items, Times: s.Steps + 1}
			if w.Pieces == nil || each > 0 && cost >= even || values > 0 && values+w.sizeOf(next) > mostValues {
				w.Pieces, cost, values = append(w.Pieces, nil), 0, 0
			}
			if each > 0 {
				next.End = first + int(max(1, min(math.Ceil((even-cost)/each), float64(s.Items-first))))
			}
			w.Pieces[len(w.Pieces)-1] = append(w.Pieces[len(w.Pieces)-1], next)
			cost, values = math.FMA(each, float64(next.End-first), cost), values+w.sizeOf(next)
			dearest, first = max(dearest, cost), max(next.End, 1)
		}
	}
	return dearest
}

func (w *todayWork) compute(r *run, shard int, tick func() error) ([]float64, error) {
	piece, company := w.Pieces[shard%len(w.Pieces)], r.companyAfter(w.Shock, tick)
	heads, ledgers := make([][]float64, len(piece)), make([]product.Ledger, len(piece))
	for i, s := range piece {
		heads[i], ledgers[i] = make([]float64, w.head()), make(product.Ledger, s.Times)
		if w.Paths.Central && s.First == 0 {
			heads[i][accountAt], heads[i][knownAt] = company.Known(s.Section, ledgers[i])
		}
	}
	err := company.EachBlock(w.Paths.Part(w.items(shard/len(w.Pieces))), tick, func(t *valuation.Today) error {
		for i, s := range piece {
			ledger := ledgers[i]
			if w.Paths.Central {
				ledger = nil
			}
			income, err := t.Simulate(s.Section, s.First, s.End, ledger)
			switch {
			case err != nil:
				return err
			case w.Paths.Central:
				heads[i][centralAt] = income[0]
			default:
				means := pairMeans(income)
				vec.Add(heads[i][:len(means)], heads[i], means)
			}
		}
		return nil
	})
	values := make([]float64, 0, w.size(r.plan, shard))
	for i, ledger := range ledgers {
		values = append(values, heads[i]...)
		for k := range ledger {
			values = append(values, ledger[k][:]...)
		}
	}
	return values, err
}

// pairMeans overwrites the first half of a row with the means of its antithetic
// pairs, which unlike the paths are independent.
func pairMeans(row []float64) []float64 {
	means := row[:len(row)/2]
	vec.Add(means, means, row[len(means):])
	vec.Affine(means, 0.5, means, 0)
	return means
}

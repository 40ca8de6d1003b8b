package estimate

import (
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// tally is all that the stages at time 0 say of some policies.
type tally struct {
	account, known, central float64
	// income is summed over the pairs in each class.
	income [classes]float64
	product.Summary
}

func (t *tally) merge(other *tally) {
	t.account, t.known, t.central = t.account+other.account, t.known+other.known, t.central+other.central
	vec.Add(t.income[:], t.income[:], other.income[:])
	t.Merge(&other.Summary)
}

// view is a whole book on one basis.
type view struct {
	tally
	// ledger has present values.
	ledger product.Ledger
}

// tallies joins every stage at time 0.
type tallies struct {
	// pairs counts those in each class.
	pairs    [classes]float64
	layout   []valuation.Section
	sections []tally
	// views is by book, and then by basis.
	views [][]view
}

func (h *history) tallies() (*tallies, error) { return h.talliesUnder(0) }

// talliesUnder takes a todayWork's Shock.
func (h *history) talliesUnder(shock int) (*tallies, error) {
	t := &tallies{layout: valuation.Sections(h.plan), sections: make([]tally, len(h.opening.sections))}
	for i := range h.plan.Books {
		t.views = append(t.views, make([]view, product.Bases(h.plan, &h.plan.Books[i])))
	}
	for _, w := range stagesOf[*todayWork](h) {
		for class := range t.pairs {
			if pairs := w.Paths.Count / 2; class < pairs && w.Shock == shock {
				t.pairs[class] += float64((pairs - class + classes - 1) / classes)
			}
		}
	}
	err := each(h, func(w *todayWork, shard int, values []float64) error {
		if w.Shock != shock {
			return nil
		}
		w.eachPortion(shard, values, func(s portion, head []float64, ledger product.Ledger) {
			var part tally
			weight := 1.0
			if w.Paths.Central {
				part.account, part.known, part.central = head[accountAt], head[knownAt], head[centralAt]
			} else {
				weight, part.income = 1/float64(t.paths()), [classes]float64(head)
			}
			part.Add(weight, ledger, h.plan.Run.StepsPerYear)
			t.sections[s.Section].merge(&part)
			v := &t.views[t.layout[s.Section].Book][t.layout[s.Section].Basis]
			v.merge(&part)
			v.ledger = append(v.ledger, make(product.Ledger, max(len(ledger)-len(v.ledger), 0))...)
			for k := range ledger {
				v.ledger[k].AddScaled(weight, &ledger[k])
			}
		})
		return nil
	})
	return t, err
}

func (t *tallies) paths() int64 { return 2 * int64(vec.Sum(t.pairs[:])) }

// mean is that of the pairs, given their sums by class.
func (t *tallies) mean(sums *[classes]float64) (mean, standardError float64) {
	return meanOf(sums[:], t.pairs[:])
}

// meanOf takes the sums of some classes of observations, and their sizes.
func meanOf(sums, sizes []float64) (mean, standardError float64) {
	all := vec.Sum(sizes)
	if all == 0 {
		return 0, 0
	}
	mean = vec.Sum(sums) / all
	squares, used := 0.0, 0.0
	for class, n := range sizes {
		if n > 0 {
			gap := math.FMA(-n, mean, sums[class])
			squares, used = squares+float64(gap*gap/n), used+1
		}
	}
	return mean, math.Sqrt(squares / max(used-1, 1) / all)
}

func (t *tallies) warnings() []string {
	if paths := t.paths(); paths > 0 && paths < 100 {
		return []string{fmt.Sprintf("%d paths at time 0 are too few to tell their own error; set run.base_paths to 100 or more", paths)}
	}
	return nil
}

func (t *tallies) liability(of *tally) result.Liability {
	simulated, standardError := t.mean(&of.income)
	bestEstimate := of.account - of.known - simulated
	return result.Liability{BestEstimate: bestEstimate, BestEstimateError: standardError, TimeValue: of.central - simulated,
		Duration: of.Duration(), Parts: partsOf(&of.Row, bestEstimate)}
}

// flowsOf leaves the difference out.
func flowsOf(r *product.Row) result.Parts {
	return result.Parts{Premiums: 0 - r[product.Premiums], Deaths: r[product.Deaths], Lapses: r[product.Lapses],
		Maturities: r[product.Maturities], Survivals: r[product.Survivals], Expenses: r[product.Expenses], Guarantees: r[product.Guarantees]}
}

func partsOf(r *product.Row, bestEstimate float64) result.Parts {
	parts := flowsOf(r)
	// Where nothing differs, rounding would leave some stray digits.
	if difference := bestEstimate - r.Outgo() + r[product.Premiums]; math.Abs(difference) > 1e-12*(math.Abs(r.Outgo())+r[product.Premiums]) {
		parts.Difference = difference
	}
	return parts
}

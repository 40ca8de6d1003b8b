package estimate

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/standard"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// lifeWork values each of a book's policies under the standard formula's life shocks, and
// sums the changes of those that each shock applies to.
type lifeWork struct {
	split
	Book  int             `json:"book"`
	Paths valuation.Paths `json:"paths"`
}

// A shard's result is its capital at risk, and then these for each shock. The last is above 0
// if any policy was priced, so that the batches miss some of the noise.
const (
	netAt = iota
	grossAt
	pricedAt
	batchesAt
	shockFigures = batchesAt + valuation.Batches
)

// mostResolvedSteps bounds the policies in a shard, by their steps, to about 100 MB.
const mostResolvedSteps = 20_000

// foldingCost is about the nanoseconds of resolving one policy, beside those for each step.
const foldingCost, foldingStepCost = 1500, 60

func (h *history) lifeStages() (stages []job.Stage) {
	paths, costs := valuation.Paths{Count: h.firstBasePaths()}, make([]float64, len(h.plan.Books))
	for i, s := range valuation.Sections(h.plan) {
		costs[s.Book] += h.opening.sections[i].Cost
	}
	for i := range h.plan.Books {
		b, variants := &h.plan.Books[i], float64(1+standard.LifeShockCount)
		steps := b.LongestTerm() * h.plan.Run.StepsPerYear
		folding := float64(foldingCost + foldingStepCost*steps)
		each, market := variants*(folding+costs[i]*float64(paths.Count)/float64(b.Policies)), 0.0
		if costs[i] > 0 {
			market = float64(h.opening.market * float64(paths.Count))
		}
		// A shard keeps its policies resolved, and runs the market for them.
		work := math.FMA(each, float64(b.Policies), market)
		w := &lifeWork{splitFor(max(shardTime(work), market), b.Policies, each, mostResolvedSteps/(steps+10)), i, paths}
		stages = append(stages, job.Stage{Name: "shocking each policy", Shards: w.shards(), Work: work, Params: params{Life: w}.encode()})
		if h.plan.Capital.RiskMargin == plan.Projected && standard.Has(h.plan, plan.LifeModule) && b.LongestTerm() > 1 {
			// Policies whose flows are not in proportion to their number are projected again for each year.
			if _, segregated := h.plan.Backing(b); segregated || b.Formulas != nil || b.Linked() && costs[i] > float64(b.Policies) {
				folding *= float64(b.LongestTerm())
			}
			each = variants * folding
			w := &futureWork{newSplit(b.Policies, each, b.Policies), i}
			stages = append(stages, job.Stage{Name: "projecting future SCRs", Shards: w.shards(), Work: each * float64(b.Policies), Params: params{Future: w}.encode()})
		}
	}
	return stages
}

func (*lifeWork) size(*plan.Plan, int) int { return 1 + int(standard.LifeShockCount)*shockFigures }

func (*lifeWork) check(_ *plan.Plan, _ int, values []float64) error { return checkRange(values) }

// variants has the realistic ones and then the guaranteed ones, each starting with no shock.
// places has each shock's position among the first, which is 0 if it changes no projection.
func (w *lifeWork) variants(r *run, shocks *[standard.LifeShockCount]life.Shock) (variants []valuation.Variant, places [standard.LifeShockCount]int) {
	b := &r.plan.Books[w.Book]
	variants = []valuation.Variant{{}}
	for i, shock := range shocks {
		// The catastrophe tells what a death pays, where formulas do not.
		wanted := standard.Has(r.plan, plan.LifeModule) || standard.LifeShock(i) == standard.Catastrophe && b.Formulas != nil
		if wanted && r.company().Bears(w.Book, shock) {
			places[i], variants = len(variants), append(variants, valuation.Variant{Shock: shock})
		}
	}
	for _, v := range variants {
		if v.Basis = product.Guaranteed; product.WithProfit(b) {
			variants = append(variants, v)
		}
	}
	return variants, places
}

func (w *lifeWork) compute(r *run, shard int, tick func() error) ([]float64, error) {
	c, shocks := r.company(), standard.LifeShocks(r.plan)
	variants, places := w.variants(r, &shocks)
	patiently(tick, func() {
		for _, v := range variants {
			_, _ = c.Prices(w.Book, v, w.Paths) // Estimates reports the error.
		}
	})
	first, end := w.items(shard)
	estimates, err := c.Estimates(w.Book, first, end, variants, w.Paths, tick)
	if err != nil {
		return nil, err
	}
	values, guaranteed := make([]float64, w.size(r.plan, shard)), max(slices.IndexFunc(variants, func(v valuation.Variant) bool { return v.Basis == product.Guaranteed }), 0)
	portfolio, charged := c.Variant(w.Book, valuation.Variant{}), standard.Has(r.plan, plan.LifeModule)
	for policy := first; policy < end; policy++ {
		net, exits := estimates[(policy-first)*len(variants):], portfolio.Exits(policy)
		if catastrophe := shocks[standard.Catastrophe].Catastrophe; exits.Death != plan.Absent {
			values[0] += max(exits.Death-net[0].Value, 0)
		} else if catastrophe > 0 {
			values[0] += max(net[places[standard.Catastrophe]].Value-net[0].Value, 0) / catastrophe
		}
		for i := 0; i < len(shocks) && charged; i++ {
			// Those who leave at once are paid, and the rest are valued as any policy is.
			mass, sums := shocks[i].Mass, values[1+i*shockFigures:]
			if mass > 0 && exits.Surrender == plan.Absent {
				continue
			}
			change := func(e []valuation.Estimate) float64 {
				return math.FMA(mass, exits.Surrender-e[places[i]].Value, e[places[i]].Value-e[0].Value)
			}
			everyone := standard.LifeShock(i) == standard.Expense
			if gross := change(net[guaranteed:]); gross > 0 || everyone {
				sums[grossAt] += gross
			}
			if change(net) <= 0 && !everyone {
				continue
			}
			sums[netAt] += change(net)
			if batches := sums[batchesAt:shockFigures]; net[places[i]].Priced {
				sums[pricedAt] = 1
			} else if places[i] > 0 || mass > 0 {
				vec.Axpy(batches, 1-mass, net[places[i]].Sums[:], batches)
				vec.Axpy(batches, -1, net[0].Sums[:], batches)
			}
		}
	}
	return values, nil
}

// addLife adds the results of the life shocks, now and in each future year.
func (h *history) addLife(m *standard.Measured, model *market.Model) error {
	var (
		totals [int(standard.LifeShockCount) * shockFigures]float64
		counts [valuation.Batches]float64
	)
	for block, paths := 0, (valuation.Paths{Count: h.firstBasePaths()}); block < paths.Blocks(); block++ {
		counts[block%len(counts)] += float64(paths.Part(block, block+1).Count)
	}
	err := each(h, func(w *lifeWork, _ int, values []float64) error {
		m.Books[w.Book].CapitalAtRisk += values[0]
		vec.Add(totals[:], totals[:], values[1:])
		return nil
	})
	if err != nil {
		return err
	}
	for i := range m.Life {
		sums := totals[i*shockFigures:][:shockFigures]
		m.Life[i] = standard.Change{Net: sums[netAt], Gross: sums[grossAt], Error: -1}
		if sums[pricedAt] == 0 && (counts[3] > 0 || vec.Reach(sums[batchesAt:], 0) == 0) {
			_, m.Life[i].Error = meanOf(sums[batchesAt:], counts[:])
		}
	}
	return each(h, func(_ *futureWork, _ int, values []float64) error {
		for year := 1; len(values) > 0 && year < len(m.Years); year, values = year+1, values[standard.LifeShockCount:] {
			vec.Axpy(m.Years[year].Life[:], 1/model.Discount(float64(year)), values, m.Years[year].Life[:])
		}
		return nil
	})
}

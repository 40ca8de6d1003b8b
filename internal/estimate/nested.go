package estimate

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// nested is the estimator of a plain nested run.
func nested(h *history) ([]job.Stage, *result.Result, error) {
	if len(h.works) == 1 {
		return append(h.todayStages(h.firstBasePaths()), h.nestedStage()), nil, nil
	}
	answer, err := h.balanceSheet()
	if err != nil {
		return nil, nil, err
	}
	d, err := h.distribution()
	if err != nil {
		return nil, nil, err
	}
	if more := h.moreBasePaths(&answer.Valuation, d); more > 0 {
		return h.todayStages(more), nil, nil
	}

	settings, discount := h.plan.Run, h.opening.discount
	quantile, baseReach := d.tail[d.rank-1], stats.Z95*answer.BestEstimateError
	low, high := d.bounds()
	c := &result.Capital{Method: settings.Method, Outer: settings.Outer, Inner: settings.Inner, Confidence: settings.Confidence,
		DiscountFactor: discount, NAVMean: d.all.Mean, NAVQuantile: quantile, SCR: math.FMA(-discount, quantile, answer.NAV),
		ExpectedShortfall: math.FMA(-discount, vec.Sum(d.tail[:d.rank])/float64(d.rank), answer.NAV), Digest: d.digest}
	c.SCRLow = c.SCR - hypot(discount*(high-quantile), baseReach)
	c.SCRHigh = c.SCR + hypot(discount*(quantile-low), baseReach)
	for _, stage := range h.results.Stages() {
		c.InnerPaths += stage.Paths
	}
	if d.rank-d.reach < 1 {
		answer.Warnings = append(answer.Warnings, fmt.Sprintf(
			"%d outer scenarios are too few to bound the SCR from above, so its interval is too narrow; set run.outer to %.0f or more",
			settings.Outer, math.Round(20/(1-settings.Confidence))))
	}
	answer.Capital = c
	c.Histogram = stats.NewHistogram(max(d.tail[0], quantile-float64(0.5*d.all.Deviation())),
		min(d.largest, d.all.Mean+float64(3*d.all.Deviation())), 16)
	return nil, answer, h.eachSample(func(s sample) error {
		c.Histogram.Add(s.nav())
		return nil
	})
}

func hypot(a, b float64) float64 { return math.Sqrt(math.FMA(a, a, b*b)) }

// moreBasePaths is how many would bring the error at time 0 down to a quarter of
// the quantile's, where it widens the interval by 3%. It asks once at most.
func (h *history) moreBasePaths(v *result.Valuation, d *distribution) int {
	if h.plan.Run.BasePaths > 0 || len(stagesOf[*todayWork](h)) != 1 || v.BestEstimateError == 0 {
		return 0
	}
	low, high := d.bounds()
	excess := v.BestEstimateError / (h.opening.discount * (high - low) / (2 * stats.Z95) / 4)
	// The limit is for a quantile that is certain.
	wanted := min(float64(v.BasePaths)*excess*excess, 100*float64(h.plan.Run.Outer), plan.BasePathsRange.Max)
	const round = 10_000
	return int(math.Ceil(wanted/round))*round - int(v.BasePaths)
}

// distribution summarises the year-one NAVs.
type distribution struct {
	// The quantile is the rank-th smallest. The true one lies within reach ranks
	// of it 95 times in 100, since the number of samples below it is binomial.
	rank, reach int
	tail        []float64
	all         stats.Moments
	largest     float64
	digest      string
}

func (h *history) distribution() (*distribution, error) {
	settings := h.plan.Run
	d := &distribution{rank: stats.Rank(settings.Confidence, settings.Outer), largest: math.Inf(-1)}
	d.reach = int(math.Ceil(stats.Z95 * math.Sqrt(float64(settings.Outer)*settings.Confidence*(1-settings.Confidence))))
	smallest, digest := stats.NewSmallest(d.rank+d.reach), sha256.New()
	var word [8]byte
	err := h.eachSample(func(s sample) error {
		nav := s.nav()
		smallest.Add(nav)
		d.all.Merge(stats.Moments{N: 1, Mean: nav})
		d.largest = max(d.largest, nav)
		binary.LittleEndian.PutUint64(word[:], math.Float64bits(nav))
		digest.Write(word[:])
		return nil
	})
	d.tail, d.digest = smallest.Sorted(), hex.EncodeToString(digest.Sum(nil))
	return d, err
}

func (d *distribution) bounds() (low, high float64) {
	return d.tail[max(d.rank-d.reach, 1)-1], d.tail[len(d.tail)-1]
}

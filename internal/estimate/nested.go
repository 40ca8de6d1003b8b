package estimate

import (
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// nested is the estimator of a plain nested run.
func nested(h *history) ([]job.Stage, *result.Result, error) {
	if len(h.works) == 1 {
		return append(h.todayStages(h.firstBasePaths()), h.nestedStage()), nil, nil
	}
	e, err := h.estimate()
	if err != nil {
		return nil, nil, err
	}
	if more := e.moreBasePaths(); more > 0 {
		return h.todayStages(more), nil, nil
	}
	e.allowForInnerPaths()
	answer, err := e.answer()
	return nil, answer, err
}

func (e *estimate) allowForInnerPaths() {
	if e.opening.later.Step > 0 {
		e.allowForSharing()
		share := e.allowForNoise(func(scenario int) float64 { return float64(e.noise[scenario]) })
		e.warnOfNoise(max(share, e.allowForSwamping()))
	}
}

// allowForSharing adds the error that a group's scenarios have in common, where
// there are too few groups for the replicates to show it.
func (e *estimate) allowForSharing() {
	if len(e.navs) >= leastReplicated {
		return
	}
	variance := 0.0
	for _, scenario := range e.window {
		variance += float64(e.noise[scenario]) * float64(e.noise[scenario]) / float64(len(e.window))
	}
	common := stats.Z95 * math.Sqrt(variance/math.Ceil(float64(len(e.navs))/groupSize))
	e.below, e.above = hypot(e.below, common), hypot(e.above, common)
}

// allowForSwamping gives the noise's share of the NAVs' variance. Where that is
// most of it, the tail is the noise's, and the true quantile could be anywhere up
// to the mean.
func (e *estimate) allowForSwamping() (share float64) {
	squares := 0.0
	for _, s := range e.noise {
		squares = math.FMA(float64(s), float64(s), squares)
	}
	if squares == 0 {
		return 0
	}
	if share = min(squares/e.all.Squares, 1); share > swamped {
		e.doubt = max(e.doubt, math.FMA(e.opening.discount, e.all.Mean-e.value, -e.bias))
	}
	return share
}

// swamped is the noise's share of the variance beyond which its bias is a guess.
const swamped = 0.6

// warnOfNoise does so once the bias is half the other errors, and 0.25% of the SCR.
func (e *estimate) warnOfNoise(share float64) {
	bearable, inner := max(hypot(e.sampling(), e.timeZero())/2, 0.0025*e.size()), e.plan.Run.Inner
	if e.bias <= bearable && share <= swamped {
		return
	}
	// Where noise is most of the variance, the bias falls more slowly than it does.
	needed, round := 2*float64(inner)*max(e.bias/bearable, 1)/math.Sqrt(max(1-share, 0.01)), 10
	for needed > float64(100*round) {
		round *= 10
	}
	amount := fmt.Sprintf("about %.2f%%, which its interval allows for", 100*e.bias/e.size())
	if inner < 20 || share > swamped {
		amount = "more than so few paths can measure, so its interval is a rough one"
	}
	e.warnf("noise in the inner paths makes the SCR too high by %s; set run.inner to %d or more, or run.method to adaptive",
		amount, roundUp(needed, round))
}

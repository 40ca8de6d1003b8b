package estimate

import (
	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/result"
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
	if h.opening.later.Step > 0 {
		e.allowForNoise(func(scenario int) float64 { return float64(e.noise[scenario]) })
	}
	// The bias matters once it is half the other errors, and 0.25% of the SCR.
	if bearable := max(hypot(e.sampling(), e.timeZero())/2, 0.0025*e.size()); e.bias > bearable {
		needed, round := 2*float64(h.plan.Run.Inner)*e.bias/bearable, 10
		for needed > float64(100*round) {
			round *= 10
		}
		e.warnf("noise in the inner paths makes the SCR too high by about %.2g%%, which its interval allows for; "+
			"set run.inner to %d or more, or run.method to adaptive", 100*e.bias/e.size(), roundUp(needed, round))
	}
	answer, err := e.answer()
	return nil, answer, err
}

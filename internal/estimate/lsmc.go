package estimate

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/proxy"
	"github.com/nestgrid/nestgrid/internal/result"
)

// The sizes of an LSMC run, which give a typical SCR to about half a percent.
const (
	lsmcFittingPaths  = 1 << 20
	lsmcCheckingPaths = 1 << 20
	lsmcLeastOuter    = 1 << 20
	// lsmcTolerance is the error in the SCR that a proxy may cause.
	lsmcTolerance = 0.02
)

// proxyStart gives the first two rounds of a run with a proxy, and then nil.
func (h *history) proxyStart(basePaths, fittingPaths, outer int) ([]job.Stage, error) {
	if h.outerCount() > 0 {
		return nil, nil
	}
	if len(h.works) == 1 {
		if stages := append(h.todayStages(basePaths), h.fitStages(fittingPaths)...); len(stages) > 0 {
			return stages, nil
		}
	}
	p, err := h.fit()
	if err != nil {
		return nil, err
	}
	return []job.Stage{h.proxyStage(p, max(outer, h.plan.Run.Outer))}, nil
}

func (h *history) fitted() *proxy.Proxy { return stagesOf[*proxyWork](h)[0].Proxy }
func (h *history) hasProxy() bool       { return h.opening.later.Step > 0 }
func (h *history) isChecked() bool      { return stagesOf[*freshWork](h) != nil }

// lsmc is the estimator of a least-squares Monte Carlo run: fit, evaluate, validate.
func lsmc(h *history) ([]job.Stage, *result.Result, error) {
	if stages, err := h.proxyStart(h.firstBasePaths(), lsmcFittingPaths, lsmcLeastOuter); stages != nil || err != nil {
		return stages, nil, err
	}
	e, err := h.estimate()
	if err != nil {
		return nil, nil, err
	}
	var report *result.Proxy
	if h.hasProxy() {
		if !h.isChecked() {
			return e.checkStages(lsmcCheckingPaths), nil, nil
		}
		if report, err = e.checkProxy(); err != nil {
			return nil, nil, err
		}
	}
	if more := e.moreBasePaths(); more > 0 {
		return h.todayStages(more), nil, nil
	}
	answer, err := e.answer()
	if err == nil {
		answer.Proxy = report
	}
	return nil, answer, err
}

// checkProxy takes in the errors of a proxy that is used as it was fitted.
func (e *estimate) checkProxy() (*result.Proxy, error) {
	v, err := e.validate()
	if err != nil {
		return nil, err
	}
	e.allowForProxy(v, false)
	report := v.report(e.history, v.judge(math.Abs(e.bias)-e.proxy, lsmcTolerance*e.size()))
	if !report.Passed {
		e.doubt = max(e.doubt, e.widening(v.worst*v.worst))
		e.warnf("the proxy failed validation, so do not rely on this SCR; raise run.proxy.points or lift its limits, or set run.method to adaptive")
	}
	return report, nil
}

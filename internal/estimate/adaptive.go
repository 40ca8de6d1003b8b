package estimate

import (
	"cmp"
	"math"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/result"
)

// adaptive is the estimator that spends paths in rounds, until the interval is
// as narrow as was asked or the budget is spent.
//
// A proxy ranks the outer scenarios. If its checks show that it errs by about the
// same amount all round the quantile, fresh paths measure that amount. If not,
// they replace its value in every scenario that could be on either side.
func adaptive(h *history) ([]job.Stage, *result.Result, error) {
	settings := h.plan.Run
	// The first sizes suit 0.5%. A proxy's scatter costs in proportion to its square.
	effort, budget := 0.005/settings.Precision, float64(settings.MaxPaths)
	basePaths := cmp.Or(settings.BasePaths, roundUp(min(max(20_000*effort*effort, 4000), float64(h.firstBasePaths()), budget/8), 2))
	fittingPaths := int(min(max(131_072*effort, 32_768), 2_097_152, budget/4))
	outer := 1 << 14
	for tail := min(max(600*effort*effort, 300), 5000); float64(outer)*(1-settings.Confidence) < tail && outer < mostAdaptiveOuter; {
		outer *= 2
	}
	if stages, err := h.proxyStart(basePaths, fittingPaths, outer); stages != nil || err != nil {
		return stages, nil, err
	}

	e, err := h.estimate()
	if err != nil {
		return nil, nil, err
	}
	a := e.newAdapter()
	stages, err := a.next()
	if stages != nil || err != nil {
		return stages, nil, err
	}
	if half := e.halfWidth(); half > a.target {
		e.warnf("the interval is ±%.2f%% of the SCR, not the ±%g%% asked for, because %s",
			100*half/max(math.Abs(e.scr), half/1e4), 100*settings.Precision, a.obstacle)
	}
	if a.trusted {
		a.warnOfTail()
	}
	answer, err := e.answer()
	if err == nil && a.validation != nil {
		answer.Proxy = a.validation.report(h, a.trusted)
	}
	return nil, answer, err
}

// mostAdaptiveOuter bounds the scenarios that a run adds by itself, and so its file.
const mostAdaptiveOuter = 1 << 24

// adapter decides one round.
type adapter struct {
	*estimate
	// target is the wanted half-width, and left the paths left in the budget.
	target, left float64
	validation   *validation
	trusted      bool
	// obstacle says why there are no more stages, if the target is missed.
	obstacle string
}

func (e *estimate) newAdapter() *adapter {
	a := &adapter{estimate: e, target: e.plan.Run.Precision * math.Abs(e.scr), left: float64(e.plan.Run.MaxPaths) - float64(e.paths())}
	// An SCR of nothing but rounding errors cannot be had to any share of itself.
	a.target = max(a.target, e.rounding())
	return a
}

const outOfPaths = "run.max_paths leaves too few for another round; raise it, or run.precision"

// next gives no stages when the run is over.
func (a *adapter) next() ([]job.Stage, error) {
	base := effort{spent: float64(a.sheet.BasePaths), cost: a.todayCost()}
	base.variance = a.timeZero() * a.timeZero() * base.spent
	level := effort{cost: a.freshCost(1) - a.opening.year}
	if a.hasProxy() && !a.isChecked() {
		// A path from a bad year is somewhat noisier than one from today.
		level.variance = 1.7 * base.variance
		return a.spend(base, level), nil
	}
	if a.hasProxy() {
		v, err := a.validate()
		if err != nil {
			return nil, err
		}
		a.validation = v
		a.allowForProxy(v, true)
		passed := v.judge(a.widening(v.scatter-v.scatterError), a.target/4)
		if a.trusted = passed && len(a.refined) == 0; a.trusted {
			level.spent, level.variance = v.paths, a.proxy*a.proxy*v.paths
		} else if stages, settled := a.refineStages(); !settled {
			if a.obstacle = outOfPaths; len(a.refined) == 0 {
				a.obstacle = "the SCR rests on a poor proxy, and " + outOfPaths
			}
			return stages, nil
		}
	}
	if a.halfWidth() <= a.target {
		return nil, nil
	}
	return a.spend(base, level), nil
}

// warnOfTail tells when the correction at the quantile surely does not suit the
// scenarios below it.
func (a *adapter) warnOfTail() {
	tail := a.validation.zones[0]
	gap := math.Abs(tail.MeanError + a.validation.level)
	if math.FMA(-3, hypot(tail.StandardError, a.validation.levelError), gap) > a.target/2 {
		a.warnf("the SCR is as precise as it says, but beyond the quantile the proxy errs by about %.2f%% of it, and so may the expected shortfall; "+
			"raise run.proxy.points, or lift its limits", 100*gap/a.size())
	}
}

// spend asks for the cheapest mix of scenarios and paths that meets the target.
func (a *adapter) spend(base, level effort) (stages []job.Stage) {
	// Aiming a little inside the target makes one more round unlikely.
	room := 0.95 * max(a.target-a.doubt, a.target/2)
	outer := effort{spent: float64(len(a.navs)), cost: a.proxyCost()}
	outer.variance = a.sampling() * a.sampling() * outer.spent
	if len(a.refined) > 0 {
		outer.cost = math.FMA(a.refinedPaths()/outer.spent, level.cost, outer.cost)
	}
	mostOuter := float64(mostAdaptiveOuter)
	if a.plan.Scenarios != nil {
		mostOuter = outer.spent
	}
	moreOuter, moreBase, moreLevel := allocate(room, outer, base, level, mostOuter)

	first, share := a.hasProxy() && !a.isChecked(), 1.0
	if first {
		moreLevel, share = max(moreLevel, 32_768), 1+otherZonesShare
	}
	a.obstacle = "the SCR is too near 0, or its quantile too unsettled, for any number of scenarios; raise run.precision"
	if a.plan.Scenarios != nil {
		a.obstacle = "the file has too few scenarios for that; give it more, or raise run.precision"
	}
	// A stage's paths are rounded, and the checks of a tiny budget rounded up.
	if wanted, left := math.FMA(moreLevel, share, moreBase), max(a.left-1024, 0); wanted > left {
		a.obstacle = outOfPaths
		moreBase, moreLevel = moreBase*left/wanted, moreLevel*left/wanted
		// More scenarios would not make up for the paths.
		if a.sampling() < hypot(a.timeZero(), a.proxy)/2 || len(a.refined) > 0 {
			moreOuter = 0
		}
	}
	// These go first, so that they are stored while the paths are computed.
	if moreOuter > 0 {
		stages = append(stages, a.proxyStage(a.fitted(), len(a.navs)+int(moreOuter)))
	}
	if moreLevel >= 1024 || first {
		stages = append(stages, a.checkStages(moreLevel)...)
	}
	if moreBase >= 1024 {
		stages = append(stages, a.todayStages(2*int(moreBase/2))...)
	}
	return stages
}

// effort is one source of error: after n units, its half-width is sqrt(variance / n).
type effort struct{ variance, spent, cost float64 }

func (e effort) square(n float64) float64 {
	if e.variance == 0 {
		return 0
	}
	return e.variance / n
}

// sobolGain is what doubling the scenarios typically leaves of their variance.
// Under random sampling it is a half, and one more round makes up for that.
const sobolGain = 0.4

// allocate says how many more units of each bring the half-width down to room at
// the least cost. Outer scenarios double, which suits the Sobol sequence.
func allocate(room float64, outer, a, b effort, mostOuter float64) (moreOuter, moreA, moreB float64) {
	least := math.Inf(1)
	for n, square := outer.spent, outer.square(outer.spent); ; n, square = 2*n, square*sobolGain {
		last := n >= 16*outer.spent || 2*n > mostOuter
		rest := math.FMA(room, room, -square)
		if last && math.IsInf(least, 1) {
			// The scenarios' error is too large for now, so the others need only be small beside it.
			rest = max(rest, square/9)
		}
		if rest > 0 {
			x, y := share(rest, a, b)
			if cost := math.FMA(n, outer.cost, math.FMA(x, a.cost, y*b.cost)); cost < least {
				least, moreOuter, moreA, moreB = cost, n-outer.spent, x-a.spent, y-b.spent
			}
		}
		if last {
			return moreOuter, moreA, moreB
		}
	}
}

// share gives the totals whose squares add up to rest at the least cost (Neyman
// 1934), but no less than is spent.
func share(rest float64, a, b effort) (x, y float64) {
	unit := (math.Sqrt(a.variance*a.cost) + math.Sqrt(b.variance*b.cost)) / rest
	x, y = unit*math.Sqrt(a.variance/max(a.cost, 1e-9)), unit*math.Sqrt(b.variance/max(b.cost, 1e-9))
	switch {
	case x < a.spent:
		x, y = a.spent, b.variance/(rest-a.square(a.spent))
	case y < b.spent:
		x, y = a.variance/(rest-b.square(b.spent)), b.spent
	}
	return max(float64(x), a.spent), max(float64(y), b.spent)
}

package validate

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
)

// risk is a number that a scenario shows at year one, as the model in continuous time
// defines it: its mean, plus integrals against Brownian motions, plus an independent rest.
type risk struct {
	name string
	// driver is what is read, and logarithm whether the risk is its log. overCash first
	// divides it by the cash account.
	driver              plan.Driver
	logarithm, overCash bool
	// bare makes the risk its first exposure's Brownian motion itself.
	bare bool

	mean, variance float64
	exposures      []exposure
	// forgetting is the speed of a factor.
	forgetting float64
}

// exposure is the integral over the year of weight(t) sqrt(root(t)) dW.
type exposure struct {
	motion motion
	weight func(t float64) float64
	// root is nil for a volatility that is not random.
	root *squareRoot
}

// motion is joint times the one at a position in the correlations. A Heston variance's
// has a remainder of its own, and is marked as apart.
type motion struct {
	position int
	joint    float64
	apart    bool
}

func constant(c float64) func(float64) float64 { return func(float64) float64 { return c } }

// stochastic reports whether the risk's volatility is.
func (r *risk) stochastic() bool { return r.exposures[0].root != nil }

// heston reports whether it is an index whose volatility is stochastic.
func (r *risk) heston() bool { return r.stochastic() && r.driver.Kind == plan.IndexLevel }

// brownian is the motion that drives the risk.
func (r *risk) brownian() *risk {
	return &risk{name: "the shock to " + r.name, bare: true, variance: 1, exposures: []exposure{{r.exposures[0].motion, constant(1), nil}}}
}

// year has the moments of a market's first year under one measure.
type year struct {
	realWorld bool
	// step is in years.
	step         float64
	correlations [][]float64
	// copula is nil for a Gaussian one.
	copula *copula
	// times and weights are Gauss and Legendre's, enough for a speed of 100.
	times, weights [96]float64
	risks          []*risk
}

// leastDeviation leaves out the risks that are certain but for rounding.
const leastDeviation = 1e-6

func newYear(m *plan.Market, realWorld bool, stepsPerYear int) *year {
	y := &year{step: 1 / float64(stepsPerYear), realWorld: realWorld, correlations: m.CorrelationMatrix()}
	quad.Legendre{}.FixedLocations(y.times[:], y.weights[:], 0, 1)
	if realWorld && m.DegreesOfFreedom > 0 {
		y.copula = newCopula(m.DegreesOfFreedom)
	}
	for i, f := range m.Rates.Factors {
		r := y.factor(f, motion{position: i, joint: 1}, hasSquareRootRates(m))
		r.name, r.driver = m.Motions()[i], plan.Driver{Kind: plan.RateFactor, Of: i}
		y.add(r)
	}
	for i, index := range m.Equities {
		y.addIndex(index, i, motion{position: len(m.Rates.Factors) + i, joint: 1})
	}
	first, spreads := len(m.Rates.Factors)+len(m.Equities), m.Spreads()
	for i, simulated := range scenario.SimulatedSpreads(m) {
		if simulated {
			y.addSpread(spreads[i], i, motion{position: first + i, joint: 1})
		}
	}
	for i := 0; i < len(m.Life) && realWorld; i++ {
		y.addLife(m.Life[i], i, motion{position: first + len(spreads) + i, joint: 1})
	}
	return y
}

// add takes a risk whose variance is so far that of its rest.
func (y *year) add(r *risk) {
	if r.variance += y.covariance(r, r); r.variance > leastDeviation*leastDeviation {
		y.risks = append(y.risks, r)
	}
}

func (y *year) dynamics(f plan.Factor) plan.Dynamics {
	if y.realWorld {
		return f.RealWorld
	}
	return f.RiskNeutral
}

// factor forgets each shock at its speed.
func (y *year) factor(f plan.Factor, w motion, hasRoot bool) *risk {
	d := y.dynamics(f)
	e := exposure{motion: w, weight: func(t float64) float64 { return d.Volatility * math.Exp(-d.Speed*(1-t)) }}
	if hasRoot {
		e.root = newSquareRoot(f.Initial, d, y.times[:])
	}
	return &risk{mean: revertedMean(f.Initial, d, 1), exposures: []exposure{e}, forgetting: d.Speed}
}

// addIndex takes the log of the growth over cash, or of all of it if the model gives that.
func (y *year) addIndex(index plan.Index, i int, w motion) {
	r := &risk{name: "equities." + index.Name, driver: plan.Driver{Kind: plan.IndexLevel, Of: i}, logarithm: true, overCash: true}
	volatility := index.Volatility
	if y.realWorld {
		volatility, r.mean, r.overCash = index.RealWorld.Volatility, index.RealWorld.Return, !index.RealWorld.Total
	}
	r.mean -= volatility * volatility / 2
	r.exposures = []exposure{{w, constant(volatility), nil}}
	if j := index.Jumps; j != nil {
		r.mean += j.Intensity * (j.Mean - math.Expm1(j.Mean+j.Volatility*j.Volatility/2))
		r.variance = j.Intensity * (j.Mean*j.Mean + j.Volatility*j.Volatility)
	}
	if index.Variance == nil {
		y.add(r)
		return
	}
	variance := y.factor(index.Variance.Factor, motion{w.position, index.Variance.Correlation, true}, true)
	variance.name, variance.driver = "variances."+index.Name, plan.Driver{Kind: plan.Variance, Of: i}
	if d, own := y.dynamics(index.Variance.Factor), variance.exposures[0]; volatility == 0 {
		// The log loses half the variance's integral, which the variance's shocks move too.
		r.mean -= y.integral(func(n int, _ float64) float64 { return own.root.means[n] }) / 2
		r.exposures = []exposure{{w, constant(1), own.root},
			{own.motion, func(t float64) float64 { return -d.Volatility * decayed(d.Speed, 1-t) / 2 }, own.root}}
	}
	y.add(r)
	y.add(variance)
}

// addSpread leaves the risk-neutral integral, which has a shift, to the tests of credit.
func (y *year) addSpread(s plan.Spread, i int, w motion) {
	r, d := y.factor(s.Factor, w, !s.Liquidity), y.dynamics(s.Factor)
	r.name, r.driver = "spreads."+s.Name, plan.Driver{Kind: plan.SpreadFactor, Of: i}
	if y.add(r); y.realWorld {
		y.add(&risk{name: r.name + ".elapsed", driver: plan.Driver{Kind: plan.SpreadElapsed, Of: i},
			mean:      y.integral(func(_ int, t float64) float64 { return revertedMean(s.Initial, d, t) }),
			exposures: []exposure{{w, func(t float64) float64 { return d.Volatility * decayed(d.Speed, 1-t) }, r.exposures[0].root}}})
	}
}

func (y *year) addLife(life plan.LifeRisk, i int, w motion) {
	r := &risk{name: "life." + life.Name, driver: plan.Driver{Kind: plan.LifeFactor, Of: i}}
	slope := life.Volatility
	switch life.Name {
	case plan.TrendRisk:
	case plan.CatastropheRisk:
		// It is exponential in its motion's upper tail. The slope is its covariance with that
		// motion, by parts.
		start := -distuv.UnitNormal.Quantile(life.Probability)
		slope = life.Size * quad.Fixed(func(z float64) float64 {
			return math.Pow(distuv.UnitNormal.Prob(z), 2) / distuv.UnitNormal.CDF(-z)
		}, start, start+10, len(y.times), nil, 0)
		r.mean = life.Probability * life.Size
		r.variance = 2*r.mean*life.Size - r.mean*r.mean - slope*slope
	default:
		r.logarithm, r.mean = true, -slope*slope/2
	}
	r.exposures = []exposure{{w, constant(slope), nil}}
	y.add(r)
}

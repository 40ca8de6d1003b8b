package history

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// CIR fits dr = speed (level - r) dt + volatility sqrt(r) dW to rates, by the exact
// likelihood of each given the one before.
func CIR(s *Series) (*calibrate.Fit, error) {
	r, err := fitCIR(s)
	if err != nil {
		return nil, err
	}
	step := newCIRStep(r.reversion, 1/s.perYear)
	f := r.report(s, plan.CIR, step.residualQuantiles(s.values()))
	step.feller(f, "rate")
	return f, nil
}

func fitCIR(s *Series) (rateFit, error) {
	low := slices.DeleteFunc(slices.Clone(s.points), func(p point) bool { return p.value > 0 })
	if len(low) > 0 {
		return rateFit{}, s.failf(low[0].line, "is %.6g%% on %s, and is at or below 0 on %s in all, where cir has no likelihood; fit vasicek, which allows such rates",
			100*low[0].value, day(low[0].date), fault.Count(len(low), "date"))
	}
	gaussian, err := fitVasicek(s)
	if err != nil {
		return rateFit{}, err
	}
	rates, dt := s.values(), 1/s.perYear
	at := func(x []float64) reversion { return reversion{math.Exp(x[0]), math.Exp(x[1]), math.Exp(x[2])} }
	mean := stat.Mean(rates, nil)
	volatility := gaussian.reversion.volatility / math.Sqrt(mean)
	l := likelihood{
		box:          []interval{logInterval(speeds.low, speeds.high), logInterval(min(1e-6, mean/100), plan.InterestRange.Max), logInterval(volatility/100, volatility*100)},
		observations: len(rates) - 1,
		at:           byDifferences(func(x []float64) float64 { return newCIRStep(at(x), dt).logLikelihood(rates) }),
	}
	// The two models have the same mean, so Vasicek's speed is near. It starts no slower than
	// the history can show, since the likelihood is flat there.
	speed := max(gaussian.reversion.speed, s.perYear/float64(len(rates)))
	best := l.climb([]float64{math.Log(speed), math.Log(mean), math.Log(volatility)})
	best = l.settle(best, 0, 1)
	p := at(best.x)
	residuals := newCIRStep(p, dt).residuals(rates)
	errs := l.standardErrors(best.x, func(x []float64) []float64 { return at(x).values() })
	return rateFit{estimate{p.values(), errs, l.onBounds(best.x)}, p, best.value, residuals}, nil
}

// cirStep is the law of a rate given the one before, r: 2 scale times it is non-central
// chi-square, with 2 shape degrees of freedom and non-centrality 2 scale decay r.
type cirStep struct{ scale, shape, decay float64 }

func newCIRStep(p reversion, dt float64) cirStep {
	variance := p.volatility * p.volatility
	return cirStep{scale: 2 * p.speed / (variance * p.pull(dt)), shape: 2 * p.speed * p.level / variance, decay: math.Exp(-p.speed * dt)}
}

func (c cirStep) logLikelihood(rates []float64) float64 {
	sum := float64(len(rates)-1) * math.Log(c.scale)
	for i, next := range rates[1:] {
		// On daily data u² and v² are huge, and must cancel against the Bessel function's growth.
		u, v := math.Sqrt(c.scale*c.decay*rates[i]), math.Sqrt(c.scale*next)
		sum += (c.shape-1)*math.Log(v/u) - (u-v)*(u-v) + logScaledBessel(c.shape, 2*u*v)
	}
	return sum
}

func (c cirStep) residual(rate, next float64) float64 {
	centre := c.scale * c.decay * rate
	return (c.scale*next - c.shape - centre) / math.Sqrt(c.shape+2*centre)
}

func (c cirStep) residuals(rates []float64) []float64 {
	residuals := make([]float64, len(rates)-1)
	for i := range residuals {
		residuals[i] = c.residual(rates[i], rates[i+1])
	}
	return residuals
}

// feller reports Feller's ratio for a process that goes by some noun.
func (c cirStep) feller(f *calibrate.Fit, noun string) {
	if measure(f, "feller_ratio", c.shape); c.shape < 1 {
		warnf(f, "Feller's condition fails: 2 x speed x level / volatility^2 is %.3g, below 1, so the %s can touch 0; the fit and the simulation both allow for it", c.shape, noun)
	}
}

// draw is a gamma variable whose shape is raised by a Poisson one.
func (c cirStep) draw(rate float64, source rand.Source) float64 {
	raised := c.shape + distuv.Poisson{Lambda: c.scale * c.decay * rate, Src: source}.Rand()
	return distuv.Gamma{Alpha: raised, Beta: c.scale, Src: source}.Rand()
}

// residualQuantiles simulates steps from the observed rates, since residuals near a rate of
// 0 are far from normal.
func (c cirStep) residualQuantiles(rates []float64) func(p float64) float64 {
	const draws = 200_000
	source, from := rand.NewPCG(1, 0), rates[:len(rates)-1]
	residuals := make([]float64, len(from)*(1+draws/len(from)))
	for i := range residuals {
		rate := from[i%len(from)]
		residuals[i] = c.residual(rate, c.draw(rate, source))
	}
	slices.Sort(residuals)
	return func(p float64) float64 { return stat.Quantile(p, stat.Empirical, residuals, nil) }
}

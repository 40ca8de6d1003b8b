package history

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// MertonOptions chooses among the ways to fit Merton's model.
type MertonOptions struct {
	// ZeroMean fixes the jumps' mean at 0, as in Lesne (2012).
	ZeroMean bool
	// Moments matches moments in place of maximising the likelihood. Seed is its bootstrap's.
	Moments bool
	Seed    uint64
}

const (
	minMertonObservations = 30
	// maxIntensity is in jumps to an observation. More add up to what looks like a diffusion.
	maxIntensity = 5
)

// Merton fits a diffusion with normal jumps in the log price, as the equity called name.
func Merton(s *Series, name string, options MertonOptions) (*calibrate.Fit, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	if len(s.points) < minMertonObservations {
		return nil, s.failf(0, "has %d values, too few to tell jumps from the rest; give at least %d, or fit black-scholes", len(s.points), minMertonObservations)
	}
	returns := s.logReturns()
	fit := mertonByLikelihood
	if options.Moments {
		fit = mertonByMoments
	}
	m, err := fit(returns, s.perYear, options)
	if err != nil {
		return nil, s.failf(0, "%v", err)
	}
	if options.ZeroMean {
		m.method += ", with the jump mean fixed at 0"
	}
	f, j := s.newFit(plan.Merton, m.method, equityKeys(), m.estimate), m.law
	f.Warnings = append(f.Warnings, m.warnings...)
	variance := j.volatility*j.volatility + j.jumpVariance()
	logLikelihood, _ := j.logLikelihood(returns)
	gain := logLikelihood - normalLogLikelihood(returns)
	measure(f, "mean_log_return_per_observation", j.drift+j.intensity*j.jumpMean)
	measure(f, "volatility_per_observation", j.volatility)
	measure(f, "intensity_per_observation", j.intensity)
	measure(f, "total_volatility", math.Sqrt(s.perYear*variance))
	measure(f, "jump_share_of_variance", j.jumpVariance()/variance)
	measureLikelihood(f, logLikelihood)
	measure(f, "log_likelihood_over_black_scholes", gain)
	measureShape(f, "return", returns)
	// Schwarz's criterion: the usual test of a likelihood ratio fails at an intensity of 0.
	if gain < float64(len(m.values)-2)/2*math.Log(float64(len(returns))) {
		warnf(f, "the jumps change the log-likelihood by %+.2f, too little to show that there are any; black-scholes fits as well", gain)
	}
	f.Traces = append(f.Traces, s.stepTrace(returns))
	f.Comparison = compare(returns, "log_return", j.quantile)
	f.YAML = equityYAML(name, plan.Merton, m.values[0], m.values[1],
		fmt.Sprintf("      jumps: {intensity: %s, mean: %s, volatility: %s}\n", number(m.values[2]), number(j.jumpMean), number(j.jumpVolatility)))
	return f, nil
}

// mertonFit is what either method gives. Their errors follow the name of the column.
type mertonFit struct {
	estimate
	law      jumpDiffusion
	method   string
	warnings []string
}

// mertonByLikelihood finds the highest maximum at which the volatility is clear of 0.
//
// The likelihood has no upper bound: with the drift at one of the returns, that return's
// density grows without limit as the volatility falls, and the jumps explain the rest. Days
// on which the price stands still make that spike wide. So the volatility has a floor, and
// a climb that ends on it counts only if they all do.
func mertonByLikelihood(returns []float64, perYear float64, options MertonOptions) (mertonFit, error) {
	mean, deviation := stat.PopMeanStdDev(returns, nil)
	standard := make([]float64, len(returns))
	for i, r := range returns {
		standard[i] = (r - mean) / deviation
	}
	median, usual := robust(standard)
	if usual < 1e-6 {
		return mertonFit{}, fmt.Errorf("has the same return in half of its %d steps, which no diffusion gives; use observations further apart", len(returns))
	}
	n := float64(len(returns))
	law := func(x []float64) jumpDiffusion {
		j := jumpDiffusion{drift: x[0], volatility: math.Exp(x[1]), intensity: math.Exp(x[2]), jumpVolatility: math.Exp(x[3])}
		if !options.ZeroMean {
			j.jumpMean = x[4]
		}
		return j
	}
	// No standardised return is beyond the square root of their number.
	reach := 2 * math.Sqrt(n)
	l := likelihood{
		box:          []interval{{-5, 5}, logInterval(usual/5, 2), logInterval(0.1/n, maxIntensity), logInterval(usual/100, reach), {-reach, reach}},
		observations: len(returns),
		at: func(x, gradient []float64) float64 {
			value, slopes := law(x).logLikelihood(standard)
			copy(gradient, slopes[:])
			return value
		},
	}
	if options.ZeroMean {
		l.box = l.box[:4]
	}

	best, floored := peak{value: math.Inf(-1)}, peak{value: math.Inf(-1)}
	// From rare, large jumps to frequent, small ones, each with a share of the variance.
	for _, start := range []struct{ intensity, share float64 }{{2 / n, 0.1}, {0.03, 0.3}, {0.2, 0.5}, {1, 0.6}} {
		volatility, size := min(usual, math.Sqrt(1-start.share)), math.Sqrt(start.share/start.intensity)
		p := l.climb([]float64{median, math.Log(volatility), math.Log(start.intensity), math.Log(size), 0}[:len(l.box)])
		kept := &best
		if l.box[1].touches(p.x[1]) {
			kept = &floored
		}
		if p.value > kept.value {
			*kept = p
		}
	}
	m := mertonFit{method: "maximum likelihood"}
	if best.x == nil {
		best = floored
		m.warnings = []string{"the likelihood rises all the way to a volatility of 0, as it does when a price often stands still; use observations further apart, or --method moments"}
	}
	yearly := func(x []float64) []float64 {
		return law(x).rescaled(mean, deviation).yearly(perYear, !options.ZeroMean)
	}
	m.law, m.estimate = law(best.x).rescaled(mean, deviation), estimate{yearly(best.x), l.standardErrors(best.x, yearly), l.onBounds(best.x)}
	return m, nil
}

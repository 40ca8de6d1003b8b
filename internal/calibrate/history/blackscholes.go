package history

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// BlackScholes fits dS/S = expected_return dt + volatility dW to prices, by maximum
// likelihood, as the equity called name.
func BlackScholes(s *Series, name string) (*calibrate.Fit, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	returns := s.logReturns()
	mean, deviation := stat.PopMeanStdDev(returns, nil)
	n, variance := float64(len(returns)), deviation*deviation
	expected, volatility := s.perYear*(mean+variance/2), deviation*math.Sqrt(s.perYear)
	f := s.newFit(plan.BlackScholes, "maximum likelihood", equityKeys(), estimate{
		values: []float64{expected, volatility},
		// The estimates of the mean and the variance are independent.
		errors: []float64{s.perYear * math.Sqrt((variance+variance*variance/2)/n), volatility / math.Sqrt(2*n)},
	})
	measure(f, "mean_log_return_per_observation", mean)
	measure(f, "volatility_per_observation", deviation)
	measureLikelihood(f, normalLogLikelihood(returns))
	measureShape(f, "return", returns)
	f.Traces = append(f.Traces, s.stepTrace(returns))
	f.Comparison = compare(returns, "log_return", distuv.Normal{Mu: mean, Sigma: deviation}.Quantile)
	f.YAML = equityYAML(name, plan.BlackScholes, expected, volatility, "")
	return f, nil
}

// normalLogLikelihood is that of the normal distribution that fits best.
func normalLogLikelihood(x []float64) float64 {
	return -float64(len(x)) / 2 * (math.Log(2*math.Pi*stat.PopVariance(x, nil)) + 1)
}

package history

import (
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/calibrate"
)

// speeds are those searched. The fastest is the most that a model takes, and the slowest
// is a half-life of 700 years.
var speeds = interval{0.001, 100}

// reversion is dr = speed (level - r) dt + volatility dW, or with volatility sqrt(r), in years.
type reversion struct{ speed, level, volatility float64 }

func (r reversion) values() []float64 { return []float64{r.speed, r.level, r.volatility} }

// pull is the share of the distance to the level that the mean covers in dt.
func (r reversion) pull(dt float64) float64 { return -math.Expm1(-r.speed * dt) }

// rateFit is what either model gives.
type rateFit struct {
	estimate
	reversion     reversion
	logLikelihood float64
	// residuals are each step's surprise, in its own standard deviations.
	residuals []float64
}

// report takes the quantiles of the residuals under the model.
func (r rateFit) report(s *Series, model string, quantile func(float64) float64) *calibrate.Fit {
	f, p := s.newFit(model, "exact maximum likelihood", rateKeys(model), r.estimate), r.reversion
	measure(f, "speed_per_observation", p.speed/s.perYear)
	measure(f, "volatility_per_observation", p.volatility/math.Sqrt(s.perYear))
	measure(f, "half_life_in_years", math.Ln2/p.speed)
	measureLikelihood(f, r.logLikelihood)
	measureShape(f, "residual", r.residuals)
	// The bias of an autoregression's slope comes to 4/years, however frequent the data.
	if years := float64(len(r.residuals)) / s.perYear; 4/years > p.speed/4 && !r.bound[0] {
		warnf(f, "a speed fitted to %.3g years is too high by about %.2g on average, which is much of its %.3g; use a longer history if there is one", years, 4/years, p.speed)
	}
	f.Traces = append(f.Traces, s.stepTrace(r.residuals))
	f.Comparison = compare(r.residuals, "residual", quantile)
	last := s.points[len(s.points)-1]
	f.YAML = fmt.Sprintf(`# History gives the real-world dynamics. As it stands, this prices with them too, and
# makes its own curve. To price as the market does, keep real_world and replace the
# four numbers above it with a fit to prices.
market:
  rates:
    model: %s
    initial: %s # on %s
    speed: %s
    level: %s
    volatility: %s
    real_world: {speed: %[4]s, level: %[5]s, volatility: %[6]s}
`, model, number(last.value), day(last.date), number(p.speed), number(p.level), number(p.volatility))
	return f
}

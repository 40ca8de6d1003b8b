package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// quadraticExponential matches the transition's mean and variance, which are
// affine in the rate (Andersen 2008, section 3.2).
type quadraticExponential struct{ mean, variance [2]float64 }

func newQuadraticExponential(d plan.Dynamics, r reversion) *quadraticExponential {
	spread := d.Volatility * d.Volatility * r.b
	return &quadraticExponential{
		mean:     [2]float64{pull(d) * r.b, r.decay},
		variance: [2]float64{0.5 * spread * pull(d) * r.b, spread * r.decay},
	}
}

func (q *quadraticExponential) step(next, rate, z []float64) {
	for i, x := range rate {
		mean, variance := math.FMA(q.mean[1], x, q.mean[0]), math.FMA(q.variance[1], x, q.variance[0])
		square := float64(mean * mean)
		if variance <= 1.5*square {
			centre := math.Sqrt(math.FMA(-0.5, variance, square))
			root := math.FMA(math.Sqrt(max(mean-centre, 0)), z[i], math.Sqrt(centre))
			next[i] = root * root
			continue
		}
		positive := 2 * square / (square + variance)
		next[i] = 0
		if tail := fmath.NormalCDF(-z[i]); tail < positive {
			next[i] = fmath.Log(positive/tail) * mean / positive
		}
	}
}

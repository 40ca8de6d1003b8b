package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// cir is dr = speed (level - r) dt + volatility sqrt(r) dW (Cox, Ingersoll and
// Ross 1985). Without a shift, its factor is the short rate.
type cir struct {
	plan.Factor
	// multiple, if above 0, is the largest one of the factor at which anything decays.
	multiple float64
}

func newCIR(m *plan.Market) shortRate { return &cir{Factor: m.Rates.Factors[0]} }

func (c *cir) initial() state { return state{c.Initial} }

func (c *cir) bond(t, maturity float64) (a float64, b state) {
	a, b[0], _ = cirBond(c.RiskNeutral, maturity-t)
	return a, b
}

// cirBond gives P = exp(a - b r) for a term, and b's derivative in the term.
// The textbook formulas are rearranged so that they hold at volatility 0.
func cirBond(d plan.Dynamics, term float64) (a, b, slope float64) {
	variance := float64(d.Volatility * d.Volatility)
	gamma := math.Sqrt(math.FMA(d.Speed, d.Speed, 2*variance))
	r := revert(gamma, term)
	y := variance * r.b / (gamma + d.Speed)
	// -log(1 - y) / y - 1, by its series where that cancels.
	bend := y * fmath.Horner(y, []float64{1. / 2, 1. / 3, 1. / 4, 1. / 5})
	if y > 1e-3 {
		bend = -fmath.Log1p(-y)/y - 1
	}
	a = 2 * pull(d) / (gamma + d.Speed) * math.FMA(r.b, bend, -gamma*r.integral)
	return a, r.b / (1 - y), r.decay / ((1 - y) * (1 - y))
}

// cirMoments gives the moments a time h after earlier ones.
func cirMoments(d plan.Dynamics, m moments, h float64) moments {
	r := revert(d.Speed, h)
	added := d.Volatility * d.Volatility * r.b * math.FMA(r.decay, m.mean, 0.5*pull(d)*r.b)
	return moments{r.mean(d, m.mean), math.FMA(r.decay*r.decay, m.variance, added)}
}

func (c *cir) likely(t float64) (low, high float64) {
	return likelyRange(c.Factor, t, cirMoments, func(m moments) (low, high float64) {
		if m.mean == 0 {
			return 0, 0
		}
		// The rate's square root is close to normal.
		root, reach := math.Sqrt(m.mean), float64(likelySigmas*0.5*math.Sqrt(m.variance/m.mean))
		low = max(root-reach, 0)
		return low * low, (root + reach) * (root + reach)
	})
}

// subSteps is the number of parts that each step of a year is simulated in. The
// schemes' errors grow with the share of the rate that one part's reversion,
// drift or variance makes up, which is held to a quarter. The real-world year is
// cheap, and decides the tail, so it gets finer parts.
func (c *cir) subSteps(s *Simulation, year int) int {
	const share, mostPerYear = 0.25, 48
	d := s.dynamics(c.Factor)
	rate := max(revert(d.Speed, float64(year)+0.5).mean(d, c.Initial), 1e-6)
	perYear := float64(max(d.Speed, math.Abs(math.FMA(-d.Speed, rate, pull(d)))/rate, d.Volatility*d.Volatility/rate, c.multiple*rate) / share)
	if s.RealWorld {
		perYear = max(12, 2*perYear)
	}
	return int(max(1, math.Ceil(min(perYear, mostPerYear)*s.dt)))
}

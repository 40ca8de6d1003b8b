package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// hullWhite is r = x + shift(t), with dx = -speed x dt + volatility dW and the
// shift that fits the curve (Hull and White 1990).
type hullWhite struct {
	curve *curve.Curve
	plan.Factor
}

func newHullWhite(m *plan.Market) shortRate {
	return &hullWhite{curve.New(m.Curve), m.Rates.Factors[0]}
}

func (h *hullWhite) initial() float64 { return 0 }

// convexity is half the variance of the integral of x over a time t.
func (h *hullWhite) convexity(t float64) float64 {
	d := h.RiskNeutral
	return float64(0.5 * d.Volatility * d.Volatility * revert(d.Speed, t).squares)
}

// shift is the integral of the shift from 0 to t.
func (h *hullWhite) shift(t float64) float64 { return h.convexity(t) - h.curve.LogDiscount(t) }

func (h *hullWhite) bond(t, maturity float64) (a, b float64) {
	return h.shift(t) - h.shift(maturity) + h.convexity(maturity-t), revert(h.RiskNeutral.Speed, maturity-t).b
}

func (h *hullWhite) likely(t float64) (low, high float64) {
	evolve := func(d plan.Dynamics, m moments, t float64) moments {
		r := revert(d.Speed, t)
		added := d.Volatility * d.Volatility * revert(2*d.Speed, t).b
		return moments{r.mean(d, m.mean), math.FMA(r.decay*r.decay, m.variance, added)}
	}
	return likelyRange(h.Factor, t, evolve, func(m moments) (low, high float64) {
		reach := float64(likelySigmas * math.Sqrt(m.variance))
		return m.mean - reach, m.mean + reach
	})
}

// gaussianScheme is exact. Over a step, the noise in the integral of x is
// volatility J, with J the integral of B(time left) dW, and the noise in x is
// volatility (ΔW - speed J). So two normals suffice: ΔW, which the equities
// share, and the part of J that is independent of it.
type gaussianScheme struct {
	reversion
	// Each is a constant, then the loadings on the two normals.
	factor, interest [3]float64
	shifts           []float64
}

func (h *hullWhite) scheme(s *Simulation) rateScheme {
	d := s.dynamics(h.Factor)
	g := &gaussianScheme{reversion: revert(d.Speed, s.dt)}
	root := math.Sqrt(s.dt)
	joint := g.integral / root
	own := math.Sqrt(max(math.FMA(-joint, joint, g.squares), 0))
	g.factor = [3]float64{pull(d) * g.b, d.Volatility * g.b / root, -d.Volatility * d.Speed * own}
	g.interest = [3]float64{pull(d) * g.integral, d.Volatility * joint, d.Volatility * own}
	for k := s.From; k < s.To; k++ {
		g.shifts = append(g.shifts, h.shift(s.Time(k+1))-h.shift(s.Time(k)))
	}
	return g
}

func (*gaussianScheme) cost() Cost { return Cost{Draw: 3, Step: 0.3} }

func (g *gaussianScheme) stepper(p *Paths) rateStepper {
	return &gaussianStepper{g, p, p.newStepRows(), p.newStepRows()}
}

type gaussianStepper struct {
	*gaussianScheme
	paths                        *Paths
	factorShocks, interestShocks vec.Rows
}

func (s *gaussianStepper) draw(source rng.Source) {
	p := s.paths
	source.Normals(rateStream, p.motions[0], p.Lanes)
	source.Normals(interestStream, s.interestShocks, p.Lanes)
	for k := p.From; k < p.To; k++ {
		motion, own := p.motions[0].At(k, p.Lanes), s.interestShocks.At(k, p.Lanes)
		factor := s.factorShocks.At(k, p.Lanes)
		vec.Affine(factor, s.factor[2], own, s.factor[0])
		vec.Axpy(factor, s.factor[1], motion, factor)
		vec.Affine(own, s.interest[2], own, s.interest[0]+s.shifts[k-p.From])
		vec.Axpy(own, s.interest[1], motion, own)
	}
}

func (s *gaussianStepper) step(k int, growth []float64) {
	p := s.paths
	x, interest := p.Factor(k), p.scratch[0][:p.Lanes]
	vec.Axpy(p.Factor(k+1), s.decay, x, s.factorShocks.At(k, p.Lanes))
	vec.Axpy(interest, s.b, x, s.interestShocks.At(k, p.Lanes))
	vec.Accrue(growth, p.Deflator(k+1), p.Deflator(k), interest)
}

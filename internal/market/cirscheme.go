package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// cirScheme steps the rate with one normal z for each sub-step.
//
// The exact transition is c times a non-central chi-square with d degrees of
// freedom. Where d >= 1,
//
//	r' = (sqrt(decay r + c (d-1)/2) + sqrt(c) z)² + c (d-1)/2
//
// has its mean and variance, is never negative, and costs one square root
// (Ninomiya and Victoir 2008; Alfonsi 2010). Where d < 1 the rate spends time
// at 0, and Andersen's (2008) quadratic-exponential scheme takes over.
//
// The interest earned is linear in the rates at the sub-steps' ends, plus a
// normal for what happens between them.
type cirScheme struct {
	parts  int
	square vec.SquareStep
	// scale is sqrt(c), and constant is a sub-step's fixed interest.
	scale, constant float64
	// touchesZero is set where d < 1.
	touchesZero *quadraticExponential
	// within is the standard deviation of that normal, for each step.
	within []float64
	// neutral makes that normal's discount factor average 1.
	neutral bool
}

func (c *cir) scheme(s *Simulation) rateScheme {
	d := s.dynamics(c.Factor)
	scheme := &cirScheme{parts: c.subSteps(s)}
	h := s.dt / float64(scheme.parts)
	variance := float64(d.Volatility * d.Volatility)
	r := revert(d.Speed, h)
	// Both ends weigh tanh(speed h/2) / speed, which makes the mean exact.
	weight := r.b / (1 + r.decay)
	spare := 0.5 * (pull(d) - float64(0.25*variance)) // c (d-1)/2, for each unit of b

	switch {
	case spare >= 0 && !s.RealWorld:
		scheme.matchBonds(d, h, spare)
	default:
		scheme.square = vec.SquareStep{Decay: r.decay, Offset: spare * r.b, Floor: spare * r.b, Before: weight, After: weight}
		scheme.scale = 0.5 * d.Volatility * math.Sqrt(r.b)
		scheme.constant = pull(d) * math.FMA(-weight, r.b, r.integral)
		if spare < 0 {
			scheme.touchesZero = newQuadraticExponential(d, r)
		}
	}
	for k := s.From; k < s.To; k++ {
		rate := revert(d.Speed, s.Time(k)+float64(0.5*s.dt)).mean(d, c.Initial)
		scheme.within = append(scheme.within, math.Sqrt(variance*rate*h*h*s.dt/12))
	}
	return scheme
}

// matchBonds takes the transition's moments under the sub-step's forward
// measure, and undoes the tilt that discounting by exp(-weight r') puts on
// them. Then the discount factor averages the model's bond price exactly, and
// every longer bond is a martingale up to the transition's third moment.
func (s *cirScheme) matchBonds(d plan.Dynamics, h, spare float64) {
	a, b, decay := cirBond(d, h)
	r := revert(d.Speed, h)
	weight := r.b / (1 + r.decay)
	c, floor := float64(0.25*d.Volatility*d.Volatility*b), spare*b
	shrink := float64(2 * c * weight)
	tilt := 1 / (1 - shrink)
	s.square = vec.SquareStep{Decay: decay * tilt * tilt, Offset: floor * tilt * tilt, Floor: floor,
		Before: math.FMA(-weight*tilt, decay, b), After: weight}
	s.scale = math.Sqrt(c * tilt)
	s.constant = math.FMA(0.5, fmath.Log1p(-shrink), math.FMA(-weight*floor, 1+tilt, -a))
	s.neutral = true
}

func (s *cirScheme) cost() Cost {
	each := Cost{Draw: 2, Step: 0.4}
	if s.touchesZero != nil {
		each.Step = 25
	}
	return Cost{math.FMA(each.Draw, float64(s.parts), 2), math.FMA(each.Step, float64(s.parts), 0.15)}
}

func (s *cirScheme) stepper(p *Paths) rateStepper {
	return &cirStepper{s, p, vec.NewRows(p.From*s.parts, p.To*s.parts), p.newStepRows()}
}

type cirStepper struct {
	*cirScheme
	paths                  *Paths
	shocks, interestShocks vec.Rows
}

func (s *cirStepper) draw(source rng.Source) {
	p := s.paths
	source.Normals(rateStream, s.shocks, p.Lanes)
	source.Normals(interestStream, s.interestShocks, p.Lanes)
	share := 1 / math.Sqrt(float64(s.parts))
	for k := p.From; k < p.To; k++ {
		motion := p.motions[0].At(k, p.Lanes)
		vec.Fill(motion, 0)
		for part := range s.parts {
			z := s.shocks.At(k*s.parts+part, p.Lanes)
			vec.Axpy(motion, share, z, motion)
			if s.touchesZero == nil {
				vec.Affine(z, s.scale, z, 0)
			}
		}
		within, fixed := s.within[k-p.From], s.constant*float64(s.parts)
		if s.neutral {
			fixed = math.FMA(0.5*within, within, fixed)
		}
		interest := s.interestShocks.At(k, p.Lanes)
		vec.Affine(interest, within, interest, fixed)
	}
}

func (s *cirStepper) step(k int, growth []float64) {
	p := s.paths
	rate, next := p.Factor(k), p.Factor(k+1)
	carried, interest := s.interestShocks.At(k, p.Lanes), p.scratch[0][:p.Lanes]
	for part := range s.parts {
		shock := s.shocks.At(k*s.parts+part, p.Lanes)
		if s.touchesZero == nil {
			s.square.Apply(next, interest, rate, shock, carried)
		} else {
			vec.Axpy(interest, s.square.Before, rate, carried)
			s.touchesZero.step(next, rate, shock)
			vec.Axpy(interest, s.square.After, next, interest)
		}
		rate, carried = next, interest
	}
	vec.Accrue(growth, p.Deflator(k+1), p.Deflator(k), interest)
}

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

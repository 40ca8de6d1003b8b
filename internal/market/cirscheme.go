package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// cirStep moves the rate with one normal z for each of its parts.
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
type cirStep struct {
	parts  int
	square vec.SquareStep
	// scale is sqrt(c), and constant is a sub-step's fixed interest.
	scale, constant float64
	// touchesZero is set where d < 1.
	touchesZero *quadraticExponential
	// within is the standard deviation of that normal.
	within float64
	// neutral makes that normal's discount factor average 1.
	neutral bool
	// firstRow is where the parts' shocks are, if there are several.
	firstRow int
}

// cirScheme has a span's steps.
type cirScheme struct {
	steps []cirStep
	// partRows counts the parts of the steps that have several.
	partRows int
}

func (c *cir) scheme(s *Simulation) rateScheme {
	d, scheme := s.dynamics(c.Factor), &cirScheme{}
	var step cirStep
	for k := s.From; k < s.To; k++ {
		if parts := c.subSteps(s, k/s.StepsPerYear); parts != step.parts {
			step = newCIRStep(d, s, parts)
		}
		h, rate := s.dt/float64(step.parts), revert(d.Speed, s.Time(k)+float64(0.5*s.dt)).mean(d, c.Initial)
		step.within, step.firstRow = d.Volatility*h*math.Sqrt(rate*s.dt/12), scheme.partRows
		if step.parts > 1 {
			scheme.partRows += step.parts
		}
		scheme.steps = append(scheme.steps, step)
	}
	return scheme
}

func newCIRStep(d plan.Dynamics, s *Simulation, parts int) cirStep {
	step, h := cirStep{parts: parts}, s.dt/float64(parts)
	spare := 0.5 * (pull(d) - float64(0.25*d.Volatility*d.Volatility)) // c (d-1)/2, for each unit of b
	if spare >= 0 && !s.RealWorld {
		step.matchBonds(d, h, spare)
		return step
	}
	r := revert(d.Speed, h)
	// Both ends weigh tanh(speed h/2) / speed, which makes the mean exact.
	weight := r.b / (1 + r.decay)
	step.square = vec.SquareStep{Decay: r.decay, Offset: spare * r.b, Floor: spare * r.b, Before: weight, After: weight}
	step.scale, step.constant = 0.5*d.Volatility*math.Sqrt(r.b), pull(d)*math.FMA(-weight, r.b, r.integral)
	if spare < 0 {
		step.scale, step.touchesZero = 1, newQuadraticExponential(d, r)
	}
	return step
}

// matchBonds takes the transition's moments under the sub-step's forward
// measure, and undoes the tilt that discounting by exp(-weight r') puts on
// them. Then the discount factor averages the model's bond price exactly, and
// every longer bond is a martingale up to the transition's third moment.
func (s *cirStep) matchBonds(d plan.Dynamics, h, spare float64) {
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

func (s *cirScheme) cost() (c Cost) {
	for _, step := range s.steps {
		each := 0.4
		if step.touchesZero != nil {
			each = 25
		}
		c.Draw += float64(2 * (step.parts + 1))
		c.Step += math.FMA(each, float64(step.parts), 0.15)
	}
	steps := float64(max(len(s.steps), 1))
	return Cost{c.Draw / steps, c.Step / steps}
}

func (s *cirScheme) stepper(p *Paths) rateStepper {
	return &cirStepper{s, p, p.newStepRows(), p.newStepRows(), vec.NewRows(0, s.partRows)}
}

type cirStepper struct {
	*cirScheme
	paths *Paths
	// A step's scaled normals are in wholeShocks if it has one part.
	interestShocks, wholeShocks, partShocks vec.Rows
}

func (s *cirStepper) shock(k, part int) []float64 {
	if step := &s.steps[k-s.paths.From]; step.parts > 1 {
		return s.partShocks.At(step.firstRow+part, s.paths.Lanes)
	}
	return s.wholeShocks.At(k, s.paths.Lanes)
}

// draw takes each step's Brownian increment first, and bridges its parts, so
// that the increment stays when a change of parameters changes their number.
func (s *cirStepper) draw(source rng.Source) {
	p := s.paths
	source.Normals(rateStream, p.motions[0], p.Lanes)
	source.Normals(interestStream, s.interestShocks, p.Lanes)
	source.Normals(bridgeStream, s.partShocks, p.Lanes)
	for k := p.From; k < p.To; k++ {
		step, motion := &s.steps[k-p.From], p.motions[0].At(k, p.Lanes)
		parts := float64(step.parts)
		if step.parts == 1 {
			vec.Affine(s.shock(k, 0), step.scale, motion, 0)
		} else {
			// Normals less their mean are independent of their sum.
			shift := p.scratch[0][:p.Lanes]
			vec.Affine(shift, step.scale/math.Sqrt(parts), motion, 0)
			for part := range step.parts {
				vec.Axpy(shift, -step.scale/parts, s.shock(k, part), shift)
			}
			for part := range step.parts {
				vec.Axpy(s.shock(k, part), step.scale, s.shock(k, part), shift)
			}
		}
		fixed := step.constant * parts
		if step.neutral {
			fixed = math.FMA(0.5*step.within, step.within, fixed)
		}
		interest := s.interestShocks.At(k, p.Lanes)
		vec.Affine(interest, step.within, interest, fixed)
	}
}

func (s *cirStepper) step(k int, growth []float64) {
	p := s.paths
	step, rate, next := &s.steps[k-p.From], p.Factor(k), p.Factor(k+1)
	carried, interest := s.interestShocks.At(k, p.Lanes), p.scratch[0][:p.Lanes]
	for part := range step.parts {
		if step.touchesZero == nil {
			step.square.Apply(next, interest, rate, s.shock(k, part), carried)
		} else {
			vec.Axpy(interest, step.square.Before, rate, carried)
			step.touchesZero.step(next, rate, s.shock(k, part))
			vec.Axpy(interest, step.square.After, next, interest)
		}
		rate, carried = next, interest
	}
	vec.Accrue(growth, p.Deflator(k+1), p.Deflator(k), interest)
}

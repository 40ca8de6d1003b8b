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
	// shift is the whole step's.
	shift float64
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

func (c *cir) scheme(s *Simulation, shifts []float64) rateScheme {
	d, scheme := s.dynamics(c.Factor), &cirScheme{}
	var step cirStep
	for k := s.From; k < s.To; k++ {
		if parts := c.subSteps(s, k/s.StepsPerYear); parts != step.parts {
			step = newCIRStep(d, s, parts)
		}
		h, rate := s.dt/float64(step.parts), revert(d.Speed, s.Time(k)+float64(0.5*s.dt)).mean(d, c.Initial)
		step.within, step.firstRow, step.shift = d.Volatility*h*math.Sqrt(rate*s.dt/12), scheme.partRows, shifts[k-s.From]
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
			each, c.Draw = 3, c.Draw+float64(step.parts)
		}
		c.Draw += float64(2 * (step.parts + 1))
		c.Step += math.FMA(each, float64(step.parts), 0.15)
	}
	steps := float64(max(len(s.steps), 1))
	return Cost{c.Draw / steps, c.Step / steps}
}

func (s *cirScheme) stepper(p *Paths) rateStepper {
	stepper := &cirStepper{cirScheme: s, paths: p, interestShocks: p.newStepRows(), shocks: [2]vec.Rows{p.newStepRows(), vec.NewRows(0, s.partRows)}}
	if len(s.steps) > 0 && s.steps[0].touchesZero != nil {
		stepper.logTails, stepper.transition = [2]vec.Rows{p.newStepRows(), vec.NewRows(0, s.partRows)}, newTransition()
	}
	return stepper
}

type cirStepper struct {
	*cirScheme
	paths          *Paths
	interestShocks vec.Rows
	// Each has rows for the steps of one part, and for the parts of the others.
	shocks, logTails [2]vec.Rows
	transition       *transition
}

func (s *cirStepper) row(rows *[2]vec.Rows, k, part int) []float64 {
	if step := &s.steps[k-s.paths.From]; step.parts > 1 {
		return rows[1].At(step.firstRow+part, s.paths.Lanes)
	}
	return rows[0].At(k, s.paths.Lanes)
}

func (s *cirStepper) draw(source rng.Source) {
	p := s.paths
	source.Normals(rateStreams[0]+withinStream, s.interestShocks, p.Lanes)
	source.Normals(cirStream, s.shocks[1], p.Lanes)
	for k := p.From; k < p.To; k++ {
		step, motion := &s.steps[k-p.From], p.motions[0].At(k, p.Lanes)
		if step.parts == 1 {
			vec.Affine(s.row(&s.shocks, k, 0), step.scale, motion, 0)
		} else {
			bridge(s.shocks[1], step.firstRow, step.parts, motion, step.scale, p.scratch[0])
		}
		for part := 0; part < step.parts && step.touchesZero != nil; part++ {
			logTail(s.row(&s.logTails, k, part), s.row(&s.shocks, k, part))
		}
		fixed := math.FMA(step.constant, float64(step.parts), step.shift)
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
		switch shock, end := s.row(&s.shocks, k, part), k+1-p.From; {
		case step.touchesZero != nil:
			vec.Axpy(interest, step.square.Before, rate, carried)
			step.touchesZero.step(next, rate, shock, s.row(&s.logTails, k, part), s.transition)
			vec.Axpy(interest, step.square.After, next, interest)
		case part+1 < step.parts:
			step.square.Apply(next, interest, rate, shock, carried)
		default:
			if step.square.Discount(next, interest, rate, shock, carried, growth, p.Deflator(k+1), p.Deflator(k), p.centre[end], p.radius[end]) {
				p.ranges[end] = inside
			}
			return
		}
		rate, carried = next, interest
	}
	vec.Accrue(growth, p.Deflator(k+1), p.Deflator(k), interest)
}

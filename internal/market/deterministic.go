package market

import (
	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// deterministic rates are the curve's forwards. Its factor stays 0.
type deterministic struct{ logDiscount func(t float64) float64 }

func newDeterministic(m *plan.Market) shortRate { return deterministic{curve.New(m.Curve).LogDiscount} }

func (deterministic) initial() float64                   { return 0 }
func (deterministic) likely(float64) (low, high float64) { return 0, 0 }
func (deterministic) cost() Cost                         { return Cost{Step: 0.05} }
func (d deterministic) scheme(*Simulation) rateScheme    { return d }

func (d deterministic) bond(t, maturity float64) (a, b float64) {
	return d.logDiscount(maturity) - d.logDiscount(t), 0
}

func (d deterministic) stepper(p *Paths) rateStepper {
	s := &forwardStepper{from: p.From}
	for k := p.From; k < p.To; k++ {
		sinceStart, _ := d.bond(p.Time(p.From), p.Time(k+1))
		vec.Fill(p.deflator.At(k+1, vec.Lanes), fmath.Exp(sinceStart))
		inStep, _ := d.bond(p.Time(k), p.Time(k+1))
		s.growth = append(s.growth, fmath.Exp(-inStep))
	}
	return s
}

type forwardStepper struct {
	from   int
	growth []float64
}

func (*forwardStepper) draw(rng.Source) {}

func (s *forwardStepper) step(k int, growth []float64) { vec.Fill(growth, s.growth[k-s.from]) }

package market

import (
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Span is a stretch of steps under one measure. From falls on a whole year.
type Span struct {
	From, To  int
	RealWorld bool
}

// Simulation holds the constants of a Span. It is safe for concurrent use.
type Simulation struct {
	*Model
	Span

	dt     float64
	scheme rateScheme
	// indices is nil for those that are not wanted.
	indices []*equity
	// motions tells which independent Brownian motions the indices need.
	motions []bool
	// The factor is nearly always within radius of centre, by step from From.
	centre, radius []float64
}

// Simulate prepares a span, with the equity indices that are wanted.
func (m *Model) Simulate(span Span, wanted func(index int) bool) *Simulation {
	s := &Simulation{Model: m, Span: span, dt: m.Time(1),
		indices: make([]*equity, len(m.equities)), motions: make([]bool, len(m.loadings))}
	s.scheme = m.rates.scheme(s)
	for i := range m.equities {
		if wanted(i) {
			s.indices[i] = newEquity(s, i)
		}
	}
	for k := span.From; k <= span.To; k++ {
		low, high := m.rates.likely(m.Time(k))
		// A basis point more keeps the range open where the factor is certain.
		s.centre, s.radius = append(s.centre, (low+high)*0.5), append(s.radius, float64((high-low)*0.5)+1e-4)
	}
	return s
}

// Cost is for the whole span.
func (s *Simulation) Cost() Cost {
	c := s.scheme.cost()
	for _, e := range s.indices {
		if e != nil {
			c.Draw += e.cost()
		}
	}
	steps := float64(s.To - s.From)
	return Cost{c.Draw * steps, c.Step * steps}
}

// rateStepper moves the short rate of one Paths.
type rateStepper interface {
	// draw also fills the rates' rows of Paths.motions.
	draw(source rng.Source)
	// step sets the factor and the deflator at k+1, and cash's growth since k.
	step(k int, growth []float64)
}

// Paths is a block of paths over a Simulation's span, one in each lane.
type Paths struct {
	*Simulation
	Lanes int

	factor, deflator vec.Rows
	// motions holds each step's increments of independent Brownian motions,
	// scaled to variance 1.
	motions []vec.Rows
	excess  []vec.Rows
	// jumpCounts and jumpSizes are shared by the indices, one after another.
	jumpCounts, jumpSizes vec.Rows
	rates                 rateStepper

	accrual, growth []float64
	// scratch is free for any one call to use.
	scratch [3][]float64
	// usual tells whether every lane's factor at step usualAt is in its range.
	usual   bool
	usualAt int
}

// NewPaths makes a block that starts at the valuation date's rate.
func (s *Simulation) NewPaths() *Paths {
	p := &Paths{Simulation: s, factor: vec.NewRows(s.From, s.To+1), deflator: vec.NewRows(s.From, s.To+1),
		motions: make([]vec.Rows, len(s.motions)), excess: make([]vec.Rows, len(s.indices)),
		accrual: vec.NewRow(), growth: vec.NewRow(), scratch: [3][]float64{vec.NewRow(), vec.NewRow(), vec.NewRow()}}
	for j, needed := range s.motions {
		if needed || j < s.rateMotions {
			p.motions[j] = p.newStepRows()
		}
	}
	jumps := false
	for i, e := range s.indices {
		if e != nil {
			p.excess[i] = p.newStepRows()
			jumps = jumps || e.jumps != nil
		}
	}
	if jumps {
		p.jumpCounts, p.jumpSizes = p.newStepRows(), p.newStepRows()
	}
	vec.Fill(p.factor.At(s.From, vec.Lanes), s.rates.initial())
	vec.Fill(p.deflator.At(s.From, vec.Lanes), 1)
	p.rates = s.scheme.stepper(p)
	return p
}

func (p *Paths) newStepRows() vec.Rows { return vec.NewRows(p.From, p.To) }

// Draw takes new shocks for so many lanes. Real-world shocks serve one pass of
// steps; risk-neutral ones serve any number.
func (p *Paths) Draw(source rng.Source, lanes int) {
	p.Lanes, p.usualAt = lanes, -1
	p.rates.draw(source)
	for i, index := range p.equities {
		if j := p.rateMotions + i; p.Simulation.motions[j] {
			source.Normals(index.Name+diffusionStream, p.motions[j], lanes)
		}
	}
	for i, e := range p.indices {
		if e != nil {
			e.draw(p, source, p.excess[i])
		}
	}
}

// Spread copies a row of one block's lanes into another's, in any arrangement.
type Spread func(dst, src []float64)

// Start takes the starting state from an earlier block, which ends where this
// one begins.
func (p *Paths) Start(earlier *Paths, spread Spread) {
	p.usualAt = -1
	if p.rateMotions > 0 {
		spread(p.Factor(p.From), earlier.Factor(p.From))
	}
}

// Step moves every path from step k to k+1.
func (p *Paths) Step(k int) {
	if k%p.StepsPerYear == 0 {
		p.rates.step(k, p.Accrual())
	} else {
		p.rates.step(k, p.growth[:p.Lanes])
		vec.Mul(p.Accrual(), p.accrual, p.growth)
	}
	if !p.RealWorld {
		return
	}
	for i, e := range p.indices {
		if e != nil && e.totalReturn {
			vec.Div(p.Excess(i, k), p.Excess(i, k), p.accrual)
		}
	}
}

// Factor is the short-rate model's state after k steps.
func (p *Paths) Factor(k int) []float64 { return p.factor.At(k, p.Lanes) }

// Deflator is the value at the span's start of 1 paid after k steps.
func (p *Paths) Deflator(k int) []float64 { return p.deflator.At(k, p.Lanes) }

// Accrual is what 1 in cash has grown to, from the start of the latest step's
// year to that step's end.
func (p *Paths) Accrual() []float64 { return p.accrual[:p.Lanes] }

// Excess is an index's growth over that of cash, from the start of step k's
// year to that step's end. Under the risk-neutral measure it is known once the
// shocks are drawn.
func (p *Paths) Excess(index, k int) []float64 { return p.excess[index].At(k, p.Lanes) }

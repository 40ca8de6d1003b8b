package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// rateStepper moves the short rate of one Paths.
type rateStepper interface {
	// draw follows that of Paths.motions.
	draw(source rng.Source)
	// step sets the factors and the deflator at k+1, and cash's growth since k.
	step(k int, growth []float64)
}

// Paths is a block of paths over a Simulation's span, one in each lane.
type Paths struct {
	*Simulation
	Lanes int

	// factors has at least one entry, which stays 0 under deterministic rates.
	factors  []vec.Rows
	deflator vec.Rows
	// motions holds each step's increments of independent Brownian motions, scaled to
	// variance 1, and motionParts those of the steps' parts.
	motions, motionParts []vec.Rows
	excess               []vec.Rows
	// jumpCounts and jumpSizes are shared by the indices, one after another.
	jumpCounts, jumpSizes vec.Rows
	rates                 rateStepper
	hestons               []*hestonPaths
	spreadPaths           []*spreadPaths
	copula                *copula
	// cash is what 1 has grown to after each step of a Given span.
	cash vec.Rows

	accrual, growth []float64
	// scratch is free for any one call to use.
	scratch [3][]float64
	// ranges remembers Usual, by step from the span's start.
	ranges []uint8
	recent recentTerms
}

// NewPaths makes a block that starts at the valuation date's rate.
func (s *Simulation) NewPaths() *Paths {
	p := &Paths{Simulation: s, deflator: vec.NewRows(s.From, s.To+1), ranges: make([]uint8, s.To+1-s.From),
		excess: make([]vec.Rows, len(s.indices)), hestons: make([]*hestonPaths, len(s.indices)),
		accrual: vec.NewRow(), growth: vec.NewRow(), scratch: [3][]float64{vec.NewRow(), vec.NewRow(), vec.NewRow()}}
	initial := s.rates.initial()
	for i, x := range initial[:max(s.rateMotions, 1)] {
		p.factors = append(p.factors, vec.NewRows(min(s.From, 1), s.To+1))
		vec.Fill(p.factors[i].At(s.From, vec.Lanes), x)
	}
	vec.Fill(p.deflator.At(s.From, vec.Lanes), 1)
	for i, e := range s.indices {
		if e != nil {
			p.excess[i] = p.newStepRows()
		}
	}
	p.spreadPaths = make([]*spreadPaths, len(s.spreads))
	for i, spread := range s.spreadSimulations {
		if spread != nil {
			p.spreadPaths[i] = s.newSpreadPaths(i)
		}
	}
	if s.Given {
		p.prepareGiven()
	} else {
		p.prepareDraws()
	}
	return p
}

// prepareGiven starts with the cash of deterministic rates, which no driver replaces.
func (p *Paths) prepareGiven() {
	p.cash = vec.NewRows(p.From, p.To+1)
	for k := p.From + 1; k <= p.To; k++ {
		discount := p.Discount(p.Time(k))
		vec.Fill(p.deflator.At(k, vec.Lanes), discount)
		vec.Fill(p.cash.At(k, vec.Lanes), 1/discount)
	}
	for i := range p.indices {
		if p.HasVariance(i) {
			p.hestons[i] = &hestonPaths{now: vec.NewRow()}
		}
	}
}

func (p *Paths) prepareDraws() {
	s := p.Simulation
	p.motions, p.motionParts = make([]vec.Rows, len(s.motions)), make([]vec.Rows, len(s.motions))
	for j, needed := range s.motions {
		if needed {
			p.motions[j] = p.newStepRows()
		}
		if s.inParts[j] {
			p.motionParts[j] = p.newPartRows()
		}
	}
	jumps := false
	for i, e := range s.indices {
		if jumps = jumps || e != nil && e.jumps != nil; s.HasVariance(i) {
			p.hestons[i] = e.heston.newPaths(p)
		}
	}
	if jumps {
		p.jumpCounts, p.jumpSizes = p.newStepRows(), p.newStepRows()
	}
	if s.joinsByCopula() {
		p.copula = newCopula(s.freedom, len(s.motions))
	}
	p.rates = s.scheme.stepper(p)
}

func (p *Paths) newStepRows() vec.Rows { return vec.NewRows(p.From, p.To) }
func (p *Paths) newPartRows() vec.Rows { return vec.NewRows(p.From*p.parts, p.To*p.parts) }

// Draw takes new shocks for so many lanes. Real-world shocks serve one pass of
// steps; risk-neutral ones serve any number.
func (p *Paths) Draw(source rng.Source, lanes int) {
	p.Lanes = lanes
	p.forgetQuotes()
	for j, stream := range p.streams {
		if p.Simulation.motions[j] {
			source.Normals(stream, p.motions[j], lanes)
		}
	}
	if p.copula != nil {
		p.copula.join(p, source)
	}
	p.rates.draw(source)
	for i, e := range p.indices {
		if e != nil && !e.movesWithVariance() {
			e.draw(p, source, p.excess[i])
		}
	}
	// These come last, since an index with jumps may rotate its motion.
	for j, stream := range p.streams {
		if p.inParts[j] {
			p.drawParts(source, stream, p.motionParts[j], p.motions[j])
		}
	}
	for _, h := range p.hestons {
		if h != nil {
			h.draw(p, source)
		}
	}
	for i, s := range p.spreadPaths {
		if s != nil {
			s.own.Draw(correlated{source, p, p.spreadMotion(i), s.within}, lanes)
		}
	}
}

func (p *Paths) drawParts(source rng.Source, stream string, parts, wholes vec.Rows) {
	if p.parts > 1 {
		source.Normals(detailStream+stream, parts, p.Lanes)
	}
	for k := p.From; k < p.To; k++ {
		if p.parts > 1 {
			bridge(parts, k*p.parts, p.parts, wholes.At(k, p.Lanes), 1, p.scratch[0])
		} else {
			copy(parts.At(k, p.Lanes), wholes.At(k, p.Lanes))
		}
	}
}

// wholeSpan is an independent motion's increment over all the steps, scaled to variance 1.
func (p *Paths) wholeSpan(dst []float64, motion int) {
	vec.Fill(dst, 0)
	for k := p.From; k < p.To; k++ {
		vec.Axpy(dst, 1/math.Sqrt(float64(p.To-p.From)), p.motions[motion].At(k, p.Lanes), dst)
	}
}

// Spread copies a row of one block's lanes into another's, in any arrangement.
type Spread func(dst, src []float64)

// Start takes the starting state from an earlier block, which ends where this
// one begins.
func (p *Paths) Start(earlier *Paths, spread Spread) {
	p.forgetQuotes()
	for i := range p.rateMotions {
		// A formula that goes through the first year again may price bonds in it.
		for k := min(p.From, 1); k <= p.From; k++ {
			spread(p.FactorOf(i, k), earlier.FactorOf(i, k))
		}
	}
	for i, h := range p.hestons {
		if h != nil {
			spread(h.start[:p.Lanes], earlier.Variance(i))
		}
	}
	for i, s := range p.spreadPaths {
		if s != nil {
			spread(p.SpreadFactor(i, p.From), earlier.SpreadFactor(i, p.From))
		}
	}
}

// Step moves every path from step k to k+1.
func (p *Paths) Step(k int) {
	if k == p.From {
		p.forgetQuotes()
	}
	switch {
	case p.Given:
		copy(p.accrual, p.cash.At(k+1, p.Lanes))
		return
	case k%p.StepsPerYear == 0:
		p.rates.step(k, p.Accrual())
	default:
		p.rates.step(k, p.growth[:p.Lanes])
		vec.Mul(p.Accrual(), p.accrual, p.growth)
	}
	for _, s := range p.spreadPaths {
		if s != nil {
			s.step(k)
		}
	}
	if p.ExcessIsDrawn() {
		return
	}
	for i, e := range p.indices {
		if p.hestons[i] != nil {
			p.hestons[i].step(p, k, e.drift, p.Excess(i, k))
		}
		if e != nil && e.totalReturn {
			vec.Div(p.Excess(i, k), p.Excess(i, k), p.accrual)
		}
	}
}

// Factor is the short-rate model's first state after k steps.
func (p *Paths) Factor(k int) []float64 { return p.FactorOf(0, k) }

// FactorOf is any of its states.
func (p *Paths) FactorOf(factor, k int) []float64 { return p.factors[factor].At(k, p.Lanes) }

// Deflator is the value at the span's start of 1 paid after k steps.
func (p *Paths) Deflator(k int) []float64 { return p.deflator.At(k, p.Lanes) }

// Accrual is what 1 in cash has grown to, from the start of the latest step's
// year to that step's end.
func (p *Paths) Accrual() []float64 { return p.accrual[:p.Lanes] }

// Excess is an index's growth over that of cash, from the start of step k's
// year to that step's end.
func (p *Paths) Excess(index, k int) []float64 { return p.excess[index].At(k, p.Lanes) }

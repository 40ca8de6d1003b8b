package market

import "math"

// Span is a stretch of steps under one measure. From falls on a whole year.
type Span struct {
	From, To  int
	RealWorld bool
	// Given is set for a first year that is not drawn, but taken from its drivers.
	Given bool
}

// Simulation holds the constants of a Span. It is safe for concurrent use.
type Simulation struct {
	*Model
	Span

	dt     float64
	scheme rateScheme
	// indices is nil for those that are not wanted.
	indices []*equity
	// spreadSimulations is nil likewise.
	spreadSimulations []*Simulation
	// motions tells which independent Brownian motions are needed, and inParts which of
	// them in each of a step's parts.
	motions, inParts []bool
	parts            int
	varying          bool
	// The first factor is nearly always within radius of centre, by step from From.
	centre, radius []float64
}

// Simulate prepares a span, with the equity indices that are wanted, and some issuers.
func (m *Model) Simulate(span Span, wanted func(index int) bool, issuers ...int) *Simulation {
	s := &Simulation{Model: m, Span: span, dt: m.Time(1), parts: hestonParts(m, span),
		indices: make([]*equity, len(m.equities)), motions: make([]bool, len(m.loadings)), inParts: make([]bool, len(m.loadings))}
	var shifts []float64
	for k := span.From; k < span.To; k++ {
		shifts = append(shifts, m.shift(m.Time(k+1))-m.shift(m.Time(k)))
	}
	s.scheme = m.rates.scheme(s, shifts)
	for i := range m.equities {
		if wanted != nil && wanted(i) {
			s.indices[i] = newEquity(s, i)
			s.varying = s.varying || s.HasVariance(i)
		}
	}
	s.addSpreads(issuers)
	for j := range s.motions {
		s.motions[j] = s.motions[j] || j < m.rateMotions || s.joinsByCopula()
		for _, loadings := range m.loadings[len(m.loadings)-len(m.life):] {
			s.motions[j] = s.motions[j] || span.RealWorld && j < len(loadings) && loadings[j] != 0
		}
	}
	for k := span.From; k <= span.To; k++ {
		low, high := m.rates.likely(m.Time(k))
		// A basis point more keeps the range open where the factor is certain.
		s.centre, s.radius = append(s.centre, (low+high)*0.5), append(s.radius, float64((high-low)*0.5)+1e-4)
	}
	return s
}

func (s *Simulation) addSpreads(issuers []int) {
	s.spreadSimulations = make([]*Simulation, len(s.spreads))
	for n := 0; n < len(issuers) && !s.certain; n++ {
		for _, i := range [...]int{s.issuers[issuers[n]].credit, s.issuers[issuers[n]].liquidity} {
			if i < 0 || s.spreadSimulations[i] != nil {
				continue
			}
			s.spreadSimulations[i] = s.spreads[i].own.Simulate(s.Span, nil)
			for j, loading := range s.loadings[s.spreadMotion(i)] {
				s.motions[j] = s.motions[j] || loading != 0
			}
		}
	}
}

func (s *Simulation) joinsByCopula() bool { return s.RealWorld && s.freedom > 0 }

// ExcessIsDrawn reports whether the indices' growth over cash is known from the shocks
// alone, whatever the paths start from.
func (s *Simulation) ExcessIsDrawn() bool { return !s.RealWorld && !s.Given && !s.varying }

// Cost is for the whole span.
func (s *Simulation) Cost() Cost {
	c := s.scheme.cost()
	for _, e := range s.indices {
		if e != nil {
			c.Draw += e.cost()
		}
		if e != nil && e.heston != nil {
			c.Draw, c.Step = c.Draw+float64(5*s.parts), c.Step+float64(5*s.parts)
		}
	}
	steps := float64(s.To - s.From)
	c = Cost{c.Draw * steps, c.Step * steps}
	for _, spread := range s.spreadSimulations {
		if spread != nil {
			own := spread.Cost()
			c = Cost{c.Draw + own.Draw, c.Step + own.Step + steps}
		}
	}
	if s.joinsByCopula() {
		c.Draw = math.FMA(100, float64(len(s.motions)), c.Draw)
	}
	return c
}

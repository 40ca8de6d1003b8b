package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// spread is a factor of credit risk. It is simulated as the short rate of a market of its
// own, whose deflator gives its integral.
type spread struct {
	plan.Spread
	own *Model
	// scale brings the ratings' clock down to the size of a rate.
	scale float64
	// shift is the integral from 0 to t of what is added under the risk-neutral measure.
	shift func(t float64) float64
}

func newSpread(s plan.Spread, stepsPerYear int) *spread {
	model, scale := plan.CIR, 1.0
	if s.Liquidity {
		model = plan.Vasicek
	} else if s.Issuer < 0 {
		scale = 1. / 64
	}
	factor := plan.Factor{Initial: s.Initial * scale, RiskNeutral: scaled(s.RiskNeutral, scale), RealWorld: scaled(s.RealWorld, scale)}
	return &spread{s, New(&plan.Market{Rates: plan.Rates{Model: model, Factors: []plan.Factor{factor}}}, stepsPerYear), scale,
		func(float64) float64 { return 0 }}
}

// scaled gives the dynamics of a multiple of a square-root diffusion.
func scaled(d plan.Dynamics, by float64) plan.Dynamics {
	return plan.Dynamics{Speed: d.Speed, Level: d.Level * by, Drift: d.Drift * by, Volatility: d.Volatility * math.Sqrt(by)}
}

// decay gives the mean of exp(-rate x the factor's integral over a term) as exp(a - b x).
// A Gaussian factor's rate is 1.
func (s *spread) decay(rate, term float64) (a, b float64) {
	if s.Liquidity {
		a, slopes := s.own.bond(0, term)
		return a, slopes[0]
	}
	a, b, _ = cirBond(scaled(s.RiskNeutral, rate), term)
	return a, b * rate
}

// spreadPaths has a row for each step. The integral counts from the span's start.
type spreadPaths struct {
	*spread
	// own is nil if the span is Given.
	own              *Paths
	factor, integral vec.Rows
	// within is for a Gaussian factor that reverts, which depends on its motion's way through a step.
	within *vec.Rows
}

func (s *Simulation) newSpreadPaths(i int) *spreadPaths {
	p := &spreadPaths{spread: s.spreads[i], factor: vec.NewRows(s.From, s.To+1), integral: vec.NewRows(s.From, s.To+1)}
	vec.Fill(p.factor.At(s.From, vec.Lanes), p.Initial)
	if !s.Given {
		p.own = s.spreadSimulations[i].NewPaths()
	}
	if !s.Given && p.Liquidity && s.dynamics(p.Factor).Speed > 0 {
		p.within = new(vec.NewRows(s.From, s.To))
	}
	return p
}

// correlated gives a spread's market its Brownian motion, and streams of its own for the rest.
type correlated struct {
	rng.Source
	paths  *Paths
	motion int
	// within, if any, is a buffer with which those streams are correlated as the motions are.
	within *vec.Rows
}

func (c correlated) Normals(stream string, rows vec.Rows, lanes int) {
	p := c.paths
	if stream != rateStreams[0] && c.within == nil {
		c.Source.Normals(p.streams[c.motion]+"."+stream, rows, lanes)
		return
	}
	for k := p.From; k < p.To; k++ {
		vec.Fill(rows.At(k, lanes), 0)
	}
	for j, loading := range p.loadings[c.motion] {
		if loading == 0 {
			continue
		}
		normals := p.motions[j]
		if stream != rateStreams[0] {
			// A square-root factor's own stream would tie an issuer's liquidity to its credit.
			normals = *c.within
			c.Source.Normals(p.streams[j]+".shared."+stream, normals, lanes)
		}
		for k := p.From; k < p.To; k++ {
			vec.Axpy(rows.At(k, lanes), loading, normals.At(k, lanes), rows.At(k, lanes))
		}
	}
}

func (m *Model) spreadMotion(i int) int { return m.rateMotions + len(m.equities) + i }

func (s *spreadPaths) step(k int) {
	own := s.own
	if k == own.From {
		vec.Affine(own.Factor(k), s.scale, s.factor.At(k, own.Lanes), 0)
	}
	own.Step(k)
	vec.Affine(s.factor.At(k+1, own.Lanes), 1/s.scale, own.Factor(k+1), 0)
	integral, shift := s.integral.At(k+1, own.Lanes), 0.0
	if !own.RealWorld {
		shift = s.shift(own.Time(k+1)) - s.shift(own.Time(own.From))
	}
	vec.Log(integral, own.Deflator(k+1))
	vec.Affine(integral, -1/s.scale, integral, shift)
}

// SpreadFactor is the state of one of the market's spreads, which must be simulated.
func (p *Paths) SpreadFactor(spread, k int) []float64 {
	return p.spreadPaths[spread].factor.At(k, p.Lanes)
}

// SpreadElapsed is its integral since the span's start, with any shift that fits a hazard.
func (p *Paths) SpreadElapsed(spread, k int) []float64 {
	return p.spreadPaths[spread].integral.At(k, p.Lanes)
}

// Package market turns random draws into paths of interest rates, equity
// indices and credit spreads, under the real-world or the risk-neutral measure.
//
// A Model is resolved once into a Simulation of one stretch of time, whose
// Paths are then filled block after block without allocating. Filling has two
// parts: Draw does all that depends on the shocks alone, so that many starting
// states can share it, and Step does the rest.
package market

import (
	"cmp"
	"math"

	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// rateModels is the registry of short-rate models. Any that is given a curve gets the
// shift that fits it (Brigo and Mercurio 2001).
var rateModels = map[string]func(*plan.Market) shortRate{
	plan.Deterministic: func(*plan.Market) shortRate { return deterministic{} },
	plan.Vasicek:       newGaussian,
	plan.HullWhite:     newGaussian,
	plan.G2:            newGaussian,
	plan.CIR:           newCIR,
	plan.ShiftedCIR:    newCIR,
}

// state has a number for each of the short rate's factors, and 0 for any other.
type state [2]float64

func (s state) dot(other state) float64 { return math.FMA(s[0], other[0], s[1]*other[1]) }

// shortRate is a model whose bond prices are exponential-affine in its factors.
type shortRate interface {
	initial() state
	// bond gives P(t, maturity) = exp(a - b x), for the factors x at time t and no shift.
	bond(t, maturity float64) (a float64, b state)
	// likely bounds the first factor at time t on all but about one path in a
	// million, whichever measure the first year had.
	likely(t float64) (low, high float64)
	// scheme takes the integral of the shift over each of the span's steps.
	scheme(s *Simulation, shifts []float64) rateScheme
}

// rateScheme discretises a shortRate over one Simulation.
type rateScheme interface {
	// stepper makes the buffers for one Paths.
	stepper(p *Paths) rateStepper
	// cost is about the nanoseconds a path and step of draw and of step.
	cost() Cost
}

// Cost is a rough computing time in nanoseconds a path, for sizing shards.
type Cost struct{ Draw, Step float64 }

// Model is a market on a grid of equal steps.
type Model struct {
	StepsPerYear int
	Shock        Shock

	rates shortRate
	// fitted is the logarithm of the curve's discount factor, or nil if the rates make their own.
	fitted   func(t float64) float64
	equities []plan.Index
	life     []plan.LifeRisk
	spreads  []*spread
	issuers  []*issuer
	// certain is set if no issuer is simulated, and opening unless this is the market in which
	// the funds were bought.
	certain bool
	opening *Model
	// rateMotions is the number of Brownian motions that drive the rates.
	rateMotions int
	streams     []string
	// loadings is the lower Cholesky factor of the correlations.
	loadings [][]float64
	// freedom is that of a Student t copula, or 0.
	freedom int
}

// New resolves a valid market.
func New(m *plan.Market, stepsPerYear int) *Model {
	model := &Model{StepsPerYear: stepsPerYear, rates: rateModels[m.Rates.Model](m), equities: m.Equities, life: m.Life,
		rateMotions: len(m.Rates.Factors), streams: motionStreams(m), loadings: cholesky(correlationsOf(m)), freedom: m.DegreesOfFreedom}
	if m.Curve != nil {
		model.fitted = curve.New(m.Curve).LogDiscount
	}
	model.certain = m.CertaintyEquivalent
	model.addIssuers(m)
	return model
}

// Opening is the market whose prices the funds have at the valuation date.
func (m *Model) Opening() *Model { return cmp.Or(m.opening, m) }

// CertainSpreads reports whether every bond is treated by certainty equivalent.
func (m *Model) CertainSpreads() bool { return m.certain }

// Time is the number of years after so many steps.
func (m *Model) Time(step int) float64 { return float64(step) / float64(m.StepsPerYear) }

// Discount is the value at the valuation date of 1 paid in t years.
func (m *Model) Discount(t float64) float64 { return fmath.Exp(m.logDiscount(t)) }

func (m *Model) logDiscount(t float64) float64 {
	if m.fitted != nil {
		return m.fitted(t)
	}
	return m.ownLogDiscount(t)
}

func (m *Model) ownLogDiscount(t float64) float64 {
	a, b := m.rates.bond(0, t)
	return a - b.dot(m.rates.initial())
}

// shift is the integral from 0 to t of what is added to the factors.
func (m *Model) shift(t float64) float64 {
	if m.fitted == nil {
		return 0
	}
	return m.ownLogDiscount(t) - m.fitted(t)
}

// bond gives P(t, maturity) = exp(a - b x), for the factors x at time t.
func (m *Model) bond(t, maturity float64) (a float64, b state) {
	a, b = m.rates.bond(t, maturity)
	return a + (m.shift(t) - m.shift(maturity)), b
}

// Central is the market with one scenario, in which every asset earns this
// one's forward rates.
func (m *Model) Central() *Model {
	central := New(&plan.Market{Rates: plan.Rates{Model: plan.Deterministic}, Equities: make([]plan.Index, len(m.equities))}, m.StepsPerYear)
	central.fitted, central.certain, central.opening = m.logDiscount, true, m.Opening()
	return central
}

// cholesky factors a positive semi-definite matrix. A motion that the earlier
// ones determine gets no loading of its own.
func cholesky(matrix [][]float64) [][]float64 {
	const determined = 1e-12
	lower := make([][]float64, len(matrix))
	for i := range lower {
		lower[i] = make([]float64, i+1)
		for j := range i + 1 {
			rest := matrix[i][j]
			for k := range j {
				rest = math.FMA(-lower[i][k], lower[j][k], rest)
			}
			switch {
			case i == j && rest > determined:
				lower[i][i] = math.Sqrt(rest)
			case i != j && lower[j][j] > 0:
				lower[i][j] = rest / lower[j][j]
			}
		}
	}
	return lower
}

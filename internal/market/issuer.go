package market

import (
	"math"
	"slices"
	"sync"

	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// An issuer's bonds are held in such numbers that defaults and migrations follow their
// chances, given the spreads (Gambaro, Casalini, Fusai and Ghilarducci 2019). What is left of
// a bond is then a sum of modes, each of which decays at its own multiple of one intensity.
// A sovereign has one mode, a corporate issuer one for each eigenvalue of its generator, and
// what is recovered is a mode that never decays. Liquidity is a cost that all modes bear.

// RiskFree stands for an issuer. It has one mode.
const RiskFree = -1

type issuer struct {
	// credit and liquidity are positions among the spreads. The second may be -1.
	credit, liquidity int
	rates             []float64
	// weights is by rating, and then by mode.
	weights map[string][]float64
	// carry is the integral from 0 to t of the liquidity spread's shift.
	carry func(t float64) float64
}

func (m *Model) addIssuers(market *plan.Market) {
	for _, s := range market.Spreads() {
		m.spreads = append(m.spreads, newSpread(s, m.StepsPerYear))
	}
	if r := market.Ratings; r != nil {
		// The scheme is exact for none of the modes, and errs most in the fastest.
		m.spreads[0].own.rates.(*cir).multiple = slices.Max(r.Rates) / m.spreads[0].scale
		m.spreads[0].fit(r.Clock.Hazard, r.Rates, r.Weights[r.Fitted])
	}
	for i, terms := range market.Issuers {
		find := func(liquidity bool) int {
			return slices.IndexFunc(m.spreads, func(s *spread) bool { return market.Moves(s.Spread, i) && s.Liquidity == liquidity })
		}
		e, ratings := &issuer{credit: find(false), liquidity: find(true), weights: map[string][]float64{}}, market.Ratings
		if terms.Credit != nil {
			ratings = &plan.Ratings{Names: []string{""}, Rates: []float64{1}, Weights: [][]float64{{1}}}
			m.spreads[e.credit].fit(terms.Credit.Hazard, ratings.Rates, ratings.Weights[0])
		}
		if e.rates = ratings.Rates; terms.Recovery > 0 {
			e.rates = append(slices.Clone(e.rates), 0)
		}
		for r, name := range ratings.Names {
			weights := append(slices.Clone(ratings.Weights[r]), terms.Recovery)[:len(e.rates)]
			vec.Affine(weights[:len(ratings.Rates)], 1-terms.Recovery, weights, 0)
			e.weights[name] = weights
		}
		m.issuers = append(m.issuers, e)
		m.fitLiquidity(e, &terms)
	}
}

// remembered is for functions of the few times on the grid.
func remembered(f func(t float64) float64) func(t float64) float64 {
	var known sync.Map
	return func(t float64) float64 {
		x, ok := known.Load(t)
		if !ok {
			x = f(t)
			known.Store(t, x)
		}
		return x.(float64)
	}
}

// survival is the mean of some modes at time t, with a given shift, and its derivative in that.
func (s *spread) survival(rates, weights []float64, t, shift float64) (mean, slope float64) {
	for j, rate := range rates {
		a, b := s.decay(rate, t)
		term := float64(weights[j] * fmath.Exp(math.FMA(-b, s.Initial, math.FMA(-rate, shift, a))))
		mean, slope = mean+term, math.FMA(-rate, term, slope)
	}
	return mean, slope
}

// fit finds the shift at which some modes survive as a curve says, by Newton's method on
// the logarithm, kept within a bracket.
func (s *spread) fit(hazard *plan.Curve, rates, weights []float64) {
	if hazard == nil {
		return
	}
	target := curve.New(hazard)
	s.shift = remembered(func(t float64) (shift float64) {
		// Below the bracket the clock would have run backwards on average.
		low, high := -float64(s.RiskNeutral.Level*t)-float64(s.Initial*t), math.Inf(1)
		for range 100 {
			mean, slope := s.survival(rates, weights, t, shift)
			gap := fmath.Log(mean) - target.LogDiscount(t)
			if math.Abs(gap) < 1e-14 {
				break
			} else if gap > 0 {
				low = shift
			} else {
				high = shift
			}
			if shift -= gap * mean / slope; !(low < shift && shift < high) {
				shift = min(float64((low+high)/2), math.FMA(2, math.Abs(low), 1))
			}
		}
		return shift
	})
}

func (m *Model) fitLiquidity(e *issuer, terms *plan.Issuer) {
	logPrice := func(float64) float64 { return 0 }
	if terms.Spread != nil {
		logPrice = curve.New(terms.Spread).LogDiscount
	} else if terms.Yields != nil {
		yields, credit := curve.New(terms.Yields), m.spreads[e.credit]
		logPrice = func(t float64) float64 {
			survival, _ := credit.survival(e.rates, e.weights[""], t, credit.shift(t))
			return yields.LogDiscount(t) - m.logDiscount(t) - fmath.Log(survival)
		}
	}
	e.carry = remembered(func(t float64) (a float64) {
		if e.liquidity >= 0 {
			a, _ = m.spreads[e.liquidity].decay(1, t)
		}
		return a - logPrice(t)
	})
}

// Modes gives the weights of a rating's, which add up to 1.
func (m *Model) Modes(issuer int, rating string) []float64 {
	if issuer == RiskFree {
		return []float64{1}
	}
	if weights, sovereign := m.issuers[issuer].weights[""]; sovereign {
		return weights
	}
	return m.issuers[issuer].weights[rating]
}

// Claim is the price at one step of what a later date leaves of 1 in a mode: the
// exponential of a constant, less the slopes times the factors.
type Claim struct {
	step     int
	issuer   *issuer
	constant float64
	rates    state
	// credit and liquidity are the slopes in the issuer's spreads.
	credit, liquidity float64
}

// Claim needs a maturity on the grid of steps.
func (m *Model) Claim(issuer, mode, step int, maturity float64) Claim {
	c, t := Claim{step: step}, m.Time(step)
	if c.constant, c.rates = m.bond(t, maturity); issuer == RiskFree {
		return c
	}
	e := m.issuers[issuer]
	credit, rate := m.spreads[e.credit], e.rates[mode]
	a, b := credit.decay(rate, maturity-t)
	c.issuer, c.credit = e, b
	c.constant += math.FMA(-rate, credit.shift(maturity)-credit.shift(t), a) + (e.carry(t) - e.carry(maturity))
	if e.liquidity >= 0 {
		a, c.liquidity = m.spreads[e.liquidity].decay(1, maturity-t)
		c.constant += a
	}
	return c
}

// Forward is what 1 grows to in the year up to a maturity, at a step's risk-free prices.
func (m *Model) Forward(step int, maturity float64) Claim {
	c, end := m.Claim(RiskFree, 0, step, maturity-1), m.Claim(RiskFree, 0, step, maturity)
	c.constant, c.rates = c.constant-end.constant, state{c.rates[0] - end.rates[0], c.rates[1] - end.rates[1]}
	return c
}

// Price is that of an issuer's zero-coupon bond at the valuation date.
func (m *Model) Price(issuer int, rating string, maturity float64) (price float64) {
	for mode, weight := range m.Modes(issuer, rating) {
		c := m.Claim(issuer, mode, 0, maturity)
		log := c.constant - c.rates.dot(m.rates.initial())
		if c.issuer != nil {
			log = math.FMA(-c.credit, m.spreads[c.issuer.credit].Initial, log)
		}
		price = math.FMA(weight, fmath.Exp(log), price)
	}
	return price
}

// Set puts the price on each path in dst.
func (c *Claim) Set(dst []float64, p *Paths) {
	vec.Affine(dst, -c.rates[0], p.Factor(c.step), c.constant)
	if c.rates[1] != 0 {
		vec.Axpy(dst, -c.rates[1], p.FactorOf(1, c.step), dst)
	}
	if c.credit != 0 {
		vec.Axpy(dst, -c.credit, p.SpreadFactor(c.issuer.credit, c.step), dst)
	}
	if c.liquidity != 0 {
		vec.Axpy(dst, -c.liquidity, p.SpreadFactor(c.issuer.liquidity, c.step), dst)
	}
	vec.Exp(dst, dst)
}

// Remaining sets dst to what is left of 1 in a mode, from one of the span's steps to a later
// one. The real-world year has no shifts, so in it a bond earns them.
func (p *Paths) Remaining(dst []float64, issuer, mode, from, to int) {
	e, carry := p.issuers[issuer], 0.0
	if !p.RealWorld && !p.Given {
		carry = e.carry(p.Time(from)) - e.carry(p.Time(to))
	}
	vec.Affine(dst, -e.rates[mode], p.SpreadElapsed(e.credit, to), carry)
	vec.Axpy(dst, e.rates[mode], p.SpreadElapsed(e.credit, from), dst)
	if e.liquidity >= 0 {
		vec.Axpy(dst, -1, p.SpreadElapsed(e.liquidity, to), dst)
		vec.Add(dst, dst, p.SpreadElapsed(e.liquidity, from))
	}
	vec.Exp(dst, dst)
}

package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Payment is a certain amount, paid so many years after the valuation date.
type Payment struct{ Time, Amount float64 }

// Quote is the value at one step of some payments, or the ratio of two such
// values, as a function of the short rate.
type Quote struct {
	simulation *Simulation
	step       int
	value      exponentials
	// per is nil unless the quote is a ratio.
	per *exponentials
	// polynomial, if any, stands in for the quote in the factor's likely range.
	polynomial []float64
}

// exponentials is constant + the sum of weights exp(-slopes x).
type exponentials struct {
	constant float64
	weights  []float64
	slopes   []state
}

func (s *Simulation) discount(step int, payments []Payment) (e exponentials) {
	for _, payment := range payments {
		a, b := s.bond(s.Time(step), payment.Time)
		weight := float64(payment.Amount * fmath.Exp(a))
		if b == (state{}) {
			e.constant += weight
		} else if weight != 0 {
			e.weights, e.slopes = append(e.weights, weight), append(e.slopes, b)
		}
	}
	return e
}

// set takes what gives the row of one exponential.
func (e *exponentials) set(dst []float64, term func(slopes state) []float64) {
	vec.Fill(dst, e.constant)
	for i, weight := range e.weights {
		vec.Axpy(dst, weight, term(e.slopes[i]), dst)
	}
}

// exponential takes a second factor y, or nil.
func exponential(dst []float64, slopes state, x, y []float64) []float64 {
	vec.Affine(dst, -slopes[0], x, 0)
	if y != nil {
		vec.Axpy(dst, -slopes[1], y, dst)
	}
	vec.Exp(dst, dst)
	return dst
}

// Value quotes payments that fall at or after a step, at risk-neutral prices.
func (s *Simulation) Value(step int, payments []Payment) *Quote {
	return &Quote{simulation: s, step: step, value: s.discount(step, payments)}
}

// Ratio quotes the value of some payments over that of others.
func (s *Simulation) Ratio(step int, payments, per []Payment) *Quote {
	q, divisor := s.Value(step, payments), s.discount(step, per)
	q.per = &divisor
	return q
}

func (q *Quote) exact(dst, scratch []float64, term func(slopes state) []float64) {
	q.value.set(dst, term)
	if q.per != nil {
		q.per.set(scratch[:len(dst)], term)
		vec.Div(dst, dst, scratch)
	}
}

// sample evaluates the quote across the factor's likely range.
func (q *Quote) sample() *chebyshev {
	s := q.simulation
	return sampleChebyshev(s.centre[q.step-s.From], s.radius[q.step-s.From], func(dst, x []float64) {
		var scratch [2][chebyshevNodes]float64
		q.exact(dst, scratch[1][:], func(slopes state) []float64 { return exponential(scratch[0][:], slopes, x, nil) })
	})
}

// Size is the quote's largest magnitude in the factor's likely range.
func (q *Quote) Size() float64 { return vec.Reach(q.sample().values[:], 0) }

// Approximate replaces the exponentials in one factor by a polynomial, if one is within
// the absolute tolerance over the likely range. Paths outside that range are still priced
// exactly, and under the risk-neutral measure so is the rest of their block.
func (q *Quote) Approximate(tolerance float64) {
	if q.simulation.rateMotions < 2 {
		q.polynomial = q.sample().polynomial(tolerance)
	}
}

// Cost is about the nanoseconds a path of Set.
func (q *Quote) Cost() float64 {
	if q.polynomial != nil {
		return float64(len(q.polynomial)) / 40
	}
	terms := len(q.value.weights)
	if q.per != nil {
		terms += len(q.per.weights)
	}
	return float64(terms) / 2
}

// Polynomial gives the quote from the factor wherever the paths are Usual. It can be nil.
func (q *Quote) Polynomial() []float64 { return q.polynomial }

func (q *Quote) approximates(p *Paths) bool { return q.polynomial != nil && p.Usual(q.step) }

// Set puts the quote on each path in dst.
func (q *Quote) Set(dst []float64, p *Paths) {
	x := p.Factor(q.step)
	if q.approximates(p) {
		vec.Polynomial(dst, x, q.polynomial)
		return
	}
	q.exact(dst, p.scratch[1], func(slopes state) []float64 { return p.term(q.step, slopes) })
	// An outer scenario's value must not depend on which others are in its block.
	for lane := 0; q.polynomial != nil && (p.RealWorld || p.Given) && lane < len(dst); lane++ {
		if math.Abs(x[lane]-p.centre[q.step-p.From]) <= p.radius[q.step-p.From] {
			dst[lane] = fmath.Horner(x[lane], q.polynomial)
		}
	}
}

// Add adds amount times the quote on each path to dst.
func (q *Quote) Add(dst, amount []float64, p *Paths) {
	if q.approximates(p) {
		vec.AddPolynomial(dst, amount, p.Factor(q.step), q.polynomial)
		return
	}
	price := p.scratch[2][:len(dst)]
	q.Set(price, p)
	vec.MulAdd(dst, amount, price, dst)
}

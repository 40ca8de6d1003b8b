package proxy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// candidate is a term, seen from the span of those chosen so far.
type candidate struct {
	factors []Factor
	// along has its coordinates in an orthonormal basis of that span.
	along []float64
	// size is its squared length, rest that of its part outside the span, and
	// reach that part's product with the target.
	size, rest, reach float64
}

// gain is how much the term would lower the sum of squared residuals. One that
// the chosen terms all but contain, as with collinear drivers, gains nothing.
func (c *candidate) gain() float64 {
	if c.rest <= 1e-8*c.size {
		return 0
	}
	return c.reach * c.reach / c.rest
}

// selection adds terms one at a time, by Gram-Schmidt on their products alone.
type selection struct {
	basis  *basis
	target []float64
	limits Limits

	chosen, candidates []*candidate
	// columns has the chosen terms' values.
	columns [][]float64
	offered map[string]bool
}

// selectTerms keeps adding the best term while that lowers Schwarz's (1978)
// information criterion.
func selectTerms(b *basis, total []float64, limits Limits) []*candidate {
	n := float64(len(total))
	vec.Affine(total, 1, total, -vec.Sum(total)/n)
	s := &selection{basis: b, target: total, limits: limits, offered: map[string]bool{}}
	s.offer(nil)
	s.choose(s.candidates[0])

	squares := vec.Dot(total, total)
	// n log(squares) must fall by log n; and rounding errors are not worth fitting.
	share, rounding := -fmath.Expm1(-fmath.Log(n)/n), 1e-13*squares
	for len(s.chosen) < limits.Terms {
		best := s.best(max(share*squares, rounding))
		if best == nil {
			break
		}
		squares -= best.gain()
		s.choose(best)
	}
	return s.chosen
}

func (s *selection) best(least float64) (best *candidate) {
	for _, c := range s.candidates {
		gain := c.gain()
		// Of so many knots, one fits a smooth bend a little better than any
		// polynomial, and leaves worse behind. A true kink wins by more.
		if slices.ContainsFunc(c.factors, func(f Factor) bool { return f.Degree == 0 }) {
			gain *= 0.8
		}
		if gain > least {
			best, least = c, gain
		}
	}
	return best
}

func (s *selection) choose(c *candidate) {
	s.candidates = slices.DeleteFunc(s.candidates, func(other *candidate) bool { return other == c })
	c.along = append(c.along, math.Sqrt(c.rest))
	s.chosen, s.columns = append(s.chosen, c), append(s.columns, slices.Clone(s.basis.column(c.factors)))
	for _, other := range s.candidates {
		s.project(other, s.basis.column(other.factors))
	}
	// Two degrees up too, since the next may be useless by symmetry.
	for driver, u := range s.basis.drivers {
		for step := 1; step <= 2 && u != nil; step++ {
			s.offerRaised(c.factors, driver, step)
		}
	}
	// A driver that bends the value may have a kink.
	for knot := -2.5; knot <= 2.5 && len(c.factors) == 1 && c.factors[0].Degree == 2; knot += 0.25 {
		s.offer([]Factor{{Driver: c.factors[0].Driver, Knot: knot}})
	}
}

// project brings a candidate up to date with the terms chosen.
func (s *selection) project(c *candidate, column []float64) {
	for k := len(c.along); k < len(s.chosen); k++ {
		chosen := s.chosen[k]
		x := (vec.Dot(column, s.columns[k]) - vec.Dot(c.along, chosen.along)) / chosen.along[k]
		c.along = append(c.along, x)
		c.rest, c.reach = math.FMA(-x, x, c.rest), math.FMA(-x, chosen.reach/chosen.along[k], c.reach)
	}
}

func (s *selection) offerRaised(factors []Factor, driver, step int) {
	factors = slices.Clone(factors)
	switch i := slices.IndexFunc(factors, func(f Factor) bool { return f.Driver == driver }); {
	case i < 0:
		factors = append(factors, Factor{Driver: driver, Degree: step})
		slices.SortFunc(factors, compareFactors)
	case factors[i].Degree > 0:
		factors[i].Degree += step
	}
	s.offer(factors)
}

func (s *selection) offer(factors []Factor) {
	degree, name := 0, fmt.Sprint(factors)
	for _, f := range factors {
		degree += max(f.Degree, 1)
	}
	if s.offered[name] || degree > s.limits.Degree {
		return
	}
	s.offered[name] = true
	column := s.basis.column(factors)
	c := &candidate{factors: factors, size: vec.Dot(column, column), reach: vec.Dot(column, s.target)}
	c.rest = c.size
	s.project(c, column)
	s.candidates = append(s.candidates, c)
}

func compareFactors(a, b Factor) int {
	return cmp.Or(a.Driver-b.Driver, a.Degree-b.Degree, cmp.Compare(a.Knot, b.Knot))
}

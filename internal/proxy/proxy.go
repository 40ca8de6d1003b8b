// Package proxy fits values at year one as functions of the year-one state, by
// least squares on noisy estimates (Longstaff and Schwartz 2001; Krah, Nikolić
// and Korn 2018).
package proxy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// Proxy is a sum of terms, each a product of functions of one driver. Its JSON
// is stored with runs.
type Proxy struct {
	Drivers []Driver `json:"drivers"`
	Terms   []Term   `json:"terms"`
}

// Driver is a regressor x. Terms see u = (x - Mean) / Deviation, with x held
// between Low and High, beyond which the fit has seen nothing.
type Driver struct {
	Name      string  `json:"name"`
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"deviation"`
	Low       float64 `json:"low"`
	High      float64 `json:"high"`
}

// Term has no factors if it is the constant.
type Term struct {
	// Factors are in the order of their drivers, with one at most for each.
	Factors []Factor `json:"factors"`
	// Coefficients has one for each value that was fitted.
	Coefficients []float64 `json:"coefficients"`
}

// Factor is Hermite's polynomial He(u) / sqrt(Degree!), which is orthonormal for
// a normal driver; or, with degree 0, the hinge max(Knot - u, 0).
type Factor struct {
	Driver int     `json:"driver"`
	Degree int     `json:"degree,omitempty"`
	Knot   float64 `json:"knot,omitempty"`
}

// Describe writes a term for people.
func (p *Proxy) Describe(t Term) string {
	if len(t.Factors) == 0 {
		return "1"
	}
	var parts []string
	for _, f := range t.Factors {
		if name := p.Drivers[f.Driver].Name; f.Degree > 0 {
			parts = append(parts, fmt.Sprintf("H%d(%s)", f.Degree, name))
		} else {
			parts = append(parts, fmt.Sprintf("hinge(%s, %g)", name, f.Knot))
		}
	}
	return strings.Join(parts, " * ")
}

func (d Driver) standardise(u, x []float64) {
	scale := 1 / d.Deviation
	for i := range u {
		u[i] = (min(max(x[i], d.Low), d.High) - d.Mean) * scale
	}
}

// hermite has the coefficients of a factor's polynomial.
func hermite(degree int) []float64 {
	previous, p := make([]float64, degree+1), make([]float64, degree+1)
	p[0] = 1
	for n := range degree {
		below := 0.0
		for i := range p {
			previous[i], below = math.FMA(-math.Sqrt(float64(n)), previous[i], below)/math.Sqrt(float64(n+1)), p[i]
		}
		previous, p = p, previous
	}
	return p
}

// function gives a factor's values from u.
func (f Factor) function() func(dst, u []float64) {
	if f.Degree > 0 {
		p := hermite(f.Degree)
		return func(dst, u []float64) { vec.Polynomial(dst, u, p) }
	}
	return func(dst, u []float64) {
		for i := range dst {
			dst[i] = max(f.Knot-u[i], 0)
		}
	}
}

// Evaluator computes a proxy on blocks of scenarios. It belongs to one goroutine.
type Evaluator struct {
	proxy *Proxy
	// factors lists the distinct ones, by driver; functions and values follow it.
	factors   []Factor
	functions []func(dst, u []float64)
	values    vec.Rows
	// terms has positions in factors.
	terms   [][]int
	scratch []float64
}

// NewEvaluator makes the buffers for a proxy.
func (p *Proxy) NewEvaluator() *Evaluator {
	e := &Evaluator{proxy: p, scratch: vec.NewRow()}
	for _, term := range p.Terms {
		e.factors = append(e.factors, term.Factors...)
	}
	slices.SortFunc(e.factors, compareFactors)
	e.factors = slices.Compact(e.factors)
	e.values = vec.NewRows(0, len(e.factors))
	for _, f := range e.factors {
		e.functions = append(e.functions, f.function())
	}
	for _, term := range p.Terms {
		var positions []int
		for _, f := range term.Factors {
			positions = append(positions, slices.Index(e.factors, f))
		}
		e.terms = append(e.terms, positions)
	}
	return e
}

// Add adds each fitted value to its row of values, given the drivers' rows.
func (e *Evaluator) Add(values, drivers vec.Rows, lanes int) {
	row := e.scratch[:lanes]
	for i, f := range e.factors {
		if i == 0 || f.Driver != e.factors[i-1].Driver {
			e.proxy.Drivers[f.Driver].standardise(row, drivers.At(f.Driver, lanes))
		}
		e.functions[i](e.values.At(i, lanes), row)
	}
	for t, term := range e.proxy.Terms {
		vec.Fill(row, 1)
		for _, i := range e.terms[t] {
			vec.Mul(row, row, e.values.At(i, lanes))
		}
		for j, c := range term.Coefficients {
			vec.Axpy(values.At(j, lanes), c, row, values.At(j, lanes))
		}
	}
}

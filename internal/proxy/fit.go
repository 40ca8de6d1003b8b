package proxy

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Limits bound a proxy's size. A hinge counts as degree 1.
type Limits struct{ Terms, Degree int }

// Fit chooses terms for the sum of the values, and fits each value on them.
// drivers and values have a column of the same length for each.
func Fit(names []string, drivers, values [][]float64, limits Limits) (*Proxy, error) {
	n := len(values[0])
	p, b := &Proxy{}, &basis{columns: map[Factor][]float64{}, scratch: make([]float64, n)}
	for i, x := range drivers {
		var m stats.Moments
		m.Add(x)
		d := Driver{Name: names[i], Mean: m.Mean, Deviation: m.Deviation(), Low: slices.Min(x), High: slices.Max(x)}
		var u []float64
		// A driver that varies by rounding alone is constant.
		if d.Deviation > 1e-12*max(1, math.Abs(d.Mean)) {
			u = make([]float64, n)
			d.standardise(u, x)
		}
		p.Drivers, b.drivers = append(p.Drivers, d), append(b.drivers, u)
	}
	total := make([]float64, n)
	for _, y := range values {
		vec.Add(total, total, y)
	}
	// At least ten points stand behind each term.
	limits.Terms = min(limits.Terms, max(n/10, 1))
	chosen := selectTerms(b, total, limits)

	coefficients, err := solve(b, chosen, values)
	for t, c := range chosen {
		p.Terms = append(p.Terms, Term{Factors: append([]Factor{}, c.factors...), Coefficients: mat.Row(nil, t, coefficients)})
	}
	return p, err
}

// solve uses the triangle R of the terms' QR factorisation, which selecting them
// has built, and its singular value decomposition for (RᵀR)⁻¹. A second pass, on
// the residuals, wins back the digits that doing without Q loses (Björck 1987).
func solve(b *basis, chosen []*candidate, values [][]float64) (*mat.Dense, error) {
	k := len(chosen)
	r, coefficients := mat.NewDense(k, k, nil), mat.NewDense(k, len(values), nil)
	for j, c := range chosen {
		for i, x := range c.along {
			r.Set(i, j, x)
		}
	}
	var svd, transposed mat.SVD
	if !svd.Factorize(r, mat.SVDThin) || !transposed.Factorize(r.T(), mat.SVDThin) {
		return coefficients, errors.New("the proxy's regression did not converge; lower run.proxy.max_terms")
	}
	residual := make([]float64, len(b.scratch))
	for j, y := range values {
		copy(residual, y)
		for pass := range 2 {
			products, half, step := mat.NewVecDense(k, nil), mat.NewVecDense(k, nil), mat.NewVecDense(k, nil)
			for t, c := range chosen {
				products.SetVec(t, vec.Dot(b.column(c.factors), residual))
			}
			transposed.SolveVecTo(half, products, k)
			svd.SolveVecTo(step, half, k)
			for t, c := range chosen {
				coefficients.Set(t, j, coefficients.At(t, j)+step.AtVec(t))
				if pass == 0 {
					vec.Axpy(residual, -step.AtVec(t), b.column(c.factors), residual)
				}
			}
		}
	}
	if vec.FirstNotFinite(coefficients.RawMatrix().Data) >= 0 {
		return coefficients, errors.New("the proxy is not finite; look for a volatility, rate or amount that is far too large")
	}
	return coefficients, nil
}

// basis gives terms' values at the fitting points.
type basis struct {
	// drivers are standardised, and nil where constant.
	drivers [][]float64
	columns map[Factor][]float64
	scratch []float64
}

// column is valid until the next call.
func (b *basis) column(factors []Factor) []float64 {
	if len(factors) == 0 {
		vec.Fill(b.scratch, 1)
		return b.scratch
	}
	product := b.factor(factors[0])
	for _, f := range factors[1:] {
		vec.Mul(b.scratch, product, b.factor(f))
		product = b.scratch
	}
	return product
}

func (b *basis) factor(f Factor) []float64 {
	if b.columns[f] == nil {
		b.columns[f] = make([]float64, len(b.scratch))
		f.function()(b.columns[f], b.drivers[f.Driver])
	}
	return b.columns[f]
}

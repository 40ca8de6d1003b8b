package proxy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// fit regresses noisy values of f on normal drivers, which adjust may change. It
// gives the root mean square error on new points, too.
func fit(t *testing.T, drivers int, noise float64, adjust func(x []float64), f func(x []float64) float64) (p *Proxy, rms float64, x, y [][]float64) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 1))
	point := func(spread float64) []float64 {
		x := make([]float64, drivers)
		for i := range x {
			x[i] = spread * r.NormFloat64()
		}
		adjust(x)
		return x
	}
	x, y = make([][]float64, drivers), make([][]float64, 1)
	for range 8000 {
		at := point(1.5)
		for i := range at {
			x[i] = append(x[i], at[i])
		}
		y[0] = append(y[0], f(at)+noise*r.NormFloat64())
	}
	p, err := Fit(make([]string, drivers), x, y, Limits{Terms: 150, Degree: 10})
	if err != nil {
		t.Fatal(err)
	}
	rows, gaps := vec.NewRows(0, drivers), vec.NewRows(0, 1)
	for lane := range vec.Lanes {
		at := point(1)
		for i := range at {
			rows.At(i, vec.Lanes)[lane] = at[i]
		}
		gaps.At(0, vec.Lanes)[lane] = -f(at)
	}
	p.NewEvaluator().Add(gaps, rows, vec.Lanes)
	return p, math.Sqrt(vec.SumSquares(gaps.At(0, vec.Lanes), 0) / vec.Lanes), x, y
}

func asDrawn([]float64) {}

// Expected values are integrals by Gauss-Hermite quadrature.
func TestThePolynomialsAreOrthonormal(t *testing.T) {
	for m := range 17 {
		for n := range m + 1 {
			got := quad.Fixed(func(x float64) float64 {
				return fmath.Horner(math.Sqrt2*x, hermite(m)) * fmath.Horner(math.Sqrt2*x, hermite(n)) / math.SqrtPi
			}, math.Inf(-1), math.Inf(1), 40, quad.Hermite{}, 0)
			if want := map[bool]float64{true: 1}[m == n]; math.Abs(got-want) > 1e-9 {
				t.Errorf("H%d with H%d gives %v", m, n, got)
			}
		}
	}
}

func TestAPolynomialComesBackFromCollinearAndConstantDrivers(t *testing.T) {
	p, rms, _, _ := fit(t, 15, 0, func(x []float64) { x[1], x[2], x[3] = 2*x[0]+1, 7, x[4]-x[5] },
		func(x []float64) float64 { return 3 + x[0]*x[0]*x[14] - 2*x[3] + x[9]*x[9]*x[9] + x[14] })
	if !(rms < 1e-6) || len(p.Terms) > 25 {
		t.Errorf("the error is %v with %d terms", rms, len(p.Terms))
	}
}

// Least squares with k terms on n points errs by about noise sqrt(k/n).
func TestNoiseAddsFewTermsAndTheSolutionIsLeastSquares(t *testing.T) {
	p, rms, x, y := fit(t, 15, 1, asDrawn, func(x []float64) float64 { return math.Exp(x[0]/3) + x[1]*x[2]/4 + x[1] })
	if k := float64(len(p.Terms)); k > 12 || !(rms < 3*math.Sqrt(k/8000)) {
		t.Errorf("the error is %v with %d terms", rms, len(p.Terms))
	}
	// The expected coefficients are from gonum's QR of the whole design.
	design := mat.NewDense(8000, len(p.Terms), slices.Repeat([]float64{1}, 8000*len(p.Terms)))
	for j, term := range p.Terms {
		for _, f := range term.Factors {
			for i, value := range x[f.Driver] {
				d := p.Drivers[f.Driver]
				design.Set(i, j, design.At(i, j)*fmath.Horner((value-d.Mean)/d.Deviation, hermite(f.Degree)))
			}
		}
	}
	var want mat.VecDense
	if err := want.SolveVec(design, mat.NewVecDense(8000, y[0])); err != nil {
		t.Fatal(err)
	}
	for j, term := range p.Terms {
		if got := term.Coefficients[0]; !(math.Abs(got-want.AtVec(j)) < 1e-10) {
			t.Errorf("%s is %v, want %v", p.Describe(term), got, want.AtVec(j))
		}
	}
}

// The kink is 0.1 deviations from the nearest knot, which alone errs by 0.02.
func TestAKinkGetsHinges(t *testing.T) {
	p, rms, _, _ := fit(t, 2, 0.01, asDrawn, func(x []float64) float64 { return max(-0.6-x[0], 0) + x[1] })
	hinged := slices.ContainsFunc(p.Terms, func(t Term) bool { return len(t.Factors) == 1 && t.Factors[0].Degree == 0 })
	if !hinged || !(rms < 0.02) {
		t.Errorf("the error is %v with %s", rms, fmt.Sprint(p.Terms))
	}
}

package fmath_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/nestgrid/nestgrid/internal/exact"
	"github.com/nestgrid/nestgrid/internal/fmath"
)

// Expected values come from math/big.
func TestExpAndLogToTheLastPlace(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		x := (2*r.Float64() - 1) * math.Pow(10, 3*r.Float64()-0.16)
		if ulps := exact.Ulps(fmath.Exp(x), exact.Exp(x)); !(ulps <= 1) {
			t.Errorf("Exp(%v) is %v ulp off", x, ulps)
		}
		for _, y := range []float64{math.Exp(x), 1 + x/1000} {
			if ulps := exact.Ulps(fmath.Log(y), exact.Log(y)); !(ulps <= 3) {
				t.Errorf("Log(%v) is %v ulp off", y, ulps)
			}
		}
	}
	for _, x := range []float64{-745.2, -745, -730, -708.5, 0, 1e-300, 709.78, 709.79} {
		if ulps := exact.Ulps(fmath.Exp(x), exact.Exp(x)); !(ulps <= 1) {
			t.Errorf("Exp(%v) is %v ulp off", x, ulps)
		}
	}
	for _, x := range []float64{5e-324, 1e-310, 0x1p-1022, math.MaxFloat64} {
		if ulps := exact.Ulps(fmath.Log(x), exact.Log(x)); !(ulps <= 3) {
			t.Errorf("Log(%v) is %v ulp off", x, ulps)
		}
	}
}

// Expected values come from the standard library.
func TestSpecialValues(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for _, f := range []struct {
		name      string
		got, want func(float64) float64
		at        []float64
	}{
		{"Exp", fmath.Exp, math.Exp, []float64{0, -inf, inf, nan, 1e300, -1e300}},
		{"Expm1", fmath.Expm1, math.Expm1, []float64{0, -inf, inf, nan, 1e-300}},
		{"Log", fmath.Log, math.Log, []float64{0, 1, -1, -inf, inf, nan}},
		{"Log1p", fmath.Log1p, math.Log1p, []float64{0, -1, -2, inf, nan, 1e-300}},
	} {
		for _, x := range f.at {
			if got, want := f.got(x), f.want(x); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
				t.Errorf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
	}
}

// Expected values come from the standard library.
func TestNearZero(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 10000 {
		x := (2*r.Float64() - 1) * math.Pow(10, -12*r.Float64())
		if ulps := exact.Ulps(fmath.Expm1(x), math.Expm1(x)); !(ulps <= 6) {
			t.Errorf("Expm1(%v) is %v ulp off", x, ulps)
		}
		if ulps := exact.Ulps(fmath.Log1p(x), math.Log1p(x)); !(ulps <= 6) {
			t.Errorf("Log1p(%v) is %v ulp off", x, ulps)
		}
		if got, want := fmath.Compound(x/2, 7.25), math.Pow(1+x/2, 7.25); !(math.Abs(got/want-1) < 1e-14) {
			t.Errorf("Compound(%v, 7.25) = %v, want %v", x/2, got, want)
		}
	}
}

// Expected values come from math.Erfc and from gonum.
func TestNormal(t *testing.T) {
	for x := -9.0; x <= 9; x += 0.01 {
		got, want := fmath.NormalCDF(x), math.Erfc(-x/math.Sqrt2)/2
		if gap := math.Abs(got - want); !(gap < 1e-15 && gap < 1e-7*want) {
			t.Errorf("NormalCDF(%v) = %v, want %v", x, got, want)
		}
	}
	for x := -30.0; x < 0; x += 0.01 {
		if got := fmath.InverseNormal(math.Erfc(-x/math.Sqrt2) / 2); !(math.Abs(got-x) < 2e-15*max(1, -x)) {
			t.Errorf("InverseNormal(Φ(%v)) = %v", x, got)
		}
	}
	for _, u := range []float64{0.5, 0.7, 0.925, 0.926, 0.995, 1 - 1e-12, 1 - 0x1p-53} {
		if got, want := fmath.InverseNormal(u), mathext.NormalQuantile(u); !(math.Abs(got-want) <= 2e-15*want) {
			t.Errorf("InverseNormal(%v) = %v, want %v", u, got, want)
		}
	}
}

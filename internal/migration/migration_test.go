package migration

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// gonumExp is exp(t g), computed independently.
func gonumExp(g matrix, t float64) matrix {
	var a, e mat.Dense
	a.Scale(t, mat.NewDense(len(g), len(g), slices.Concat(g...)))
	e.Exp(&a)
	p := make(matrix, len(g))
	for i := range p {
		p[i] = mat.Row(nil, i, &e)
	}
	return p
}

// published is exp(t g) without the rounding that leaves entries below 0.
func published(g matrix, t float64) matrix {
	p := gonumExp(g, t)
	for _, row := range p {
		for j := range row {
			if row[j] < 1e-15 {
				row[j] = 0
			}
		}
	}
	return p
}

// fit checks the plan's rules, and survival against gonum's exponential.
func fit(t *testing.T, p matrix, years, within float64) *Chain {
	t.Helper()
	c, err := Fit(p, years)
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range c.Generator {
		if math.Abs(dot(row, ones(len(row)))) > 1e-13 || slices.Min(slices.Delete(slices.Clone(row), i, i+1)) < 0 {
			t.Errorf("row %d of the generator is %v", i, row)
		}
	}
	if want := gonumExp(c.Generator, years).gap(p); math.Abs(c.Adjustment-want) > 1e-12 {
		t.Errorf("adjustment %g, want %g", c.Adjustment, want)
	}
	if len(c.Rates) > 30 || !slices.IsSorted(c.Rates) || c.Rates[0] < 0 || slices.Max(c.Rates) > 100 {
		t.Errorf("rates %v", c.Rates)
	}
	for tau := 500.0; tau > 0.01; tau *= 0.77 {
		exact := gonumExp(c.Generator, tau)
		for i, weights := range c.Weights {
			got := 0.0
			for j, w := range weights {
				got += w * math.Exp(-c.Rates[j]*tau)
			}
			if want := 1 - exact[i][len(p)-1]; !(math.Abs(got-want) < within) {
				t.Fatalf("rating %d of %d survives %g with %g, want %g", i, len(c.Weights), tau, got, want)
			}
			if math.Abs(dot(weights, ones(len(weights)))-1) > 1e-9 || size(weights) > 1e6 {
				t.Fatalf("weights %v", weights)
			}
		}
	}
	return c
}

func TestTwoRatingsMatchTheClosedForm(t *testing.T) {
	// A falls to B at the rate a, and B defaults at b: A survives with (b e^-at - a e^-bt)/(b-a).
	const a, b = 0.1, 0.3
	stayA, stayB := math.Exp(-5*a), math.Exp(-5*b)
	moved := a * (stayA - stayB) / (b - a)
	c := fit(t, matrix{{stayA, moved, 1 - stayA - moved}, {0, stayB, 1 - stayB}, {0, 0, 1}}, 5, 1e-12)
	got := append(matrix{c.Rates}, append(c.Weights, c.Generator...)...)
	want := matrix{{a, b}, {b / (b - a), -a / (b - a)}, {0, 1}, {-a, a, 0}, {0, -b, b}, {0, 0, 0}}
	if !(want.gap(got) < 1e-12) || len(c.Rates) != 2 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestComplexAndRepeatedEigenvalues(t *testing.T) {
	for name, g := range map[string]matrix{
		"complex":   {{-0.25, 0.2, 0, 0.05}, {0, -0.3, 0.2, 0.1}, {0.1, 0, -0.4, 0.3}, {0, 0, 0, 0}},
		"defective": {{-0.2, 0.2, 0, 0}, {0, -0.2, 0.2, 0}, {0, 0, -0.2, 0.2}, {0, 0, 0, 0}},
		"alike":     {{-0.1, 0, 0.1}, {0, -0.1, 0.1}, {0, 0, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			c := fit(t, published(g, 1), 1, 1e-6)
			t.Log(len(c.Rates), "rates")
			if !(g.gap(c.Generator) < 1e-12) || len(c.Rates) > 12 || name == "alike" && len(c.Rates) != 1 {
				t.Errorf("generator %v, rates %v", c.Generator, c.Rates)
			}
		})
	}
}

func TestARatingThatNeverDefaultsHasOnlyTheRateZero(t *testing.T) {
	for _, p := range []matrix{{{1, 0, 0}, {0.1, 0.8, 0.1}, {0, 0, 1}}, identity(2), identity(4)} {
		if c := fit(t, p, 1, 1e-12); c.Rates[0] != 0 || c.Weights[0][0] != 1 || size(c.Weights[0]) != 1 {
			t.Errorf("rates %v, weights %v", c.Rates, c.Weights)
		}
	}
}

// randomGenerator moves mostly to near ratings, and defaults more from low ones.
func randomGenerator(random *rand.Rand, ratings int) matrix {
	g := zeros(ratings+1, ratings+1)
	for i, row := range g[:ratings] {
		for j := range ratings {
			if d := float64(i - j); d != 0 {
				row[j] = 0.15 * random.Float64() / (d * d * math.Abs(d))
			}
		}
		row[ratings] = 0.3 * math.Pow(float64(i+1)/float64(ratings), 5)
		row[i] = -size(row)
	}
	return g
}

func TestRandomChainsAgreeWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	exact, fitted := 0, 0
	for trial := range 40 {
		g, years := randomGenerator(random, []int{1, 3, 5, 7, 7, 9, 12, 17, 21, 30}[trial%10]), float64(1+trial/10%2*4)
		p := published(g, years)
		c := fit(t, p, years, 1e-6)
		if gap := g.gap(c.Generator); !(gap < 1e-10) {
			t.Errorf("trial %d: the generator is off by %g", trial, gap)
		}
		var eigen mat.Eigen
		n := len(g) - 1
		eigen.Factorize(mat.NewDense(n, n, slices.Concat(g.leading(n)...)), mat.EigenNone)
		var want []float64
		for _, v := range eigen.Values(nil) {
			if imag(v) == 0 {
				want = append(want, -real(v))
			}
		}
		if slices.Sort(want); len(want) < n {
			fitted++
		} else if exact++; len(c.Rates) != n || !(matrix{want}.gap(matrix{c.Rates}) < 1e-9) {
			t.Errorf("trial %d: rates %v, want %v", trial, c.Rates, want)
		}
	}
	if exact < 5 || fitted < 5 {
		t.Errorf("%d chains had real eigenvalues and %d complex; want some of each", exact, fitted)
	}
}

func TestProjectionIsTheNearestValidRow(t *testing.T) {
	// Worked from the Kuhn-Tucker conditions: 0.05/3 comes off each entry that stays above 0.
	row := []float64{0.2, -0.25, 0.1, 0.01, -0.06}
	project(row, 1)
	if want := (matrix{{0.2 - 0.05/3, -0.25 - 0.05/3, 0.1 - 0.05/3, 0, 0}}); !(want.gap(matrix{row}) < 1e-15) {
		t.Errorf("got %v, want %v", row, want)
	}
}

func TestRoundingCountsInTheAdjustment(t *testing.T) {
	c := fit(t, matrix{{0.9, 0.097}, {0, 1}}, 1, 1e-12)
	if want := 0.9/0.997 - 0.9; math.Abs(c.Adjustment-want) > 1e-14 {
		t.Errorf("adjustment %g, want %g", c.Adjustment, want)
	}
}

// The digest is of this package's own output: it guards the bits, and gonum the values.
func TestTheBitsAreTheSameEverywhere(t *testing.T) {
	digest := sha256.New()
	for _, p := range []matrix{
		{{0.9, 0.1, 0, 0}, {0.05, 0.85, 0.09, 0.01}, {0, 0.1, 0.7, 0.199}, {0, 0, 0, 1}},
		{{0.8, 0.15, 0.02, 0.03}, {0.01, 0.75, 0.14, 0.1}, {0.08, 0.01, 0.7, 0.21}, {0, 0, 0, 1}},
	} {
		digest.Write(fmt.Appendf(nil, "%x", *fit(t, p, 1, 1e-6)))
	}
	if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != "1d942265c2e33b3d" {
		t.Errorf("digest %s", got)
	}
}

func TestRefusals(t *testing.T) {
	good := matrix{{0.9, 0.1}, {0, 1}}
	long := zeros(9, 9)
	for i := range 8 {
		long[i][i], long[i][(i+1)%8] = -1, 1
	}
	long[0][0], long[0][8] = -1.3, 0.3
	for _, c := range []struct {
		p     matrix
		years float64
		want  string
	}{
		{good, 0, "period above 0"},
		{good, math.NaN(), "period above 0"},
		{good, 1e-4, "the period is in years"},
		{identity(1), 1, "has 1 rows"},
		{identity(32), 1, "has 32 rows"},
		{matrix{{0.9, 0.1, 0}, {0, 1}}, 1, "row 1 has 3 entries"},
		{matrix{{90, 10}, {0, 100}}, 1, "0.05 for 5%"},
		{matrix{{0.9, math.NaN()}, {0, 1}}, 1, "row 1, column 2"},
		{matrix{{0.9, 0.05}, {0, 1}}, 1, "row 1 adds up to 0.95"},
		{matrix{{0.9, 0.1}, {0.1, 0.9}}, 1, "put default last"},
		{matrix{{0, 1}, {0, 1}}, 1, "no real logarithm"},
		{matrix{{0.2, 0.7, 0.1}, {0.7, 0.2, 0.1}, {0, 0, 1}}, 1, "no real logarithm"},
		{published(long, 1), 1, "move in a cycle"},
	} {
		if _, err := Fit(c.p, c.years); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.p, err, c.want)
		}
	}
}

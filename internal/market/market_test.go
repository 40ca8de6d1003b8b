package market

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// negativeCurve is below 0 for its first five years.
var negativeCurve = &plan.Curve{Maturities: []float64{1, 5, 20}, Rates: []float64{-0.007, -0.002, 0.012}, Continuous: true}

func oneFactor(model string, initial float64, neutral, real plan.Dynamics) plan.Rates {
	return plan.Rates{Model: model, Factors: []plan.Factor{{Initial: initial, RiskNeutral: neutral, RealWorld: real}}}
}

// atEachStepLength runs a test at yearly and at monthly steps.
func atEachStepLength(t *testing.T, name string, test func(t *testing.T, perYear int)) {
	for _, perYear := range []int{1, 12} {
		t.Run(fmt.Sprintf("%s/%d a year", name, perYear), func(t *testing.T) {
			t.Parallel()
			test(t, perYear)
		})
	}
}

// end is what a test sees of one path at the end of its span.
type end struct {
	factor, deflator float64
	// discounted is each index times the deflator.
	discounted [2]float64
}

// simulate gives the ends of about so many independent paths from time 0.
func simulate(m *plan.Market, perYear, years int, realWorld bool, paths int) (ends []end) {
	span := Span{To: years * perYear, RealWorld: realWorld}
	p := New(m, perYear).Simulate(span, func(int) bool { return true }).NewPaths()
	for block := range paths / vec.Lanes {
		p.Draw(&rng.Block{Seed: 1, Scenario: uint64(block)}, vec.Lanes)
		var lanes [vec.Lanes]end
		for k := range span.To {
			p.Step(k)
			for i := 0; i < len(m.Equities) && (k+1)%perYear == 0; i++ {
				for lane, excess := range p.Excess(i, k) {
					if k < perYear {
						lanes[lane].discounted[i] = 1
					}
					lanes[lane].discounted[i] *= excess
				}
			}
		}
		for lane := range lanes {
			lanes[lane].factor, lanes[lane].deflator = p.Factor(span.To)[lane], p.Deflator(span.To)[lane]
		}
		ends = append(ends, lanes[:]...)
	}
	return ends
}

// expect checks a mean to four standard errors and a stated bias.
func expect(t *testing.T, what string, ends []end, f func(end) float64, want, bias float64) {
	t.Helper()
	var m stats.Moments
	for _, e := range ends {
		m.Merge(stats.Moments{N: 1, Mean: f(e)})
	}
	if !(math.Abs(m.Mean-want) <= 4*m.Error()+bias) {
		t.Errorf("%s is %.8g ± %.2g, want %.8g", what, m.Mean, m.Error(), want)
	}
}

func expectMoments(t *testing.T, what string, ends []end, f func(end) float64, mean, variance float64) {
	t.Helper()
	expect(t, "the mean of "+what, ends, f, mean, 1e-12)
	expect(t, "the variance of "+what, ends, func(e end) float64 { return math.Pow(f(e)-mean, 2) }, variance, 1e-20)
}

func factor(e end) float64   { return e.factor }
func deflator(e end) float64 { return e.deflator }
func interest(e end) float64 { return -math.Log(e.deflator) }

func integral(f func(float64) float64, to float64) float64 { return quad.Fixed(f, 0, to, 200, nil, 0) }

// Expected values are the integrals that define an Ornstein-Uhlenbeck process's
// moments, by quadrature, and the curve itself.
func TestHullWhite(t *testing.T) {
	real := plan.Dynamics{Speed: 0.7, Level: 0.004, Drift: -0.002, Volatility: 0.02}
	for _, speed := range []float64{0, 0.05, 1.5} {
		neutral := plan.Dynamics{Speed: speed, Volatility: 0.012}
		m := &plan.Market{Curve: negativeCurve, Rates: oneFactor(plan.HullWhite, 0, neutral, real)}
		// What a shock s years before the end adds to the factor, and to its integral.
		moments := func(d plan.Dynamics, years float64) (x, sum [2]float64) {
			left := func(s float64) float64 { return math.Exp(-d.Speed * s) }
			earned := func(s float64) float64 { return integral(left, s) }
			for _, c := range []struct {
				moments *[2]float64
				weight  func(float64) float64
			}{{&x, left}, {&sum, earned}} {
				c.moments[0] = (d.Speed*d.Level + d.Drift) * integral(c.weight, years)
				c.moments[1] = integral(func(s float64) float64 { return math.Pow(d.Volatility*c.weight(s), 2) }, years)
			}
			return x, sum
		}
		atEachStepLength(t, fmt.Sprint("speed ", speed), func(t *testing.T, perYear int) {
			ends := simulate(m, perYear, 5, false, 200_000)
			x, sum := moments(neutral, 5)
			expectMoments(t, "the factor", ends, factor, 0, x[1])
			expectMoments(t, "the interest", ends, interest, -0.002*5+sum[1]/2, sum[1])
			expect(t, "the deflator", ends, deflator, math.Exp(0.002*5), 0)

			ends = simulate(m, perYear, 1, true, 200_000)
			_, shift := moments(neutral, 1)
			x, sum = moments(real, 1)
			expectMoments(t, "the real-world factor", ends, factor, x[0], x[1])
			expectMoments(t, "the real-world interest", ends, interest, -0.007+shift[1]/2+sum[0], sum[1])
		})
	}
}

// Expected values are the cumulants of a Brownian motion plus compound Poisson jumps.
func TestEquities(t *testing.T) {
	jumps := &plan.Jumps{Intensity: 0.8, Mean: -0.15, Volatility: 0.1}
	m := &plan.Market{Curve: negativeCurve,
		Rates: oneFactor(plan.HullWhite, 0, plan.Dynamics{Volatility: 0.01}, plan.Dynamics{Volatility: 0.01}),
		Equities: []plan.Index{
			{Name: "plain", Volatility: 0.2, RealWorld: plan.IndexDrift{Return: 0.04, Volatility: 0.25}},
			{Name: "jumpy", Volatility: 0.15, Jumps: jumps, RealWorld: plan.IndexDrift{Return: 0.06, Total: true, Volatility: 0.15}}},
		Correlations: []plan.Correlation{{A: 0, B: 1, Value: -0.4}, {A: 0, B: 2, Value: 0.2}, {A: 1, B: 2, Value: 0.7}}}
	jumpyMean := -0.15*0.15/2 - 0.8*math.Expm1(-0.15+0.1*0.1/2) + 0.8*-0.15
	jumpyVariance := 0.15*0.15 + 0.8*(0.15*0.15+0.1*0.1)
	plain := func(e end) float64 { return math.Log(e.discounted[0]) }
	jumpy := func(e end) float64 { return math.Log(e.discounted[1]) }

	atEachStepLength(t, "risk-neutral", func(t *testing.T, perYear int) {
		ends := simulate(m, perYear, 3, false, 300_000)
		expectMoments(t, "the plain log", ends, plain, -3*0.02, 3*0.04)
		expectMoments(t, "the jumpy log", ends, jumpy, 3*jumpyMean, 3*jumpyVariance)
		expect(t, "the discounted jumpy index", ends, func(e end) float64 { return e.discounted[1] }, 1, 0)
		expect(t, "the indices' covariance", ends, func(e end) float64 { return (plain(e) + 0.06) * jumpy(e) }, 3*0.7*0.2*0.15, 0)
		expect(t, "the plain one's with rates", ends, func(e end) float64 { return e.factor * plain(e) }, 3*-0.4*0.2*0.01, 0)
		expect(t, "the jumpy one's with rates", ends, func(e end) float64 { return e.factor * jumpy(e) }, 3*0.2*0.15*0.01, 0)
	})
	atEachStepLength(t, "real-world", func(t *testing.T, perYear int) {
		ends := simulate(m, perYear, 1, true, 300_000)
		expectMoments(t, "the plain log over cash", ends, plain, 0.04-0.25*0.25/2, 0.25*0.25)
		expectMoments(t, "the jumpy log", ends, func(e end) float64 { return jumpy(e) + interest(e) }, 0.06+jumpyMean, jumpyVariance)
	})
}

func TestPerfectCorrelationAndAddedIndices(t *testing.T) {
	index := func(name string) plan.Index { return plan.Index{Name: name, Volatility: 0.2} }
	m := &plan.Market{Curve: negativeCurve, Rates: plan.Rates{Model: plan.Deterministic}, Equities: []plan.Index{index("b")}}
	alone := simulate(m, 4, 2, false, vec.Lanes)
	m.Equities = []plan.Index{index("a"), index("b")}
	beside := simulate(m, 4, 2, false, vec.Lanes)
	m.Correlations = []plan.Correlation{{A: 0, B: 1, Value: 1}}
	for i, e := range simulate(m, 4, 2, false, vec.Lanes) {
		if e.discounted[0] != e.discounted[1] {
			t.Fatalf("path %d: perfectly correlated indices end at %v", i, e.discounted)
		}
		if alone[i].discounted[0] != beside[i].discounted[1] {
			t.Fatalf("path %d: another index moved this one from %v to %v", i, alone[i].discounted[0], beside[i].discounted[1])
		}
		if want := math.Exp(0.007 + 0.003/4); math.Abs(e.deflator-want) > 1e-15 {
			t.Fatalf("path %d: the deflator is %v, want the curve's %v", i, e.deflator, want)
		}
	}
}

package market

import (
	"fmt"
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/exact"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// cirCases run from far inside Feller's condition to far outside it.
var cirCases = []exact.CIR{
	{Rate: 0.00324, Speed: 0.224, Level: 0.0485, Volatility: 0.05},
	{Rate: 0.02, Speed: 0.224, Level: 0.025, Volatility: 0.07},
	{Rate: 0.06, Speed: 1.5, Level: 0.03, Volatility: 0.15},
	{Rate: 0.02, Speed: 0.1, Level: 0.03, Volatility: 0.1},
	{Rate: 0.01, Speed: 0.05, Level: 0.02, Volatility: 0.09},
	{Rate: 0.1, Speed: 0.1, Level: 0.1, Volatility: 0.5},
}

func cirMarket(c exact.CIR) *plan.Market {
	d := plan.Dynamics{Speed: c.Speed, Level: c.Level, Volatility: c.Volatility}
	real := plan.Dynamics{Speed: 1.3 * c.Speed, Level: 0.8 * c.Level, Drift: 0.001, Volatility: 1.2 * c.Volatility}
	return &plan.Market{Rates: oneFactor(plan.CIR, c.Rate, d, real)}
}

// Expected values are those of Cox, Ingersoll and Ross (1985), equation 19.
func textbookMoments(rate float64, d plan.Dynamics, t float64) (mean, variance float64) {
	level, e, s2 := d.Level+d.Drift/d.Speed, math.Exp(-d.Speed*t), d.Volatility*d.Volatility
	return rate*e + level*(1-e), rate*s2/d.Speed*(e-e*e) + level*s2/(2*d.Speed)*(1-e)*(1-e)
}

// The bias allowed for options is 2e-4 of their notional.
func TestCIRAgainstClosedForms(t *testing.T) {
	for _, c := range cirCases {
		m := cirMarket(c)
		atEachStepLength(t, fmt.Sprint(c), func(t *testing.T, perYear int) {
			ends := simulate(m, perYear, 4, false, 150_000)
			mean, variance := textbookMoments(c.Rate, m.Rates.Factors[0].RiskNeutral, 4)
			expectMoments(t, "the rate", ends, factor, mean, variance)
			expect(t, "the deflator", ends, deflator, c.Bond(4), 0)
			bond := func(e end) float64 {
				later := c
				later.Rate = e.factor
				return later.Bond(8)
			}
			expect(t, "a deflated bond", ends, func(e end) float64 { return e.deflator * bond(e) }, c.Bond(12), 0)
			for _, moneyness := range []float64{0.95, 1, 1.03} {
				strike := moneyness * c.Bond(12) / c.Bond(4)
				put := func(e end) float64 { return e.deflator * max(strike-bond(e), 0) }
				expect(t, fmt.Sprint("a put at ", moneyness), ends, put, c.BondPut(4, 12, strike), 2e-4*c.Bond(12))
			}

			ends = simulate(m, perYear, 1, true, 100_000)
			real := m.Rates.Factors[0].RealWorld
			mean, variance = textbookMoments(c.Rate, real, 1)
			expectMoments(t, "the real-world rate", ends, factor, mean, variance)
			expect(t, "the real-world interest", ends, interest, integral(func(s float64) float64 {
				mean, _ := textbookMoments(c.Rate, real, s)
				return mean
			}, 1), 0)
		})
	}
}

// The expected value is the variance of the integral of the process: that of the
// rate at each time, weighted by what a change then adds to the interest.
func TestCIRInterestWhileTheRateClimbs(t *testing.T) {
	m := cirMarket(exact.CIR{Rate: 0.001, Speed: 0.2, Level: 0.05, Volatility: 0.07})
	d := m.Rates.Factors[0].RiskNeutral
	mean := func(s float64) float64 { mean, _ := textbookMoments(0.001, d, s); return mean }
	for _, years := range []float64{1, 3} {
		want := integral(func(s float64) float64 { return mean(s) * math.Pow(0.07*math.Expm1(-0.2*(years-s))/0.2, 2) }, years)
		centre := integral(mean, years)
		expect(t, "the variance of the interest", simulate(m, 1, int(years), false, 200_000),
			func(e end) float64 { return math.Pow(interest(e)-centre, 2) }, want, 0.02*want)
	}
}

func TestMoreSubStepsKeepThePaths(t *testing.T) {
	c := exact.CIR{Rate: 0.04, Speed: 0.2499, Level: 0.04, Volatility: 0.05}
	before := simulate(cirMarket(c), 1, 5, false, 256)
	c.Speed = 0.2501
	for i, after := range simulate(cirMarket(c), 1, 5, false, 256) {
		// Another path would be about 0.02 away.
		if math.Abs(after.factor-before[i].factor) > 0.01 {
			t.Fatalf("path %d ends at %v with one part a step, and at %v with two", i, before[i].factor, after.factor)
		}
	}
}

func TestCIRBondPrices(t *testing.T) {
	for _, c := range cirCases {
		m := New(cirMarket(c), 1)
		for _, term := range []float64{0, 1.0 / 12, 1, 10, 150} {
			if got, want := m.Discount(term), c.Bond(term); !(math.Abs(got/want-1) < 1e-11) {
				t.Errorf("%v: the %v-year bond is %v, want %v", c, term, got, want)
			}
		}
	}
}

// With no volatility the rate solves an ordinary differential equation.
func TestCIRWithoutVolatility(t *testing.T) {
	m := cirMarket(exact.CIR{Rate: 0.01, Speed: 0.2, Level: 0.04})
	want := math.Exp(-0.04*5 + 0.03*(1-math.Exp(-1))/0.2)
	for _, got := range []float64{New(m, 1).Discount(5), simulate(m, 1, 5, false, 256)[0].deflator} {
		if !(math.Abs(got-want) < 1e-12) {
			t.Errorf("the five-year discount factor is %v, want %v", got, want)
		}
	}
}

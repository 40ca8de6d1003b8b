package estimate

import (
	"fmt"
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/exact"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// Expected values are closed forms: Black's formula on the forward under Gaussian
// rates, the non-central chi-square under CIR, and Merton's series. The bias
// allowed under CIR is 1e-4 of the notional.
func TestOptionPrices(t *testing.T) {
	const flat = "market.curve={flat: 0.03, compounding: continuous}"
	merton := "market.equities.stocks={model: merton, volatility: 0.15, jumps: {intensity: 0.4, mean: -0.2, volatility: 0.15}}"
	mertonPrices := map[string]float64{"k70": 104.299956, "k100": 112.05285, "k140": 128.117447}
	for i, c := range []struct {
		example string
		sets    []string
		want    map[string]float64
		bias    float64
	}{
		{"bond-options", nil, map[string]float64{"put": 113.249862, "deflator": 912.39847}, 0},
		{"bond-options", []string{"market.curve=null", "market.rates={model: cir, initial: 0.02, speed: 0.224, level: 0.025, volatility: 0.07}"},
			map[string]float64{"put": 102.349898, "deflator": 798.033825}, 0.01},
		{"bond-options", []string{"market.curve=null", "market.rates={model: cir, initial: 0.1, speed: 0.1, level: 0.1, volatility: 0.5}", "run.base_paths=100000"},
			map[string]float64{"put": 102.143964, "deflator": 640.149507}, 0.01},
		{"equity-options", []string{flat, merton}, mertonPrices, 0},
		{"equity-options", []string{flat, merton, "run.steps_per_year=12", "run.base_paths=300000"}, mertonPrices, 0},
		{"equity-options", []string{flat, "market.rates={model: hull-white, speed: 0.05, volatility: 0.012}",
			"market.equities.stocks={model: black-scholes, volatility: 0.2}", "market.correlations=[{between: [rates, stocks], value: 0.4}]"},
			map[string]float64{"k70": 104.85707, "k100": 113.436981, "k140": 130.449587}, 0},
	} {
		t.Run(fmt.Sprint(c.example, i), func(t *testing.T) {
			t.Parallel()
			r := answer(t, plan.TaskValue, example(c.example), c.sets...)
			for name, want := range c.want {
				within(t, name, r.Books[name].BestEstimate, r.Books[name].BestEstimateError, want, c.bias)
			}
		})
	}
}

// Expected values come from an independent NumPy implementation with 24 steps a
// year and 8 million outer scenarios. Its own error is taken as 0.2% of the SCR,
// and the bias from inner noise as another 0.3%.
func TestVariableAnnuities(t *testing.T) {
	for _, c := range []struct {
		example                                        string
		assets, discount, bestEstimate, scr, shortfall float64
	}{
		{"va-book", 120e6, 0.992082632, 99578467, 6818230.77, 7804833.97},
		{"va-hull-white", 113e6, 0.979662212, 93179219, 8194327.98, 9267017.41},
	} {
		t.Run(c.example, func(t *testing.T) {
			t.Parallel()
			r := answer(t, plan.TaskRun, example(c.example), "run.method=nested", "run.outer=60000", "run.inner=1000")
			stdErr := (r.SCRHigh - r.SCRLow) / (2 * stats.Z95)
			if !(stdErr < 0.012*c.scr) {
				t.Errorf("the SCR's standard error is %v", stdErr)
			}
			within(t, "assets", r.Assets, 0, c.assets, 0)
			within(t, "the discount factor", r.DiscountFactor, 0, c.discount, 1e-9)
			within(t, "the best estimate", r.BestEstimate, r.BestEstimateError, c.bestEstimate, 0.002*c.scr)
			within(t, "the SCR", r.SCR, stdErr, c.scr, 0.005*c.scr)
			within(t, "the expected shortfall", r.ExpectedShortfall, 1.3*stdErr, c.shortfall, 0.005*c.scr)
		})
	}
}

// Expected values are closed forms. The bias allowed for inner noise is 0.2%.
func TestGuaranteeWithAnExactSCR(t *testing.T) {
	var g gmab
	within(t, "the closed form's SCR", g.scr(), 0, 15099.4661, 1e-3)
	r := answer(t, plan.TaskRun, example("gmab-exact"), "run.method=nested", "run.outer=60000", "run.inner=1000")
	income := g.income(gmabVolatility)
	within(t, "the best estimate", r.BestEstimate, r.BestEstimateError, 100000-income, 0)
	within(t, "the time value", r.Books["gmab"].TimeValue, r.BestEstimateError, g.income(0)-income, 0)
	stdErr := (r.SCRHigh - r.SCRLow) / (2 * stats.Z95)
	within(t, "the SCR", r.SCR, stdErr, g.scr(), 30)
	within(t, "the expected shortfall", r.ExpectedShortfall, 1.3*stdErr, 16997.7974, 30)
	if r.BestEstimateError > stdErr/3 {
		t.Errorf("the error at time 0, %v, is not small beside the SCR's, %v", r.BestEstimateError, stdErr)
	}

	// Those who leave take their account; the last also take the guarantee.
	outgo, timed := 0.0, 0.0
	for year := 1.0; year <= 10; year++ {
		paid := 1e5 * math.Pow(gmabStay, year-1) * (1 - gmabStay) * math.Pow(1-gmabFee, year)
		if year == 10 {
			forward := 100 * math.Pow(1-gmabFee, 10) * math.Exp(10*gmabRate)
			paid += 1000 * math.Pow(gmabStay, 10) * math.Exp(-10*gmabRate) * (forward + exact.Put(forward, 100, 0.4))
		}
		outgo, timed = outgo+paid, timed+year*paid
	}
	within(t, "the duration", r.Duration, r.BestEstimateError*(10-timed/outgo)/outgo, timed/outgo, 0)
}

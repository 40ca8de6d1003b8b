package model

import (
	"math"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

const (
	someQuotes    = "market.curve={rates: {0.5: 1%, 1: 1.2%, 5: 2%, 15: 2.4%, 20: 2.5%, 30: 2.4%}}"
	bySmithWilson = "market.curve.extrapolation={method: smith-wilson, ufr: 3.3%, last_liquid_point: 20}"
	byForward     = "market.curve.extrapolation={method: last-liquid-forward, ufr: 3.3%, first_smoothing_point: 20, weights: {30: 40%, 20: 60%}}"
)

// extrapolating takes sets apart at semicolons. One that starts with a dot is in the section.
func extrapolating(method, more string) []string {
	sets := []string{someQuotes, method}
	for set := range strings.SplitSeq(more, "; ") {
		sets = append(sets, either(set[0] == '.', "market.curve.extrapolation", "")+set)
	}
	return sets
}

func TestExtrapolatedCurvesReachThePlan(t *testing.T) {
	// The VA is added to annual spot rates in the one, and to forward intensities in the other.
	for method, want := range map[string]float64{bySmithWilson: 0.026, byForward: 1.024*1.002 - 1} {
		sets := extrapolating(method, ".credit_adjustment=10bp; .volatility_adjustment=20bp")
		p, err := plan.Decode(encoded(t, nil, sets...))
		if err != nil {
			t.Fatal(err)
		}
		c := p.Market.Curve
		equal(t, "maturities", []float64{c.Maturities[0], c.Maturities[20], c.Maturities[150]}, []float64{0.5, 20, 150})
		if math.Abs(c.Basic[0]-0.009)+math.Abs(c.Basic[20]-0.024)+math.Abs(c.Rates[20]-want) > 1e-12 {
			t.Errorf("%s: got %v, %v and %v", method, c.Basic[0], c.Basic[20], c.Rates[20])
		}
		if err := validator(t)(base, sets...); err != nil {
			t.Error(err)
		}
		c = mustLoad(t, nil, extrapolating(method, "market.curve.compounding=continuous")...).plan.Market.Curve
		if c.Continuous || c.Basic != nil || math.Abs(c.Rates[20]-math.Expm1(0.025)) > 1e-12 {
			t.Errorf("%s, from continuous rates: got %+v", method, c)
		}
	}
}

func TestCheckSaysHowTheCurveWasBuilt(t *testing.T) {
	expectInCheck(t, mustLoad(t, nil, extrapolating(bySmithWilson, ".instruments=swap; .coupons_per_year=2; .credit_adjustment=10bp")...),
		"5 par swaps with 2 coupons a year, less 10bp for credit risk; 1 later quote is not used",
		"last liquid point at year 20", "(found); the forward rate is 1.00bp from the UFR at year 60")
	expectInCheck(t, mustLoad(t, nil, extrapolating(bySmithWilson, ".alpha=0.2; .volatility_adjustment=5bp")...), "0.2 (given)", "5bp, fitted with alpha 0.2")
	expectInCheck(t, mustLoad(t, nil, extrapolating(byForward, ".phase_in_from=20%; valuation_date=2028-12-31")...),
		"first smoothing point at year 20", "0.182 (as phased in for 2028)")
}

func TestExtrapolationFaults(t *testing.T) {
	for method, faults := range map[string]map[string]string{
		bySmithWilson: {
			".method=wilson-smith":                   "extrapolation.method is",
			".ufr=3.3":                               "for 3.3%, write 0.033",
			".ufr=null":                              "ufr is missing",
			".last_liquid_point=18":                  "needs a quote at 18 years, and the curve has none; add one, or use 15 or 20",
			".convergence_point=10":                  "expected a maturity past the last liquid point, 20",
			".convergence_point=21":                  "no alpha up to 1",
			".credit_adjustment=10":                  "write 10bp",
			".volatility_adjustment=0.14":            "write 0.0014",
			".coupons_per_year=2":                    "add instruments: swap",
			".instruments=swap":                      "has a swap of 0.5 years",
			".weights={20: 1}":                       "not a known key",
			"currency=SEK":                           "convergence_point is missing",
			"market.curve.rates.5=x":                 "rates.5",
			"market.curve.extrapolation=5":           "expected a mapping",
			".alpha=0.05; market.curve.rates.20=6%":  "gives a negative discount factor",
			".instruments=swap; .coupons_per_year=3": "coupons_per_year is",
			".instruments=swap; market.curve.compounding=continuous": "a par swap rate cannot be",
			"market.curve={flat: 2%}; " + bySmithWilson:              "needs quotes by maturity",
			"market.curve={file: va.csv}; " + bySmithWilson:          "hold a volatility adjustment already",
		},
		byForward: {
			".weights.30=30%":    "add up to 90%",
			".weights={}":        "add up to 0%",
			".weights=null":      "weights is missing",
			".weights.15=0.1":    "is before the first smoothing point",
			".weights={25: 1}":   "needs a quote at 25 years",
			".weights={20: 100}": "for 100%, write 1",
			".forward_from=20":   "expected a maturity before",
			".alpha=11":          "for 11%, write 0.11",
			".phase_in_from=20%": "needs a valuation_date in 2027 or later",
			".phase_in_from=10%": "expected more than",
			"currency=SEK":       "EIOPA's is 40%",
		},
	} {
		for sets, want := range faults {
			only(t, report(t, files{"va.csv": "maturity,rate,basic\n20,0.02,0.01\n"}, extrapolating(method, sets)...), want)
		}
	}
}

func TestTheRegimeFollowsTheDate(t *testing.T) {
	for sets, want := range map[string]int{
		"name=undated": 2016, "valuation_date=2027-01-29": 2016, "valuation_date=2027-01-30": 2027,
		"capital.regime=2027": 2027, "valuation_date=2028-12-31 capital.regime=2016": 2016,
	} {
		equal(t, sets, mustLoad(t, nil, strings.Fields(sets)...).Rules.Year, want)
	}
}

package estimate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
)

func halfWidth(r *result.Result) float64 { return (r.SCRHigh - r.SCRLow) / 2 }

// Expected values are those of TestVariableAnnuities, with the same 0.2% of error.
func TestProxyMethodsOnVariableAnnuities(t *testing.T) {
	for name, want := range map[string][2]float64{"va-book": {6818230.77, 7804833.97}, "va-hull-white": {8194327.98, 9267017.41}} {
		for _, method := range []string{plan.MethodLSMC, plan.MethodAdaptive} {
			t.Run(name+"/"+method, func(t *testing.T) {
				t.Parallel()
				r := answer(t, plan.TaskRun, example(name), "run.method="+method)
				within(t, "the SCR", r.SCR, halfWidth(r)/stats.Z95, want[0], 0.002*want[0])
				within(t, "the expected shortfall", r.ExpectedShortfall, halfWidth(r), want[1], 0.002*want[0])
				if !r.Proxy.Passed || r.Warnings != nil || halfWidth(r) > 0.01*r.SCR || r.InnerPaths > 10e6 {
					t.Errorf("±%v on %d paths, with %q and %+v", halfWidth(r), r.InnerPaths, r.Warnings, r.Proxy.Validation)
				}
				if method == plan.MethodAdaptive && halfWidth(r) > 0.005*r.SCR || method == plan.MethodLSMC && r.Outer < 1e6 {
					t.Errorf("±%v from %d scenarios", halfWidth(r), r.Outer)
				}
			})
		}
	}
}

func TestAPoorProxyFailsLSMCAndOnlyCostsAdaptiveMore(t *testing.T) {
	t.Parallel()
	want, _ := hullWhiteSCR()
	const poor = "run.proxy.max_terms=2"
	r := answer(t, plan.TaskRun, example("gmab-hull-white"), "run.method=lsmc", poor, "run.proxy.points=4096")
	if !r.RestsOnFailedProxy() || len(r.Warnings) != 1 || r.SCRLow > want || r.SCRHigh < want || math.Abs(r.SCR-want) < 0.02*want {
		t.Errorf("lsmc gave %v (%v to %v) for %v, with %q", r.SCR, r.SCRLow, r.SCRHigh, want, r.Warnings)
	}
	good := answer(t, plan.TaskRun, example("gmab-hull-white"), "run.method=adaptive", "run.precision=1%")
	r = answer(t, plan.TaskRun, example("gmab-hull-white"), "run.method=adaptive", "run.precision=1%", poor)
	within(t, "the adaptive SCR", r.SCR, halfWidth(r)/stats.Z95, want, 0)
	if r.Proxy.Passed || !good.Proxy.Passed || r.Warnings != nil || halfWidth(r) > 0.01*r.SCR || r.InnerPaths <= good.InnerPaths {
		t.Errorf("±%v on %d paths, against %d with a good proxy, with %q", halfWidth(r), r.InnerPaths, good.InnerPaths, r.Warnings)
	}
}

func TestTheBudgetIsKeptAndTheIntervalStaysHonest(t *testing.T) {
	t.Parallel()
	want, _ := hullWhiteSCR()
	for _, budget := range []int64{10_000, 100_000, 2_000_000} {
		for _, terms := range []string{"150", "1"} {
			r := answer(t, plan.TaskRun, example("gmab-hull-white"), "run.method=adaptive", "run.precision=0.1%",
				fmt.Sprint("run.max_paths=", budget), "run.proxy.max_terms="+terms)
			within(t, fmt.Sprint("the SCR with ", terms, " terms on ", budget), r.SCR, 0, want, 2*halfWidth(r))
			if r.InnerPaths > budget || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "run.max_paths leaves too few") {
				t.Errorf("%s terms: %d paths of %d, with %q", terms, r.InnerPaths, budget, r.Warnings)
			}
		}
	}
}

// Expected values are closed forms. The tolerances are four times the SCR's own
// standard error, which is about that of each of these.
func TestWhatElseARunReports(t *testing.T) {
	t.Parallel()
	r := answer(t, plan.TaskRun, example("gmab-exact"), "run.method=lsmc", "assets.0.value=10000")
	shock, cash, stdErr := distuv.UnitNormal.Quantile, 30000*math.Exp(gmabRate), halfWidth(r)/stats.Z95
	for _, q := range r.Quantiles {
		within(t, fmt.Sprint("the quantile at ", q.Probability), q.NAV, 3*stdErr, gmab{}.nav(shock(q.Probability))-cash, 0)
	}
	ruin := root(func(z float64) float64 { return gmab{}.nav(z) - cash }, -5, 5)
	within(t, "the probability of ruin", r.RuinProbability, 0.0002, distuv.UnitNormal.CDF(ruin), 0)
	within(t, "the critical return", r.Critical.Equities["stocks"], 0.0002, math.Expm1(0.04+gmabVolatility*shock(0.005)), 0)
	within(t, "the critical ten-year rate", r.Critical.Rates[1].YearOne, 0, math.Expm1(gmabRate), 1e-12)

	scr, assets := hullWhiteSCR()
	r = answer(t, plan.TaskRun, example("gmab-hull-white"), "run.method=lsmc")
	// The bond's value varies by 1,300 over 3,000 scenarios near the quantile.
	within(t, "the own assets' contribution", r.AssetsContribution, 25, assets, 0)
	within(t, "the book's", *r.Books["gmab"].SCRContribution, 25, scr-assets, 0)
}

// company has fifteen indices, each in a fund and a book of its own. Two more
// funds are a copy of the first, and one that never moves.
func company() string {
	var equities, funds, books strings.Builder
	for i := range 17 {
		index := i % 15
		if i == 16 {
			index = 16
			fmt.Fprintf(&equities, "    e16: {model: black-scholes, volatility: 0}\n")
		} else if i < 15 {
			fmt.Fprintf(&equities, "    e%d: {model: black-scholes, volatility: %v, real_world: {risk_premium: 0.03}}\n", i, 0.1+0.01*float64(i))
		}
		fmt.Fprintf(&funds, "  f%d: {rebalance: %s, holdings: [{kind: equity, index: e%d, weight: 1}]}\n", i, []string{"yearly", "never"}[i%2], index)
		fmt.Fprintf(&books, "  b%d: {product: unit-linked, policies: [{age: 50, term: 3, mortality: 0, fund: f%d, account: 100, maturity_guarantee: 105}]}\n", i, i)
	}
	return fmt.Sprintf("version: 1\nmarket:\n  curve: {flat: 0.02}\n  equities:\n%sfunds:\n%sbooks:\n%s", &equities, &funds, &books)
}

// The expected value is a nested run's, which has no proxy.
func TestManyCollinearAndConstantDrivers(t *testing.T) {
	t.Parallel()
	path := written(t, company())
	want := answer(t, plan.TaskRun, path, "run.outer=100000", "run.inner=200")
	for _, method := range []string{plan.MethodLSMC, plan.MethodAdaptive} {
		r := answer(t, plan.TaskRun, path, "run.method="+method, "run.precision=1%", "run.proxy.points=16384")
		within(t, method+": the SCR", r.SCR, math.Hypot(halfWidth(r), halfWidth(want))/stats.Z95, want.SCR, 0)
		sum := r.AssetsContribution
		for _, book := range r.Books {
			sum += *book.SCRContribution
		}
		within(t, method+": the contributions' sum", sum, 0, r.SCR, 1e-9)
		if !r.Proxy.Passed || len(r.Proxy.Drivers) < 17 {
			t.Errorf("%s: %d drivers, and %+v", method, len(r.Proxy.Drivers), r.Proxy.Validation)
		}
	}
}

func TestExportsAgreeWithTheAnswerInEveryMethod(t *testing.T) {
	t.Parallel()
	for _, sets := range [][]string{{"run.method=lsmc", "run.proxy.points=1024"}, {"run.method=adaptive"}, {"run.method=adaptive", "run.proxy.max_terms=1"}} {
		r := open(t, plan.TaskRun, example("gmab-hull-white"), append(sets, "run.precision=3%", "run.base_paths=20000")...)
		got, results := finish(t, r)
		navs := column(t, r, results, "nav")
		if digest(navs) != got.Digest || len(navs) != got.Outer {
			t.Errorf("%s: the export has other NAVs than the answer", sets)
		}
		slices.Sort(navs)
		within(t, fmt.Sprint(sets, ": the quantile"), got.NAVQuantile, 0, navs[stats.Rank(0.995, len(navs))-1], 0)
	}
}

// These have no noise, no spread or no liabilities, and must still end.
func TestDegenerateCompanies(t *testing.T) {
	t.Parallel()
	for name, sets := range map[string][]string{
		"no guarantee":     {"books.b.policies.0.maturity_guarantee=0", "books.b.policies.0.fee=1%"},
		"a one-year term":  {"books.b.policies.0.term=1"},
		"cash alone":       {"books=null", "assets=[{fund: cash, value: 7}]"},
		"no volatility":    {"market.equities.stocks.volatility=0", "books.b.policies.0.maturity_guarantee=2"},
		"a kink":           {"market.equities.stocks.volatility=0", "market.equities.stocks.real_world={volatility: 0.2}"},
		"out of the money": {"books.b.policies.0.maturity_guarantee=0.001", "assets=[{fund: equity, value: 1}]"},
	} {
		sets = append(sets, "run={outer: 20000, inner: 200, precision: 2%, max_paths: 5000000}")
		want := answer(t, plan.TaskRun, written(t, overflowing), sets...)
		for _, method := range []string{plan.MethodLSMC, plan.MethodAdaptive} {
			r := answer(t, plan.TaskRun, written(t, overflowing), append(sets, "run.method="+method, "run.proxy.points=4096")...)
			within(t, name+" by "+method, r.SCR, math.Hypot(halfWidth(r), halfWidth(want))/stats.Z95, want.SCR, 1e-9)
			if r.Warnings != nil {
				t.Errorf("%s by %s: %q", name, method, r.Warnings)
			}
		}
	}
}

// The NAV hardly varies, so inner noise is most of its variance. The expected
// value is an adaptive run's, which has no such bias.
func TestNestedIntervalsHoldWhenNoiseIsMostOfTheVariance(t *testing.T) {
	t.Parallel()
	const calm = "market.equities.stocks.real_world={risk_premium: 0.04, volatility: 0.01}"
	want := answer(t, plan.TaskRun, example("gmab-exact"), calm, "run.method=adaptive", "run.precision=2%").SCR
	for _, sets := range [][]string{{"run.outer=2000", "run.inner=60"}, {"run.outer=20000", "run.inner=60"}, {"run.outer=10000", "run.inner=1000"},
		{"run.outer=2000", "run.inner=4"}} {
		held := 0
		for _, r := range bySeed(t, 20, "gmab-exact", append(sets, calm)) {
			if r.SCRLow <= want && want <= r.SCRHigh {
				held++
			}
		}
		if t.Log(sets, held); held < 17 {
			t.Errorf("%s: %d of 20 intervals hold the SCR", sets, held)
		}
	}
}

// The bias is measured against the reference SCR of TestVariableAnnuities.
func TestNestedRunsEstimateTheirBiasAndSayWhatCuresIt(t *testing.T) {
	t.Parallel()
	r := answer(t, plan.TaskRun, example("va-book"), "run.outer=200000", "run.inner=40")
	stdErr := math.Hypot(r.SCRErrors.Sampling, r.SCRErrors.TimeZero) / stats.Z95
	within(t, "the bias", r.SCRErrors.Bias, stdErr, r.SCR-6818230.77, 0.1*r.SCRErrors.Bias)
	var share float64
	var inner int
	if len(r.Warnings) != 1 {
		t.Fatalf("the warnings are %q", r.Warnings)
	}
	if _, err := fmt.Sscanf(r.Warnings[0], "noise in the inner paths makes the SCR too high by about %g%%, which its interval allows for; set run.inner to %d", &share, &inner); err != nil {
		t.Fatal(r.Warnings[0], err)
	}
	if r = answer(t, plan.TaskRun, example("va-book"), "run.outer=20000", fmt.Sprint("run.inner=", inner)); r.Warnings != nil {
		t.Errorf("with the %d paths advised: %q", inner, r.Warnings)
	}
}

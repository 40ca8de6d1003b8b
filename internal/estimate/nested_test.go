package estimate

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// If this fails after a deliberate change, raise Numerics and record the new answer.
func TestBitsMoveOnlyWithTheNumericsVersion(t *testing.T) {
	for _, p := range knownPlans() {
		if err := p.Err(); err != nil {
			t.Fatal(err)
		}
		finish(t, newRun(p))
	}
	recorded := map[uint32]string{8: "ef3a0ff0aceb0de8598f0f1f5961d7a6"}
	if got := (Engine{}).KnownAnswer(); got != recorded[Numerics] {
		t.Errorf("the known answer of numerics %d is %s, want %s", Numerics, got, recorded[Numerics])
	}
}

func column(t *testing.T, r *run, results job.Results, name string) (values []float64) {
	t.Helper()
	err := r.Samples(results, func(columns []string, rows []float64) error {
		for row := range slices.Chunk(rows, len(columns)) {
			values = append(values, row[slices.Index(columns, name)])
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return values
}

// Expected values follow from the definitions, applied to the exported samples.
func TestTheAnswerFollowsFromTheSamples(t *testing.T) {
	r := open(t, plan.TaskRun, example("va-book"), "run.inner=20", "run.by_risk=false")
	got, results := finish(t, r)
	navs := column(t, r, results, "nav")
	bytes, err := binary.Append(nil, binary.LittleEndian, navs)
	if digest := sha256.Sum256(bytes); err != nil || len(navs) != 4000 || got.Digest != hex.EncodeToString(digest[:]) {
		t.Errorf("the digest of %d samples is %x, but the answer has %s", len(navs), digest, got.Digest)
	}
	slices.Sort(navs)
	tail := 0.0
	for _, nav := range navs[:20] {
		tail += nav / 20
	}
	within(t, "the quantile", got.NAVQuantile, 0, navs[19], 0)
	within(t, "the SCR", got.SCR, 0, got.NAV-got.DiscountFactor*navs[19], 1e-6)
	within(t, "the expected shortfall", got.ExpectedShortfall, 0, got.NAV-got.DiscountFactor*tail, 1e-6)
	if want := 4000*20 + got.BasePaths; got.InnerPaths != want {
		t.Errorf("%d inner paths, want %d", got.InnerPaths, want)
	}
}

func TestSamplesDoNotDependOnTheShards(t *testing.T) {
	r := open(t, plan.TaskRun, example("va-hull-white"), "run.outer=150", "run.inner=300", "run.steps_per_year=2")
	var want []float64
	for _, perShard := range []int{150, 64, 7} {
		w := &nestedWork{sampled{split{150, perShard}}}
		var got []float64
		for shard := range w.shards() {
			values, err := w.compute(r, shard, func() error { return nil })
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, values...)
		}
		if want == nil {
			want = got
		}
		if !slices.Equal(got, want) {
			t.Errorf("shards of %d scenarios give other samples", perShard)
		}
	}
}

// With the real world's drift that of the risk-neutral one and deterministic
// rates, the discounted NAV is a martingale, at any step length.
func TestNoValueLeaksAtYearOne(t *testing.T) {
	for _, perYear := range []string{"1", "2", "4", "12"} {
		r := open(t, plan.TaskRun, example("va-hull-white"), "market.rates=null", "market.correlations=null",
			"market.equities.europe.real_world=null", "market.equities.world.real_world=null", "funds.growth.rebalance=never",
			"books.va.defaults.surrender_guarantee=100000", "books.va.defaults.expense=5000",
			"run.outer=128000", "run.inner=10", "run.base_paths=100000", "run.steps_per_year="+perYear)
		got, results := finish(t, r)
		// Groups share inner paths, so only their means are independent.
		var groups stats.Moments
		for group := range slices.Chunk(column(t, r, results, "nav"), groupSize) {
			var m stats.Moments
			m.Add(group)
			groups.Add([]float64{m.Mean * got.DiscountFactor})
		}
		within(t, perYear+" a year: the mean discounted NAV", groups.Mean, math.Hypot(groups.Error(), got.BestEstimateError), got.NAV, 0)
	}
}

// The closed form gives each scenario's true NAV, since the own assets reveal its index.
func TestInnerErrorIsTheStandardError(t *testing.T) {
	r := open(t, plan.TaskRun, example("gmab-exact"), "assets=[{fund: equity, value: 1}]", "run.outer=64000", "run.inner=400")
	_, results := finish(t, r)
	index, book, stdErr := column(t, r, results, "own_assets"), column(t, r, results, "books.gmab"), column(t, r, results, "inner_error")
	var gaps, squares stats.Moments
	for i := 0; i < len(index); i += groupSize {
		want := gmab{}.nav((math.Log(index[i])-0.04)/gmabVolatility) - 40000*math.Exp(gmabRate)
		z := (book[i] - want) / stdErr[i]
		gaps.Add([]float64{book[i] - want})
		squares.Add([]float64{z * z})
	}
	within(t, "the mean error", gaps.Mean, gaps.Error(), 0, 0)
	within(t, "the mean square error, in standard errors,", squares.Mean, squares.Error(), 1, 0)
}

const overflowing = `
version: 1
market:
  curve: {flat: 0.02}
  equities:
    stocks: {model: black-scholes, volatility: 0.2}
funds:
  equity: {holdings: [{kind: equity, index: stocks, weight: 1}]}
books:
  b: {product: unit-linked, policies: [{age: 40, term: 5, mortality: 0, fund: equity, account: 1, maturity_guarantee: 1}]}
run: {outer: 100, inner: 10, base_paths: 10}
`

// The plans are made invalid after they are checked, since a valid one seldom overflows.
func TestAnOverflowFailsTheRunAndNamesItsScenario(t *testing.T) {
	for want, spoil := range map[string]func(*plan.Plan){
		`^in outer scenario \d+, the fund "equity" is \+Inf; `: func(p *plan.Plan) { p.Market.Equities[0].RealWorld.Return = 709.7 },
		`^in outer scenario \d+, on inner path \d+, the fund "equity" is \+Inf; `: func(p *plan.Plan) {
			p.Market.Equities[0].RealWorld = plan.IndexDrift{Return: 709.6}
		},
		`^in scenario 1 of the valuation at time 0, the fund "equity" is NaN; `: func(p *plan.Plan) { p.Market.Equities[0].Volatility = math.NaN() },
		`^on the central scenario the deflator is \+Inf; `: func(p *plan.Plan) {
			p.Market.Curve = &plan.Curve{Maturities: []float64{1}, Rates: []float64{-200}, Continuous: true}
		},
	} {
		r := open(t, plan.TaskRun, written(t, overflowing))
		spoil(r.plan)
		if _, _, err := job.Serial(t.Context(), r); err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Worked by hand: 1% of 100 for five years, on an account that the fee wears down.
func TestWhatIsKnownIsNotSimulated(t *testing.T) {
	r := answer(t, plan.TaskRun, written(t, overflowing), "books.b.policies.0={age: 40, term: 5, mortality: 0, fund: equity, account: 100, fee: 1%}")
	within(t, "the best estimate", r.BestEstimate, 0, 100*math.Pow(0.99, 5), 1e-12)
	if r.InnerPaths != 0 || r.BestEstimateError != 0 || r.SCR <= 0 {
		t.Errorf("%d paths, an error of %v and an SCR of %v", r.InnerPaths, r.BestEstimateError, r.SCR)
	}
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "outer scenarios are too few") {
		t.Errorf("the warnings are %q", r.Warnings)
	}

	r = answer(t, plan.TaskRun, written(t, overflowing), "books=null", "assets=[{fund: cash, value: 7}]", "run.outer=1")
	within(t, "the SCR of cash", r.SCR, 0, 0, 1e-12)
}

func TestARunSaysWhichSpreadsItLeavesOut(t *testing.T) {
	for set, want := range map[string]bool{"run.seed=1": true, "funds.backing.holdings.0.rating=null": false, "market.credit=certainty-equivalent": false} {
		r := answer(t, plan.TaskRun, example("corporate-bond-fund"), "run={method: nested, outer: 2, inner: 2}", set)
		if strings.Contains(strings.Join(r.Warnings, " "), `spread risk of the rated bonds in the fund "backing"`) != want {
			t.Errorf("with %s, the warnings are %q", set, r.Warnings)
		}
	}
}

// Worked by hand: everyone stays for the guarantee, and nobody takes the other.
func TestNobodyLapsesFromAnEmptyAccount(t *testing.T) {
	r := answer(t, plan.TaskValue, written(t, overflowing), "books.b.policies.0={age: 40, term: 10, mortality: 0, fund: equity, "+
		"account: 0, lapse: [0.1, 0.2], maturity_guarantee: 100, surrender_guarantee: 500}")
	within(t, "the best estimate", r.BestEstimate, 0, 100/math.Pow(1.02, 10), 1e-12)
}

func TestComputingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := job.Serial(ctx, open(t, plan.TaskRun, example("va-book"))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

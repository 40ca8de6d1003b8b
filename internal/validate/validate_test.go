package validate

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

const lifeCompany = "../../examples/life-company"

func load(t *testing.T, path string, sets ...string) *plan.Plan {
	t.Helper()
	m, err := model.Load(path, sets)
	if err != nil {
		t.Fatal(err)
	}
	return m.Plan(plan.TaskRun)
}

func newValidation(p *plan.Plan, paths, years int) *validation {
	return &validation{Options: Options{Paths: paths, Years: years, Threads: 2, Level: DefaultLevel}, claimed: p, simulated: p}
}

func report(t *testing.T, v *validation) *Report {
	t.Helper()
	r, err := v.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func failing(r *Report) (names []string) {
	for _, f := range r.Families {
		if f.Failed > 0 {
			names = append(names, f.Name)
		}
	}
	return names
}

func mustPass(t *testing.T, r *Report) {
	t.Helper()
	for _, test := range r.Tests {
		if test.Verdict != Pass {
			t.Errorf("%+v", test)
		}
	}
}

// The targets are closed forms, so this tests the generator and the targets against each other.
func TestHardModelsPassInEveryFamily(t *testing.T) {
	for _, name := range []string{"heston", "cir", "g2", "copula", "volatile"} {
		for _, steps := range []string{"1", "4"} {
			t.Run(name+" "+steps, func(t *testing.T) {
				r := report(t, newValidation(load(t, "testdata/"+name+".yaml", "run.steps_per_year="+steps, "books.accounts.policies.0.term=5"), 20_000, 5))
				if mustPass(t, r); len(r.Families) != len(families)-1 || !r.Passed {
					t.Errorf("the families are %+v", r.Families)
				}
			})
		}
	}
}

func TestEachFamilyFailsUnderItsOwnFault(t *testing.T) {
	const g2, copula = "testdata/g2.yaml", "testdata/copula.yaml"
	grow := func(fund int) func(*paths) {
		return func(p *paths) {
			for k := 0; k <= p.To && (fund < len(p.v.claimed.Funds) || p.To == p.v.Years); k++ {
				vec.Affine(p.Level(fund, k), math.Exp(0.005*p.Time(k)), p.Level(fund, k), 0)
			}
		}
	}
	for _, c := range []struct {
		name, model, set string
		spoil            func(*paths)
		want             []string
		// only is set if no other family may fail.
		only bool
	}{
		{name: "a short rate 1bp too high", model: g2, set: "market.curve.rates.1=-0.49%", want: []string{Deflator}},
		{name: "a long rate 5bp too high", model: g2, set: "market.curve.rates.30=2.05%", want: []string{Bonds}, only: true},
		{name: "an index that drifts", model: g2, spoil: grow(2), want: []string{Indices}},
		{name: "a fund that drifts", model: g2, spoil: grow(1), want: []string{Funds, Leakage}, only: true},
		{name: "an index too volatile", model: g2, set: "market.equities.stocks.volatility=16%", want: []string{IndexOptions, Moments}},
		{name: "no leverage", model: copula, set: "market.equities.stocks.correlation=0", want: []string{IndexOptions, Correlations}},
		{name: "rates too volatile", model: g2, set: "market.rates.volatility=[2%, 1.3%]", want: []string{Swaptions}},
		{name: "no risk premium", model: g2, set: "market.equities.stocks.real_world.risk_premium=3%", want: []string{Moments}, only: true},
		{name: "a weaker correlation", model: copula, set: "market.correlations.4.value=-0.45", want: []string{Correlations}, only: true},
		{name: "a Gaussian copula", model: copula, set: "market.copula=null", want: []string{Correlations}, only: true},
		{name: "accounts that lose 1%", model: g2, set: "books.accounts.policies.0.account=99", want: []string{Leakage}, only: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			const short = "books.accounts.policies.0.term=5"
			v := newValidation(load(t, c.model, short), 40_000, 2)
			if v.spoil = c.spoil; c.set != "" {
				v.simulated = load(t, c.model, short, c.set)
			}
			r := report(t, v)
			got := failing(r)
			if r.Passed || c.only && len(got) != len(c.want) || slices.ContainsFunc(c.want, func(f string) bool { return !slices.Contains(got, f) }) {
				t.Errorf("%v failed, want %v", got, c.want)
			}
		})
	}
}

// A fund that earns 0.2% a year too much is worth exp(0.002 t), and cash has no noise.
func TestAWrongDriftShowsInTheEstimates(t *testing.T) {
	for _, sets := range [][]string{nil, {"market.rates=null", "market.correlations=null"}} {
		v := newValidation(load(t, lifeCompany, sets...), 8192, 10)
		v.WrongDrift = 0.002
		r := report(t, v)
		for _, family := range []string{Deflator, Bonds, Indices, Funds, Leakage} {
			if !slices.Contains(failing(r), family) {
				t.Errorf("%v: only %v failed", sets, failing(r))
			}
		}
		for _, test := range r.Tests {
			if want := math.Exp(0.002 * test.Time); test.Name == plan.Cash && (math.Abs(test.Estimate-want) > 1e-7 || test.Verdict != Fail) {
				t.Errorf("want %v: %+v", want, test)
			}
		}
	}
}

// With nothing random, every amount that goes in must come out, to rounding.
func TestNothingLeaksFromAnyProductOnACertainPath(t *testing.T) {
	const policy = "age: 50, term: 8, mortality: men, lapse: 5%, fund: general, count: 100, account: 1000, fee: 1%, fund_expense: 0.3%, expense: 5, surrender_charge: 4%"
	p := load(t, lifeCompany, "market.rates=null", "market.correlations=null", "market.equities.stocks={model: black-scholes, volatility: 0}",
		"run.steps_per_year=4", "assets.1.value=-20000000",
		"books.riders={product: unit-linked, policies: [{"+policy+", withdrawal: 200, death_guarantee: 1500, income_guarantee: 90}]}",
		"books.plain={product: unit-linked, policies: [{"+policy+", maturity_guarantee: 1500}]}",
		"books.regular={product: unit-linked, policies: [{"+policy+", premium: 100}]}")
	r := report(t, newValidation(p, 1000, 1))
	mustPass(t, r)
	leakage := slices.DeleteFunc(r.Tests, func(test Test) bool { return test.Family != Leakage })
	// The model's own assets and accounts, in millions, are 260 - 20 + 60 + 3 x 0.1.
	if company := leakage[len(leakage)-1]; len(leakage) != 9 || math.Abs(company.Estimate-300_300_000) > 1 {
		t.Errorf("%+v", leakage)
	}
}

func TestOptionsWithNoClosedFormAreNamed(t *testing.T) {
	r := report(t, newValidation(load(t, "testdata/heston.yaml", "books=null"), 1000, 1))
	notes := strings.Join(r.Notes, "\n")
	if !strings.Contains(notes, `"stocks" at a fixed strike have no closed form`) || strings.Contains(notes, "wild") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	one := newValidation(load(t, lifeCompany), 20_002, 3)
	many := *one
	one.Threads, many.Threads = 1, 7
	if !reflect.DeepEqual(report(t, one), report(t, &many)) {
		t.Error("the reports differ")
	}
}

func TestAnInterruptionEndsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	v, blocks := newValidation(load(t, lifeCompany), 1<<20, 3), 0
	v.Threads, v.spoil = 1, func(*paths) {
		blocks++
		cancel()
	}
	if _, err := v.run(ctx); !errors.Is(err, context.Canceled) || blocks != 1 {
		t.Errorf("%v after %d blocks", err, blocks)
	}
}

// At a level of 1%, more than 3 alarms in 40 seeds has a chance of under 0.1%.
func TestFalseAlarmsKeepToTheLevel(t *testing.T) {
	p, alarms := load(t, "testdata/volatile.yaml"), 0
	for seed := range uint64(40) {
		p.Run.Seed = seed
		if !report(t, newValidation(p, 2000, 30)).Passed {
			alarms++
		}
	}
	if alarms > 3 {
		t.Errorf("%d false alarms", alarms)
	}
}

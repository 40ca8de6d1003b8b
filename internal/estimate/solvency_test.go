package estimate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/standard"
)

// measuredOf gives what the standard formula aggregates, with the market's changes by name.
func measuredOf(t *testing.T, path string, sets ...string) (*standard.Measured, map[string]standard.Change) {
	t.Helper()
	r := open(t, plan.TaskCapital, path, sets...)
	_, results, err := job.Serial(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	h, _ := r.recall(results)
	shocks, byName := standard.MarketShocks(r.plan), map[string]standard.Change{}
	m, _, err := h.measured(shocks)
	if err != nil {
		t.Fatal(err)
	}
	for i, shock := range shocks {
		byName[shock.Name] = m.Market[i]
	}
	return m, byName
}

// edit changes every number of a field, in lists too.
func edit(b *plan.Book, field string, change func(float64) float64) {
	old, c := b.Columns[field], plan.Column{Numbers: make([]float64, b.Policies), Refs: make([]uint32, b.Policies)}
	for i := range b.Policies {
		list, isList := old.Ref(i)
		if !isList {
			c.Numbers[i] = change(old.Number(i))
			continue
		}
		var changed []float64
		for _, x := range b.Schedules[list] {
			changed = append(changed, change(x))
		}
		b.Schedules = append(b.Schedules, changed)
		c.Refs[i] = uint32(len(b.Schedules))
	}
	b.Columns[field] = c
}

func times(factor float64) func(float64) float64 {
	return func(x float64) float64 { return factor * x }
}

// Expected values come from valuing each policy with its inputs changed by hand, on the same
// paths. The second model has enough policies to be valued from prices.
func TestLifeShocksApplyPolicyByPolicy(t *testing.T) {
	many := strings.Replace(insurerBooks, "      - {group: south, count: 2, premium: 10, term: 7}\n",
		strings.Repeat("      - {maturity_guarantee: 140, death_guarantee: 60}\n      - {death_guarantee: 130, term: 2}\n", 130), 1)
	for _, books := range []string{insurerBooks, many} {
		path := insurer(t, books)
		valued := func(change func(*plan.Book)) (values []float64) {
			r := open(t, plan.TaskValue, path)
			for i := range r.plan.Books {
				change(&r.plan.Books[i])
			}
			_, policies := policyValues(t, r)
			for _, policy := range slices.Concat(policies...) {
				values = append(values, policy.BestEstimate)
			}
			return values
		}
		m, _ := measuredOf(t, path, "capital={modules: [life], risk_margin: duration}")
		base := valued(func(*plan.Book) {})
		for shock, change := range map[standard.LifeShock]func(*plan.Book){
			standard.Mortality: func(b *plan.Book) { edit(b, "mortality_scale", times(1.15)) },
			standard.Longevity: func(b *plan.Book) { edit(b, "mortality_scale", times(0.8)) },
			standard.LapseUp:   func(b *plan.Book) { edit(b, "lapse", times(1.5)) },
			standard.LapseDown: func(b *plan.Book) { edit(b, "lapse", times(0.5)) },
			standard.Expense: func(b *plan.Book) {
				edit(b, "expense", times(1.1))
				edit(b, "expense_inflation", func(x float64) float64 { return x + 0.01 })
				if b.Product == plan.UnitLinked {
					// Each half year's share is 10% more.
					edit(b, "fund_expense", func(x float64) float64 { return 1 - math.Pow(1-1.1*(1-math.Sqrt(1-x)), 2) })
				}
			},
		} {
			rises, falls := 0.0, 0.0
			for i, value := range valued(change) {
				rises, falls = rises+max(value-base[i], 0), falls+min(value-base[i], 0)
			}
			within(t, fmt.Sprint("shock ", shock), m.Life[shock].Net, 0, rises, 1e-7*rises)
			if books == insurerBooks && shock != standard.Expense && (rises < 0.1 || falls > -0.1) {
				t.Errorf("shock %d moves the policies by %v and %v, which does not test the choice between them", shock, rises, falls)
			}
		}
	}
}

const flatMarket = `version: 1
market: {curve: {flat: 2%}}
capital: {modules: [life]}
products:
  cover:
    formulas: |
      state alive = count
      today surrender = 0
      cash premiums: premium at start = alive * premium_due
      cash costs: expense at start = alive * step_expense
      cash claims: death at end = alive * dying * 1000
      alive = alive * (1 - dying) * (1 - lapsing)
  pension:
    formulas: |
      state alive = count
      cash payments: survival at start = alive * premium
      cash costs: expense at end = alive * step_expense
      alive = alive * (1 - dying)
books:
  b:
    defaults: {age: 50, mortality: 1%, lapse: 5%, expense_inflation: 1%}
`

// Expected values are the shocks at the valuation date on the same policies two years older,
// whose numbers and amounts are worked out by hand.
func TestAFutureShockIsTodaysOnTheAgedPolicy(t *testing.T) {
	const left = 0.99 * 0.95 * 0.99 * 0.95
	for _, c := range []struct {
		product, fields string
		amount, growth  float64
		count           float64
	}{
		{"term", "premium: 30, sum_assured: %v", 1000, 1, left},
		{"cover", "premium: %v", 30, 1, left},
		{"annuity", "lapse: 0, growth: 3%%, payment: %v", 100, 1.03, 0.99 * 0.99},
		{"annuity", "lapse: 0, timing: advance, payment: %v", 100, 1, 0.99 * 0.99},
		{"pension", "lapse: 0, premium: %v", 100, 1, 0.99 * 0.99},
		{"term", "lapse: 70%%, sum_assured: 1000, premium: %v", 30, 1, 0.99 * 0.3 * 0.99 * 0.3},
		{"savings", "guaranteed_rate: 0.5%%, surrender_penalty: 0.5, account: %v", 1000, 1.005, left},
		{"savings", "guaranteed_rate: 4%%, account: %v", 1000, 1.04, left},
		{"participating", "fund: cash, technical_rate: 0, participation: 0.5, sum_assured: %v", 1000, 1.01, left},
		{"unit-linked", "fund: cash, fee: 1%%, fund_expense: 0.2%%, surrender_charge: 1%%, death_guarantee: 1500, account: %v", 1000, 1.02 * 0.99, left},
		{"unit-linked", "fund: cash, fee: 1%%, surrender_charge: 1%%, death_guarantee: 1500, death_ratchet: true, account: %v", 1000, 1.02 * 0.99, left},
	} {
		measure := func(term int, count, expense, amount float64) *standard.Measured {
			policy := fmt.Sprintf("{term: %d, count: %v, expense: %v, "+c.fields+"}", term, count, expense, amount)
			m, _ := measuredOf(t, written(t, flatMarket+"    product: "+c.product+"\n    policies: ["+policy+"]\n"))
			return m
		}
		young, aged := measure(7, 1, 2, c.amount), measure(5, c.count, 2*1.01*1.01, c.amount*c.growth*c.growth)
		for shock, want := range aged.Life {
			within(t, fmt.Sprint(c.fields, ": shock ", shock), young.Years[2].Life[shock], 0, want.Net, 1e-9)
		}
		within(t, c.fields+": the best estimate", young.Years[2].Books[0].BestEstimate, 0, aged.BestEstimate, 1e-9)
	}
}

// In closed form: the fund's costs are paid at the year's end, on an account that earns the discount rate.
func TestAYearsExpensesIncludeThoseAtItsEnd(t *testing.T) {
	for _, ratchet := range []bool{false, true} {
		m, _ := measuredOf(t, written(t, flatMarket+fmt.Sprintf("    product: unit-linked\n    policies: "+
			"[{term: 3, fund: cash, account: 1000, fund_expense: 0.3%%, expense: 2, death_guarantee: 1, death_ratchet: %v}]\n", ratchet)))
		within(t, "the first year's expenses", m.Years[0].Books[0].Expenses, 0, 2+3, 1e-9)
		within(t, "the second year's", m.Years[1].Books[0].Expenses, 0, 0.99*0.95*(2*1.01+3*1.02), 1e-9)
	}
}

// Expected values are the built-in product's, on the same paths.
func TestWrittenRidersBearTheSameShocks(t *testing.T) {
	small := "run={base_paths: 600, steps_per_year: 1}"
	want, wantMarket := measuredOf(t, example("formula-riders"), small, "books.formulas=null")
	got, gotMarket := measuredOf(t, example("formula-riders"), small, "books.built-in=null")
	for shock := range want.Life {
		within(t, fmt.Sprint("shock ", shock), got.Life[shock].Net, 0, want.Life[shock].Net, 1e-6)
	}
	for name, change := range wantMarket {
		within(t, name, gotMarket[name].Net, 0, change.Net, 1e-6)
		within(t, name+"'s assets", gotMarket[name].Assets, 0, change.Assets, 1e-6)
	}
}

// Expected values come from valuing accounts that are 39% smaller, on the same paths. A
// participating book's first return is lower too, but its guaranteed benefits do not move.
func TestAnEquityShockIsASmallerAccount(t *testing.T) {
	const linked = `
  linked:
    product: unit-linked
    defaults: {age: 62, term: 5, mortality: lives, lapse: 0.05, expense: 1, fund: europe, account: 100, fee: 0.02}
    policies: [{maturity_guarantee: 100}, {death_guarantee: 90, death_ratchet: true, lapse_slope: 1}, {withdrawal: 15}, {premium: 10, next_premium: 1}]
`
	for _, index := range []string{"{model: black-scholes, volatility: 0.25}",
		"{model: heston, variance: 0.04, speed: 1, level: 0.05, volatility_of_variance: 0.4, correlation: -0.5}"} {
		path, set := insurer(t, linked), "market.equities.europe="+index
		_, changes := measuredOf(t, path, set, "capital={modules: [market]}")
		before, after := answer(t, plan.TaskValue, path, set), answer(t, plan.TaskValue, path, set, "books.linked.defaults.account=61")
		within(t, "the best estimate's change", changes["equity_type_1"].Net, 0, after.BestEstimate-before.BestEstimate, 1e-9)
		within(t, "the assets' change", changes["equity_type_1"].Assets, 0, -0.39*900, 1e-9)
	}
	_, changes := measuredOf(t, insurer(t, insurerBooks), "books.linked=null", "capital={modules: [market]}")
	if c := changes["equity_type_1"]; c.Gross != 0 || !(c.Net < -4*c.Error) {
		t.Errorf("a participating book's changes are %+v", c)
	}
}

// Expected values are worked out by hand. The second policy's bonus is worth more than a lapse
// pays, and its guaranteed benefit less.
func TestGrossAndNetChargesEachCountTheirOwnPolicies(t *testing.T) {
	m, _ := measuredOf(t, written(t, flatMarket+`    product: participating
    policies:
      - {term: 1, fund: cash, sum_assured: 1000, technical_rate: 0, participation: 0.5}
      - {term: 1, fund: cash, sum_assured: 500, technical_rate: 0, participation: 2}
`))
	within(t, "the net charge", m.Life[standard.LapseMass].Net, 0, 0.4*(1000-1010/1.02), 1e-10)
	within(t, "the gross charge", m.Life[standard.LapseMass].Gross, 0, 0.4*(1500-1500/1.02), 1e-10)
}

// Expected values are worked out by hand: 40% of the gap between each surrender value and its best estimate.
func TestAMassLapseTakesOnlyThePoliciesThatGain(t *testing.T) {
	m, _ := measuredOf(t, written(t, flatMarket+`    product: savings
    policies:
      - {term: 1, account: 1000, guaranteed_rate: 0}
      - {term: 1, account: 500, guaranteed_rate: 5%}
`))
	within(t, "the mass lapse", m.Life[standard.LapseMass].Net, 0, 0.4*(1000-1000/1.02), 1e-10)
	within(t, "the capital at risk", m.Books[0].CapitalAtRisk, 0, 1000-1000/1.02, 1e-10)
}

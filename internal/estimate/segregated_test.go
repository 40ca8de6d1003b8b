package estimate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// segregatedModel has no risk premiums: no real_world, and no shifts.
const segregatedModel = `
version: 1
market:
  curve: {rates: {1: 1%, 4: 2.5%, 10: 3%}}
  rates: {model: hull-white, speed: 0.1, volatility: 1.2%}
  equities: {stocks: {model: black-scholes, volatility: 15%}}
  issuers:
    state: {model: sovereign, credit: {initial: 2%, speed: 0.5, level: 3%, volatility: 0.15}, recovery: 40%}
funds:
  general:
    positions:
      - {kind: bond, nominal: 600, coupon: 5%, maturity: 4.4, market_value: 610, book_value: 570, issuer: state}
      - {kind: floating, nominal: 200, coupon: 1%, maturity: 3, market_value: 198}
      - {kind: equity, index: stocks, market_value: 150, book_value: 130}
    reinvestment_term: 3
    segregated: {accounting: book, target_return: 3%, lapses: {slope: 4, term: 3}}
books:
  deposits:
    product: savings
    defaults: {fund: general, age: 50, mortality: 1%, guaranteed_rate: 2%, participation: 80%}
    policies: [{term: 6, account: 300}, {term: 3, account: 100, premium: 20, group: new}, {term: 4, account: 50, participation: 0}]
  endowments:
    product: participating
    defaults: {fund: general, age: 50, duration: 5, mortality: 2%, lapse: 10%, expense: 3, technical_rate: 1%, participation: 85%, surrender_rate: 2%}
    policies:
      - {term: 5, sum_assured: 300, premium: 25, premium_indexed: true}
      - {term: 4, sum_assured: 200, premium: 15, bonus_on: paid-up, initial_sum_assured: 180}
      - {term: 2, sum_assured: 100}
run: {steps_per_year: 2}
`

func TestASegregatedFundsPoliciesAddUpToTheirBook(t *testing.T) {
	for _, lapses := range []string{"null", "{slope: 4, term: 3}"} {
		r := open(t, plan.TaskValue, written(t, segregatedModel), "run.base_paths=600", "funds.general.segregated.lapses="+lapses)
		got, books := policyValues(t, r)
		sum := 0.0
		for i, b := range r.plan.Books {
			book := got.Books[b.Name]
			addUp(t, "the policies of "+b.Name, books[i], book.Liability, insurerRounding)
			within(t, "the parts of "+b.Name, vec.Sum(book.Parts.Flows()), 0, book.BestEstimate, insurerRounding)
			sum += book.BestEstimate
		}
		within(t, "the fund's best estimate", got.SegregatedFunds["general"].BestEstimate, 0, sum, insurerRounding)
	}
}

// With no risk premiums, the deflated NAV is a martingale. The life risks here are those in
// which it is all but linear.
func TestNoValueLeaksFromASegregatedFundAtYearOne(t *testing.T) {
	const life = "life_risks={expense: {volatility: 20%}, mortality: {volatility: 5%}}"
	for name, sets := range map[string][]string{
		"nested":         {"run.outer=12800", "run.inner=4"},
		"nested, life":   {"run.outer=3200", "run.inner=2", life},
		"lsmc":           {"run.method=lsmc", "run.proxy={points: 2048, inner: 4, max_terms: 30}", "run.steps_per_year=1"},
		"adaptive, life": {"run.method=adaptive", "run.precision=10%", life},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := open(t, plan.TaskRun, written(t, segregatedModel), append(sets, "run.by_risk=false", "run.base_paths=20000")...)
			got, results := finish(t, r)
			if got.Proxy != nil {
				// The check in the body says how well the proxy's mean is known. An adaptive run
				// moves every NAV by the error at the quantile.
				body, shift := got.Proxy.Validation[3], 0.0
				if got.Method == plan.MethodAdaptive {
					shift = math.Abs(got.Proxy.Validation[1].MeanError)
				}
				within(t, "the mean discounted NAV", got.NAVMean*got.DiscountFactor, body.StandardError, got.NAV, shift)
				return
			}
			navs := column(t, r, results, "nav")
			columns, drivers := driversOf(t, r, results)
			for i := range navs {
				navs[i] /= drivers[i*len(columns)+slices.Index(columns, "cash")]
			}
			// Groups share inner paths, so only their means are independent.
			var groups stats.Moments
			for group := range slices.Chunk(navs, groupSize) {
				groups.Add([]float64{vec.Sum(group) / float64(len(group))})
			}
			within(t, "the mean deflated NAV", groups.Mean, math.Hypot(groups.Error(), got.BestEstimateError), got.NAV, 0)
		})
	}
}

// The deposits have no lapses or expenses, but those of the endowments move their fund. The
// scenario is one of the stresses, so it must give what the changed inputs do.
func TestLifeRisksReachEveryBookOfASegregatedFund(t *testing.T) {
	path, lapses := written(t, segregatedModel), math.Exp(2*0.2)
	columns := []string{"rates", "equities.stocks", "spreads.state.credit", "spreads.state.credit.elapsed", "life.lapse", "life.expense"}
	values, small := []float64{0.01, 0.9, 0.04, 0.03, lapses, 2}, "run={inner: 20, base_paths: 2}"
	got := booksAtYearOne(t, open(t, plan.TaskRun, path, small, fileOf(t, columns, values), "life_risks={lapse: {volatility: 20%}, expense: {volatility: 20%}}"))
	want := booksAtYearOne(t, open(t, plan.TaskRun, path, small, fileOf(t, columns[:4], values[:4]),
		"books.endowments.defaults.expense=6", fmt.Sprint("books.endowments.defaults.lapse=", 1-math.Pow(0.9, lapses))))
	for i, book := range []string{"deposits", "endowments"} {
		within(t, book, got[i], 0, want[i], insurerRounding)
	}
}

// A four-year zero-coupon bond at 80% yields 1.25^(1/4) a year. The expected value discounts
// the account's payments, year by year.
func TestUnitsThatEarnASpreadAreWorthTheirCashFlows(t *testing.T) {
	path := written(t, `
version: 1
market: {curve: {flat: 3%}}
funds:
  bonds: {holdings: [{kind: bond, weight: 1, term: 4, coupon: 0, price: 80%, spread: earned}]}
books:
  linked: {product: unit-linked, policies: [{age: 50, term: 6, mortality: 5%, fund: bonds, account: 100, premium: 10, fee: 1%}]}
`)
	want, account, inForce := 0.0, 100.0, 1.0
	for range 6 {
		account = (account + 10) * math.Pow(1.25, 0.25) * 0.99
		want += inForce * (0.05*account/1.03 - 10)
		inForce *= 0.95 / 1.03
	}
	within(t, "the best estimate", answer(t, plan.TaskValue, path).BestEstimate, 0, want+inForce*account, insurerRounding)

	got := answer(t, plan.TaskValue, path, "market.rates={model: hull-white, speed: 0.1, volatility: 1%}", "run={base_paths: 600, steps_per_year: 4}")
	within(t, "the best estimate with random rates", got.BestEstimate, 0, vec.Sum(got.Parts.Flows()), insurerRounding)
}

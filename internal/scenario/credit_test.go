package scenario_test

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// creditModel has every kind of bond, in every kind of fund.
const creditModel = `
version: 1
market:
  curve: {rates: {1: 0.5%, 4: 2%, 10: 3%}}
  rates: {model: hull-white, speed: 0.1, volatility: 1.2%}
  equities: {stocks: {model: black-scholes, volatility: 15%}}
  issuers:
    state: {model: sovereign, credit: {initial: 2%, speed: 0.5, level: 3%, volatility: 0.15}, hazard: {flat: 4%},
      liquidity: {volatility: 0.6%}, spread: {flat: 0.5%}, recovery: 40%}
    firms: {model: corporate, liquidity: {volatility: 0.8%, speed: 0.3}, spread: {flat: 0.3%}, recovery: 25%}
  ratings:
    transitions: {names: [A, BB], years: 1, matrix: [[0.9, 0.09, 0.01], [0.1, 0.82, 0.08]]}
    clock: {initial: 1, speed: 1, level: 1.5, volatility: 1}
    fit: {rating: BB, hazard: {flat: 12%}}
  correlations: [{between: [rates, stocks], value: 0.3}, {between: [stocks, state.credit], value: -0.4}, {between: [state.credit, ratings], value: 0.5}]
funds:
  rolled:
    holdings: &holdings
      - {kind: bond, weight: 20%, term: 5, coupon: par, issuer: state}
      - {kind: bond, weight: 20%, term: 3, coupon: 4%, issuer: firms, rating: BB}
      - {kind: bond, weight: 20%, term: 8, coupon: 3%, issuer: firms, rating: A, price: 75%}
      - {kind: bond, weight: 20%, term: 1, coupon: 2%, price: 96%}
      - {kind: bond, weight: 10%, term: 4, coupon: 0, price: 80%}
      - {kind: equity, weight: 5%, index: stocks}
      - {kind: cash, weight: 5%}
  kept: {rebalance: never, holdings: *holdings}
  bought:
    positions: &positions
      - {kind: bond, nominal: 100, coupon: 5%, maturity: 3.4, market_value: 98, issuer: state}
      - {kind: bond, nominal: 100, coupon: 3%, maturity: 0.3, market_value: 99, issuer: firms, rating: A}
      - {kind: bond, nominal: 100, coupon: 2%, maturity: 9, market_value: 70}
      - {kind: floating, nominal: 200, coupon: 2%, maturity: 4.5, market_value: 170, issuer: firms, rating: BB}
      - {kind: floating, nominal: 100, coupon: -0.2%, maturity: 8, market_value: 95}
      - {kind: equity, index: stocks, market_value: 30}
      - {kind: cash, market_value: 20}
    reinvestment: &reinvestment
      - {kind: bond, weight: 40%, term: 2, issuer: state}
      - {kind: bond, weight: 20%, term: 3, issuer: firms, rating: BB}
      - {kind: bond, weight: 20%, term: 6, issuer: firms, rating: A}
      - {kind: bond, weight: 15%, term: 1}
      - {kind: equity, weight: 5%, index: stocks}
  mixed: {strategy: constant-mix, positions: *positions, reinvestment: *reinvestment}
assets: [{fund: rolled, value: 1}, {fund: kept, value: 1}, {fund: bought}, {fund: mixed}]
`

func load(t *testing.T, text string, sets ...string) *plan.Plan {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := model.Load(path, sets)
	if err != nil {
		t.Fatal(err)
	}
	return m.Plan(plan.TaskRun)
}

func newBlock(p *plan.Plan, span market.Span) *scenario.Block {
	return scenario.NewWholeGenerator(market.New(&p.Market, p.Run.StepsPerYear), span, p).NewBlock()
}

func run(t *testing.T, b *scenario.Block, source rng.Source, lanes int) *scenario.Block {
	t.Helper()
	b.Draw(source, lanes)
	if err := b.Run(); err != nil {
		t.Fatal(err)
	}
	return b
}

// A deflated self-financing portfolio is a martingale, so its mean stays 1.
func TestFundsWithCreditRiskAreMartingales(t *testing.T) {
	for name, sets := range map[string][]string{
		"hull-white": nil,
		"monthly":    {"run.steps_per_year=12"},
		"g2++":       {"market.rates={model: g2++, speed: [0.5, 0.05], volatility: [1.5%, 1%], correlation: -0.6}", "run.steps_per_year=2"},
		"cir":        {"market.rates={model: cir, initial: 2%, speed: 0.3, level: 4%, volatility: 0.1}", "market.curve=null", "run.steps_per_year=2"},
		"certain":    {"market.credit=certainty-equivalent", "run.steps_per_year=2"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := load(t, creditModel, sets...)
			m := p.Run.StepsPerYear
			steps, b := []int{1, m, 2*m + m/2, 6 * m}, newBlock(p, market.Span{To: 6 * m})
			deflated := make([][4]stats.Moments, len(p.Funds))
			for block := range 600 / (m + 2) {
				run(t, b, &rng.Block{Seed: 5, Scenario: uint64(block)}, vec.Lanes)
				for f := range deflated {
					for i, k := range steps {
						var row [vec.Lanes]float64
						vec.Mul(row[:], b.Level(f, k), b.Deflator(k))
						deflated[f][i].Add(row[:])
					}
				}
			}
			for f := 1; f < len(deflated); f++ {
				for i, mean := range deflated[f] {
					if !(math.Abs(mean.Mean-1) <= 4*mean.Error()) {
						t.Errorf("%s averages %v ± %v after %d steps", p.Funds[f].Name, mean.Mean, mean.Error(), steps[i])
					}
				}
			}
		})
	}
}

func sameLevels(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for lane := range want {
		if !(math.Abs(got[lane]/want[lane]-1) <= tolerance) {
			t.Fatalf("%s is %v in lane %d, want %v", what, got[lane], lane, want[lane])
		}
	}
}

// calm takes all the chance out of a market.
func calm(m *plan.Market) {
	factors := []*plan.Factor{&m.Rates.Factors[0], &m.Ratings.Clock.Factor, &m.Issuers[0].Credit.Factor, m.Issuers[0].Liquidity, m.Issuers[1].Liquidity}
	for _, f := range factors {
		f.RiskNeutral.Volatility = 0
	}
	m.Equities[0].Volatility = 0
}

// With no volatility, every asset earns what cash does.
func TestCalmFundsWithCreditRiskEarnTheRiskFreeRate(t *testing.T) {
	p := load(t, creditModel, "run.steps_per_year=4")
	calm(&p.Market)
	b := run(t, newBlock(p, market.Span{To: 48}), &rng.Block{}, 1)
	for k := 1; k <= b.To; k++ {
		for f := range p.Funds {
			sameLevels(t, fmt.Sprint(p.Funds[f].Name, " at step ", k), b.Level(f, k), []float64{1 / b.Discount(b.Time(k))}, 1e-11)
		}
	}
}

const pricedModel = `
version: 1
market:
  curve: {flat: 3%}
  rates: {model: hull-white, speed: 0.1, volatility: 1.2%}
  equities: {stocks: {model: black-scholes, volatility: 15%}}
funds:
  plain:
    holdings: [{kind: bond, weight: 70%, term: 4, coupon: 3%}, {kind: equity, weight: 30%, index: stocks}]
  priced:
    holdings: [{kind: bond, weight: 70%, term: 4, coupon: 3%, price: 100%}, {kind: equity, weight: 30%, index: stocks}]
assets: [{fund: plain, value: 1}, {fund: priced, value: 1}]
run: {steps_per_year: 4}
`

func fundNamed(p *plan.Plan, name string) int {
	return slices.IndexFunc(p.Funds, func(f plan.Fund) bool { return f.Name == name })
}

// The expected levels are those of the separate code for risk-free funds, which approximates
// each price to 1e-8.
func TestARiskFreePriceChangesNothing(t *testing.T) {
	for _, rebalance := range []string{"yearly", "never"} {
		p := load(t, pricedModel, "funds.plain.rebalance="+rebalance, "funds.priced.rebalance="+rebalance)
		b := run(t, newBlock(p, market.Span{To: 26}), &rng.Block{Seed: 1}, 21)
		for k := 1; k <= b.To; k++ {
			sameLevels(t, fmt.Sprint(rebalance, " at step ", k), b.Level(fundNamed(p, "priced"), k), b.Level(fundNamed(p, "plain"), k), 2e-7)
		}
	}
}

// A four-year zero-coupon bond at 80% yields 1.25^(1/4) a year. On a flat curve, so does a fund
// that buys one each year; one that keeps it does so until it ends, and then earns 3%.
func TestAnEarnedSpreadIsEarnedExactly(t *testing.T) {
	const holdings = "{holdings: [{kind: bond, weight: 1, term: 4, coupon: 0, price: 80%, spread: earned}], rebalance: "
	for fund, years := range map[string]float64{holdings + "yearly}": 99, holdings + "never}": 4,
		"{positions: [{nominal: 100, coupon: 0, maturity: 4, market_value: 80, spread: earned}]}": 4} {
		p := load(t, pricedModel, "market.rates={model: deterministic}", "funds.priced="+fund)
		b := run(t, newBlock(p, market.Span{To: 26}), &rng.Block{}, 1)
		for k := 1; k <= b.To; k++ {
			want := math.Pow(1.25, min(b.Time(k), years)/4) * math.Pow(1.03, max(b.Time(k)-years, 0))
			sameLevels(t, fmt.Sprint(fund, " at step ", k), b.Level(fundNamed(p, "priced"), k), []float64{want}, 1e-12)
		}
	}
}

// byStep gives a step the same draws in any span, and none for a step's parts.
type byStep struct{ rng.Source }

func (byStep) Normals(stream string, rows vec.Rows, lanes int) {
	for k, end := rows.Span(); k < end; k++ {
		random := rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(stream))), uint64(k)))
		for lane := range lanes {
			if rows.At(k, lanes)[lane] = random.NormFloat64(); strings.Contains(stream, "detail") {
				rows.At(k, lanes)[lane] = 0
			}
		}
	}
}

// segregated adds a fund whose accounts depend on all of the path.
var segregated = []string{
	"funds.mixed.segregated={accounting: book, target_return: 3%, lapses: {slope: 3, term: 5}}", "assets=[{fund: rolled, value: 1}]",
	"books.deposits={product: savings, policies: [{fund: mixed, age: 50, term: 7, mortality: 1%, lapse: 9%, expense: 2, premium: 20, " +
		"account: 500, guaranteed_rate: 1%, participation: 70%}]}"}

// outcomes has each fund's levels after the first year, and then the segregated fund's accounts.
func outcomes(p *plan.Plan, b *scenario.Block) (rows [][]float64) {
	for k := p.Run.StepsPerYear; k <= b.To; k++ {
		for f := range p.Funds {
			rows = append(rows, b.Level(f, k))
		}
	}
	product.NewAssumptions(p, b.Model, life.Stress{}).Accounts(fundNamed(p, "mixed"), product.NewWorkspace(b), func(y *product.FundYear) {
		for _, row := range [][]float64{y.Receipts, y.Gains, y.Income, y.Growth, y.Flows, y.Shareholders, y.Reserve, y.BookValue, y.MarketValue} {
			rows = append(rows, slices.Clone(row))
		}
	})
	return rows
}

// A risk-neutral path is expected to give what it does unsplit, and a year that is given by
// its drivers what it does when drawn.
func TestSplittingAtYearOneChangesNothing(t *testing.T) {
	const lanes = 11
	for _, m := range []int{1, 4} {
		p := load(t, creditModel, append(segregated, fmt.Sprint("run.steps_per_year=", m))...)
		after := func(year *scenario.Block) [][]float64 {
			b := newBlock(p, market.Span{From: m, To: 7 * m})
			b.Draw(byStep{}, lanes)
			// The second pass shows that nothing is left over from the first.
			for _, spread := range []market.Spread{func(dst, src []float64) { vec.Fill(dst, src[0]) }, func(dst, src []float64) { copy(dst, src) }} {
				b.Start(year, spread)
				if err := b.Run(); err != nil {
					t.Fatal(err)
				}
			}
			return outcomes(p, b)
		}
		same := func(what string, got, want [][]float64) {
			for i := range want {
				if !slices.EqualFunc(got[i], want[i], func(x, y float64) bool { return math.Abs(x-y) < 1e-10 }) {
					t.Fatalf("%s, %d steps a year: row %d is %v, want %v", what, m, i, got[i], want[i])
				}
			}
		}
		same("split", after(run(t, newBlock(p, market.Span{To: m}), byStep{}, lanes)), outcomes(p, run(t, newBlock(p, market.Span{To: 7 * m}), byStep{}, lanes)))

		realWorld, drivers := market.Span{To: m, RealWorld: true}, p.Drivers()
		recorded, given, rows := newBlock(p, realWorld), newBlock(p, market.Span{To: m, Given: true}), vec.NewRows(0, len(drivers))
		recorded.Draw(byStep{}, lanes)
		recorded.Record(drivers, rows)
		given.Give(drivers, rows, lanes)
		if err := given.Run(); err != nil {
			t.Fatal(err)
		}
		same("given", after(given), after(run(t, newBlock(p, realWorld), byStep{}, lanes)))
	}
}

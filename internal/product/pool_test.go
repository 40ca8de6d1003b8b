package product_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
)

const threeBonds = `
version: 1
market:
  curve: {rates: {1: 1%, 2: 3%, 3: 4.5%, 6: 4%}}
  equities: {stocks: {model: black-scholes, volatility: 0}}
  issuers:
    state: {model: sovereign, credit: {initial: 1%, speed: 0.5, level: 3%, volatility: 0}, spread: {flat: 0.2%}, recovery: 40%}
funds:
  general:
    positions:
      - {kind: bond, nominal: 50000, coupon: 6%, maturity: 5.3, market_value: 52000, book_value: 47000, issuer: state}
      - {kind: bond, nominal: 30000, coupon: 2%, maturity: 9, market_value: 24000, book_value: 31000}
      - {kind: floating, nominal: 20000, coupon: 0.8%, maturity: 3, market_value: 19900, book_value: 20100}
      - {kind: equity, index: stocks, market_value: 12000, book_value: 10500}
      - {kind: cash, market_value: 3000}
    reinvestment:
      - {kind: bond, weight: 50%, term: 4, issuer: state}
      - {kind: bond, weight: 30%, term: 2}
      - {kind: equity, weight: 15%, index: stocks}
      - {kind: cash, weight: 5%}
    segregated: {accounting: book}
books:
  deposits:
    product: savings
    defaults: {fund: general, age: 50, mortality: 1%, lapse: 5%, expense: 5}
    policies:
      - {count: 30, term: 7, account: 1000, premium: 100, guaranteed_rate: 2%, participation: 80%, surrender_penalty: 50%}
      - {count: 20, term: 2, account: 1500, guaranteed_rate: 1%, participation: 90%}
      - {count: 5, term: 4, account: 800, premium: 50, guaranteed_rate: 2.5%}
  endowments:
    product: participating
    defaults: {fund: general, age: 50, mortality: 2%, lapse: 3%, expense: 20, participation: 85%, surrender_rate: 1.5%}
    policies:
      - {count: 4, term: 6, duration: 7, sum_assured: 10000, premium: 700, technical_rate: 2%, minimum_rate: 2.5%}
      - {count: 2, term: 5, duration: 3, sum_assured: 8000, technical_rate: 1%}
`

func plainThreeBonds(constantMix bool) (plainFund, []policy) {
	f := plainFund{cash: 3000, constantMix: constantMix,
		weights: [sleeves]float64{0.05, 0.15, 0.3, 0.5}, terms: [sleeves]int{plainSleeve: 2, sovereignSleeve: 4},
		positions: slices.Concat(
			openingBond(position{sleeve: sovereignSleeve, nominal: 50000, coupon: 0.06}, 5.3, 52000, 47000),
			openingBond(position{sleeve: plainSleeve, nominal: 30000, coupon: 0.02}, 9, 24000, 31000),
			openingBond(position{sleeve: plainSleeve, nominal: 20000, coupon: 0.008, floating: true}, 3, 19900, 20100),
			[]position{{sleeve: equitySleeve, nominal: 12000, cost: 10500.0 / 12000}})}
	policies := []policy{
		{savings: true, count: 30, term: 7, amount: 1000, premium: 100, minimum: 0.02, participation: 0.8, surrenderLoss: 0.5},
		{savings: true, count: 20, term: 2, amount: 1500, minimum: 0.01, participation: 0.9},
		{savings: true, count: 5, term: 4, amount: 800, premium: 50, minimum: 0.025},
		{count: 4, term: 6, duration: 7, amount: 10000, premium: 700, technical: 0.02, minimum: 0.025},
		{count: 2, term: 5, duration: 3, amount: 8000, technical: 0.01, minimum: 0.01}}
	for i := range policies {
		if p := &policies[i]; p.savings {
			p.mortality, p.lapse, p.expense = 0.01, 0.05, 5
		} else {
			p.mortality, p.lapse, p.expense, p.participation, p.surrenderRate = 0.02, 0.03, 20, 0.85, 0.015
		}
	}
	return f, policies
}

// general is the position of the fund in these plans.
const general = 1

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
	m := market.New(&p.Market, p.Run.StepsPerYear)
	return scenario.NewGenerator(m, span, p.Funds, []int{general}, general).NewBlock()
}

func run(t *testing.T, b *scenario.Block) *scenario.Block {
	t.Helper()
	if err := b.Run(); err != nil {
		t.Fatal(err)
	}
	return b
}

// lanes reaches both the assembly and the loop after it.
const lanes = 11

func fromToday(t *testing.T, p *plan.Plan, years int) *scenario.Block {
	b := newBlock(p, market.Span{To: years * p.Run.StepsPerYear})
	b.Draw(&rng.Block{Seed: 1}, lanes)
	return run(t, b)
}

// accounts are the engine's on one lane, in the order of lineNames.
func accounts(p *plan.Plan, b *scenario.Block, lane int) (lines [][]float64) {
	product.NewAssumptions(p, b.Model, life.Stress{}).Accounts(general, product.NewWorkspace(b), func(y *product.FundYear) {
		lines = append(lines, []float64{y.Receipts[lane], y.Gains[lane], y.Income[lane], y.Growth[lane] - 1, y.Flows[lane],
			y.Shareholders[lane], y.Reserve[lane], y.BookValue[lane], y.MarketValue[lane]})
	})
	return lines
}

func bestEstimate(p *plan.Plan, b *scenario.Block, book int) float64 {
	all := product.NewAssumptions(p, b.Model, life.Stress{}).Portfolio(&p.Books[book], product.Realistic).All()
	income, w := make([]float64, b.Lanes), product.NewWorkspace(b)
	for item := range all.Needs().Items {
		all.Simulate(item, income, w)
	}
	return -income[0] - all.KnownToday(make(product.Ledger, all.Steps()+1))
}

// sameLines allows amounts to differ by a tolerance, and returns by a 100,000th of it.
func sameLines(t *testing.T, got, want [][]float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("there are %d years, want %d", len(got), len(want))
	}
	for year := 0; year < len(want) && !t.Failed(); year++ {
		for i, name := range lineNames {
			gap := math.Abs(got[year][i] - want[year][i])
			if name == "return" {
				gap *= 1e5
			}
			if !(gap <= tolerance) {
				t.Errorf("year %d: %s is %.12g, want %.12g", year+1, name, got[year][i], want[year][i])
			}
		}
	}
}

// eachWay runs a test under each way to keep and to run the fund.
func eachWay(t *testing.T, test func(t *testing.T, r rules, constantMix bool, sets []string)) {
	for way := range 32 {
		r, constantMix := rules{1 + 3*(way&1), way&2 > 0, way&4 > 0, way&8 > 0}, way&16 > 0
		if r.marketValues && r.target {
			continue
		}
		sets := []string{fmt.Sprint("run.steps_per_year=", r.perYear)}
		for set, wanted := range map[string]bool{"strategy=constant-mix": constantMix, "segregated.accounting=market": r.marketValues,
			"segregated.target_return=4%": r.target, "segregated.lapses={slope: 4, threshold: 0.5%, cap: 10%, term: 2}": r.lapses} {
			if wanted {
				sets = append(sets, "funds.general."+set)
			}
		}
		t.Run(fmt.Sprintf("%+v mix:%t", r, constantMix), func(t *testing.T) { test(t, r, constantMix, sets) })
	}
}

// fundRounding is for a fund of about 100,000.
const fundRounding = 1e-6

func TestThreeBondFundAgainstAPlainLedger(t *testing.T) {
	eachWay(t, func(t *testing.T, r rules, constantMix bool, sets []string) {
		f, policies := plainThreeBonds(constantMix)
		want, values := keepAccounts(f, policies, r)
		p := load(t, threeBonds, sets...)
		b := fromToday(t, p, len(want))
		sameLines(t, accounts(p, b, lanes-1), want, fundRounding)
		for book, want := range []float64{values[0] + values[1] + values[2], values[3] + values[4]} {
			if got := bestEstimate(p, b, book); !(math.Abs(got-want) <= fundRounding) {
				t.Errorf("%s is worth %.12g, want %.12g", p.Books[book].Name, got, want)
			}
		}
	})
}

// These figures were worked out by hand, with bc. In year 1 the income is the coupon of 70 and
// 20 of amortisation, on 960. So 2% + 0.8 x 7.375% is credited, lapses get 90 x 1.02, the reserve
// is 810 x 1.079 and the surplus kept is 60/900 of that. Cash is then 47.744 short, and that much
// of the bond, worth 1070 / 1.05 and carried at 980, is sold. Year 2 receives the rest.
func TestOneBondFundByHand(t *testing.T) {
	p := load(t, `
version: 1
market: {curve: {flat: 5%}}
funds:
  general:
    positions: [{kind: bond, nominal: 1000, coupon: 7%, maturity: 2, market_value: 1037.18820861678, book_value: 960}]
    segregated: {accounting: book}
books:
  deposits:
    product: savings
    policies: [{fund: general, age: 50, term: 2, mortality: 0, lapse: 10%, account: 900, guaranteed_rate: 2%, participation: 80%}]
`)
	b := fromToday(t, p, 2)
	sameLines(t, accounts(p, b, 0), [][]float64{
		{70, 0, 90, 0.09375, -91.8, 25.944, 873.99, 932.256, 971.303619},
		{1019.8688, 1.829443, 87.6128, 0.09397933615, -938.022984, 81.845816, 0, 0, 0}}, fundRounding)
	if got := bestEstimate(p, b, 0); !(math.Abs(got-938.243069) <= fundRounding) {
		t.Errorf("the best estimate is %.9g", got)
	}
}

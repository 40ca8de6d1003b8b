package product

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
)

const longestTerm = 6

func randomPlan(r *rand.Rand, policies, perYear int) *plan.Plan {
	d := plan.Dynamics{Speed: 0.1, Volatility: 0.01}
	book := plan.Book{Product: plan.UnitLinked, Policies: policies, Schedules: [][]float64{{0.02, 0.3, 0.1}}, Columns: map[string]plan.Column{}}
	for i := range policies {
		// A quarter of the optional fields are 0.
		some := func(most float64) float64 { return most * r.Float64() * min(float64(r.IntN(4)), 1) }
		for _, f := range []struct {
			name  string
			value float64
			refs  int
		}{
			{"count", some(10), 0}, {"age", float64(60 + r.IntN(4)), 0}, {"term", float64(1 + r.IntN(longestTerm)), 0},
			{"duration", float64(r.IntN(3)), 0}, {"mortality", some(0.2), 2}, {"mortality_scale", some(3), 0}, {"lapse", some(0.2), 2},
			{"expense", some(3), 0}, {"expense_inflation", some(0.05), 0}, {"fund", 0, 0}, {"account", some(200), 0},
			{"fee", some(0.03), 0}, {"fund_expense", some(0.01), 0}, {"surrender_charge", min(some(1.2), 1), 0},
			{"surrender_guarantee", some(100), 0}, {"death_guarantee", some(200), 0}, {"death_rollup", some(0.05), 0},
			{"maturity_guarantee", some(200), 0}, {"maturity_rollup", some(0.05) - 0.01, 0},
		} {
			c := book.Columns[f.name]
			c.Numbers, c.Refs = append(c.Numbers, f.value), append(c.Refs, uint32(r.IntN(max(f.refs, 1))))
			book.Columns[f.name] = c
		}
		book.Columns["fund"].Refs[i] = uint32(1 + min(r.IntN(5), 1))
	}
	return &plan.Plan{
		Market: plan.Market{Curve: &plan.Curve{Maturities: []float64{1}, Rates: []float64{0.02}},
			Rates:    plan.Rates{Model: plan.HullWhite, Factors: []plan.Factor{{RiskNeutral: d, RealWorld: d}}},
			Equities: []plan.Index{{Volatility: 0.3}}},
		Funds:  []plan.Fund{plan.BuiltInCash(), {Holdings: []plan.Holding{{Kind: plan.Equity, Weight: 1}}}},
		Tables: []plan.LifeTable{{FirstAge: 60, Q: []float64{0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 1}}},
		Books:  []plan.Book{book}, Run: plan.Settings{StepsPerYear: perYear}}
}

// project follows one policy on one path, step by step as the manual words it. It
// gives the deflated sums of the company's income and of benefits and expenses.
func project(p *plan.Plan, i int, block *scenario.Block, lane int) (income, outgo float64) {
	b, dt := &p.Books[0], 1/float64(p.Run.StepsPerYear)
	field := func(name string) float64 { return b.Columns[name].Number(i) }
	perStep := func(yearly float64) float64 { return 1 - math.Pow(1-yearly, dt) }
	fund, _ := b.Columns["fund"].Ref(i)
	inForce, account, steps := field("count"), field("account"), int(field("term"))*p.Run.StepsPerYear
	for k := 0; k < steps && inForce > 0; k++ {
		year, time := k/p.Run.StepsPerYear, float64(k+1)*dt
		q, lapse := min(field("mortality")*field("mortality_scale"), 1), field("lapse")
		if _, ok := b.Columns["mortality"].Ref(i); ok {
			if q = p.Tables[0].Q[int(field("age"))+year-60]; q < 1 {
				q = min(q*field("mortality_scale"), 1)
			}
		}
		if _, ok := b.Columns["lapse"].Ref(i); ok {
			lapse = b.Schedules[0][min(int(field("duration"))+year, 2)]
		}
		if account == 0 {
			lapse = 0
		}
		expenses := block.Deflator(k)[lane] * inForce * field("expense") * dt * math.Pow(1+field("expense_inflation"), float64(year))

		account *= block.Level(fund, k+1)[lane] / block.Level(fund, k)[lane]
		fees, costs := inForce*account*perStep(field("fee")), inForce*account*perStep(field("fund_expense"))
		account *= 1 - perStep(field("fee"))
		deaths := inForce * perStep(q)
		lapses := (inForce - deaths) * perStep(lapse)
		leavers := deaths + lapses
		benefits := deaths*max(account, field("death_guarantee")*math.Pow(1+field("death_rollup"), time)) +
			lapses*max(account*(1-field("surrender_charge")), field("surrender_guarantee"))
		if k == steps-1 {
			benefits += (inForce - leavers) * max(account, field("maturity_guarantee")*math.Pow(1+field("maturity_rollup"), time))
			leavers = inForce
		}
		inForce -= leavers
		income += block.Deflator(k + 1)[lane]*(fees-costs-(benefits-leavers*account)) - expenses
		outgo += block.Deflator(k + 1)[lane]*(benefits+costs) + expenses
	}
	return income, outgo
}

func run(t *testing.T, p *plan.Plan, m *market.Model, lanes int) *scenario.Block {
	block := scenario.NewGenerator(m, market.Span{To: longestTerm * p.Run.StepsPerYear}, p.Funds, []int{0, 1}).NewBlock()
	block.Draw(&rng.Block{Seed: 1}, lanes)
	if err := block.Run(); err != nil {
		t.Fatal(err)
	}
	return block
}

func projectAll(p *plan.Plan, block *scenario.Block, lane int) (income, outgo float64) {
	for i := range p.Books[0].Policies {
		in, out := project(p, i, block, lane)
		income, outgo = income+in, outgo+out
	}
	return income, outgo
}

// The larger books have enough strikes for a ladder's search.
func TestAFoldedBookEqualsItsPoliciesOneByOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		p := randomPlan(r, []int{1, 7, 600}[trial%3], []int{1, 2, 4, 12}[trial%4])
		book, m := New(p, &p.Books[0]), market.New(&p.Market, p.Run.StepsPerYear)
		tolerance := 1e-10 * float64(p.Books[0].Policies)

		const lanes = 9
		block, got := run(t, p, m, lanes), make([]float64, lanes)
		book.Realised(got, block)
		for lane := range got {
			if want, _ := projectAll(p, block, lane); !(math.Abs(got[lane]-want) <= tolerance) {
				t.Fatalf("trial %d, path %d: the income is %v, want %v", trial, lane, got[lane], want)
			}
		}

		// On the central scenario, what is in closed form is also what happens.
		block = run(t, p, m.Central(), 1)
		known, simulated := []float64{0}, []float64{0}
		book.Known(block.Simulation, 0)(known, []float64{0}, block)
		for k := range book.Simulated().Steps {
			book.Simulate(simulated, block, k)
		}
		outgo := -simulated[0]
		for _, payment := range book.Outgo(m) {
			outgo += payment.Amount
		}
		wantIncome, wantOutgo := projectAll(p, block, 0)
		for what, gap := range map[string]float64{"income": known[0] + simulated[0] - wantIncome, "outgo": outgo - wantOutgo,
			"account less income, against outgo,": book.Account() - wantIncome - outgo} {
			if !(math.Abs(gap) <= tolerance) {
				t.Fatalf("trial %d: the central %s is off by %v", trial, what, gap)
			}
		}
	}
}

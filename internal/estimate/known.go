package estimate

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"sync"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// knownAnswer hashes the answers of tiny runs that use every model and kernel.
var knownAnswer = sync.OnceValue(func() string {
	digest := sha256.New()
	for _, p := range knownPlans() {
		answer, _, err := job.Serial(context.Background(), newRun(p))
		if err != nil {
			answer = []byte(err.Error())
		}
		digest.Write(answer)
	}
	return hex.EncodeToString(digest.Sum(nil)[:16])
})

func knownPlans() (plans []*plan.Plan) {
	curve := &plan.Curve{Maturities: []float64{1, 4}, Rates: []float64{-0.004, 0.021}}
	factor := func(initial float64, d plan.Dynamics) plan.Factor {
		return plan.Factor{Initial: initial, RiskNeutral: d, RealWorld: d}
	}
	rates := func(model string, initial float64, d plan.Dynamics) plan.Rates {
		return plan.Rates{Model: model, Factors: []plan.Factor{factor(initial, d)}}
	}
	holdings := []plan.Holding{{Kind: plan.Equity, Weight: 0.5}, {Kind: plan.Bond, Term: 4, Par: true, Weight: 0.3},
		{Kind: plan.Bond, Term: 2, Coupon: 0.01, Weight: 0.2}}
	books := []plan.Book{
		knownBook("folded", plan.UnitLinked, map[string]float64{"account": 100, "fee": 0.01, "death_guarantee": 100, "death_rollup": 0.02,
			"maturity_guarantee": 104, "lapse_cap": 1}),
		knownBook("ratchet", plan.UnitLinked, map[string]float64{"account": 100, "fee": 0.01, "death_guarantee": 100, "death_ratchet": 1,
			"lapse_slope": 2, "lapse_threshold": 1, "lapse_cap": 1.5}),
		knownBook("withdrawal", plan.UnitLinked, map[string]float64{"account": 100, "withdrawal": 45, "withdrawal_years": 2,
			"maturity_guarantee": 104, "lapse_cap": 1}),
		knownBook("savings", plan.Savings, map[string]float64{"account": 100, "premium": 5, "premium_years": 2,
			"guaranteed_rate": 0.01, "participation": 0.8}),
		knownBook("written", plan.Written, nil),
	}
	books[len(books)-1].Formulas = &plan.Formulas{Name: "written", Text: `state held = count
held = max(held * (1 + return(fund)), count / (1 + held))
cash benefits: death at end = if held > count then dying * held else lapsing`}
	for _, m := range []plan.Market{
		{Curve: curve, Rates: rates(plan.HullWhite, 0, plan.Dynamics{Speed: 0.05, Volatility: 0.01})},
		{Rates: rates(plan.CIR, 0.01, plan.Dynamics{Speed: 0.2, Level: 0.04, Volatility: 0.05})},
		{Rates: rates(plan.CIR, 0.04, plan.Dynamics{Speed: 0.02, Level: 0.04, Volatility: 0.15})},
		{Curve: curve, Rates: plan.Rates{Model: plan.G2, Factors: []plan.Factor{factor(0, plan.Dynamics{Speed: 0.5, Volatility: 0.01}),
			factor(0, plan.Dynamics{Speed: 0.05, Volatility: 0.008})}},
			Equities: []plan.Index{{Name: "stocks", Model: plan.Heston, Variance: &plan.StochasticVariance{Correlation: -0.6,
				Factor: factor(0.03, plan.Dynamics{Speed: 1, Level: 0.04, Volatility: 0.5})}}},
			Life: []plan.LifeRisk{{Name: plan.LapseRisk, Volatility: 0.2}}, DegreesOfFreedom: 5},
	} {
		if m.Equities == nil {
			m.Equities = []plan.Index{{Name: "stocks", Model: plan.Merton, Volatility: 0.15,
				Jumps: &plan.Jumps{Intensity: 2, Mean: -0.05, Volatility: 0.1}, RealWorld: plan.IndexDrift{Return: 0.04, Volatility: 0.2}}}
		}
		m.Correlations = []plan.Correlation{{A: 0, B: 1, Value: 0.3}}
		plans = append(plans, &plan.Plan{Task: plan.TaskRun, Market: m,
			Funds:  []plan.Fund{plan.BuiltInCash(), {Name: "rebalanced", Holdings: holdings}, {Name: "held", Held: true, Holdings: holdings}},
			Assets: []plan.Asset{{Fund: 1, Value: 50}},
			Books:  books,
			Run:    plan.Settings{Method: plan.MethodNested, Outer: 9, Inner: 70, Confidence: 0.75, Seed: 1, StepsPerYear: 2, BasePaths: 134}})
		books = books[:1]
	}
	return append(plans, knownSegregated(*plans[0], factor))
}

// knownSegregated gives a plan a savings book alone, in a fund with credit risk.
func knownSegregated(p plan.Plan, factor func(float64, plan.Dynamics) plan.Factor) *plan.Plan {
	liquidity := factor(0, plan.Dynamics{Volatility: 0.004})
	p.Market.Issuers = []plan.Issuer{{Name: "sector", Liquidity: &liquidity, Recovery: 0.4}}
	p.Market.Ratings = &plan.Ratings{Names: []string{"A"}, Rates: []float64{0.02, 0.3}, Weights: [][]float64{{1.05, -0.05}},
		Clock: plan.Intensity{Factor: factor(2, plan.Dynamics{Speed: 1, Level: 3, Volatility: 1}), Hazard: &plan.Curve{Maturities: []float64{1}, Rates: []float64{0.02}}}}
	credit := plan.Credit{Model: 1, Rating: "A"}
	p.Funds = []plan.Fund{plan.BuiltInCash(), {Name: "segregated", Holdings: []plan.Holding{{Kind: plan.Bond, Weight: 1, Term: 2, Par: true, Credit: credit}},
		Positions:  []plan.Position{{Kind: plan.Floating, Nominal: 1500, Coupon: 0.02, Maturity: 2.5, MarketValue: 1500, BookValue: 1450, Credit: credit}},
		Segregated: &plan.Segregation{TargetReturn: new(0.04), Lapses: &plan.LapseResponse{Slope: 2, Threshold: -0.03, Cap: 0.3, Term: 3}}}}
	p.Assets = []plan.Asset{{Fund: 1, Value: 1500}}
	p.Books = []plan.Book{knownBook("savings", plan.Savings, map[string]float64{"account": 100, "guaranteed_rate": 0.01, "participation": 0.8})}
	p.Books[0].Columns["fund"] = plan.Column{Refs: []uint32{2}}
	return &p
}

// knownBook has a policy in each fund.
func knownBook(name, product string, fields map[string]float64) plan.Book {
	columns := map[string]plan.Column{"fund": {Refs: []uint32{2, 3}}}
	all := map[string]float64{"count": 7, "age": 60, "term": 2, "mortality": 0.02, "mortality_scale": 1, "lapse": 0.05, "expense": 0.3}
	maps.Copy(all, fields)
	for field, value := range all {
		columns[field] = plan.Column{Numbers: []float64{value}}
	}
	return plan.Book{Name: name, Product: product, Policies: 2, Columns: columns}
}

package standard

import (
	"reflect"
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

func shockNames(p *plan.Plan) (names []string) {
	for _, shock := range MarketShocks(p) {
		names = append(names, shock.Name)
	}
	return names
}

// Worked from Articles 169, 174 and 188, with a symmetric adjustment of 5%.
func TestEachClassOfIndexFalls(t *testing.T) {
	c := newCompany(t, 2016, plan.MarketModule)
	c.Capital.SymmetricAdjustment = 0.05
	want := map[string]map[string]float64{
		equityType1:                   {plan.Type1: 0.44, "": 0.44, plan.LongTerm: 0.22, plan.Strategic: 0.22},
		equityType2:                   {plan.Type2: 0.54, plan.LongTermType2: 0.22, plan.StrategicType2: 0.22},
		equityInfrastructure:          {plan.Infrastructure: 0.3385},
		equityInfrastructureCorporate: {plan.InfrastructureCorporate: 0.406},
		property:                      {plan.Property: 0.25},
		"currency_up.USD":             {"": -0.25},
		"currency_down.USD":           {"": 0.25},
	}
	for _, shock := range MarketShocks(c.Plan) {
		for i, index := range c.Plan.Market.Equities {
			exactly(t, shock.Name+" of "+index.Name, 1-shock.Kept(i), want[shock.Name][index.Name])
		}
		delete(want, shock.Name)
	}
	if len(want) > 0 {
		t.Errorf("missing: %v", want)
	}
}

func TestOnlyShocksThatCanMatterAreListed(t *testing.T) {
	c := newCompany(t, 2016, plan.MarketModule)
	for _, test := range []struct {
		fund plan.Fund
		more []string
	}{
		{plan.Fund{Holdings: []plan.Holding{{Kind: plan.Bond, Par: true}}}, nil},
		{plan.Fund{Holdings: []plan.Holding{{Kind: plan.Bond, Credit: plan.Credit{Rating: "A"}}}}, []string{spread}},
		{plan.Fund{Positions: []plan.Position{{Kind: plan.Floating}}}, []string{spread}},
		{plan.Fund{Holdings: []plan.Holding{{Kind: plan.Equity, Index: 1, Credit: plan.Credit{Issuer: "x"}}}}, []string{equityType2}},
	} {
		c.Funds[1] = test.fund
		if got, want := shockNames(c.Plan), append([]string{interestUp, interestDown}, test.more...); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if got := shockNames(newCompany(t, 2016, plan.LifeModule).Plan); got != nil {
		t.Errorf("without the market module: %v", got)
	}
}

func withIssuers(c *company) *company {
	moving := plan.Factor{RealWorld: plan.Dynamics{Volatility: 0.01}}
	c.Plan.Market.Issuers = []plan.Issuer{
		{Name: "italy", Credit: &plan.Intensity{Factor: moving}}, {Name: "brazil", Credit: &plan.Intensity{}}, {Name: "banks", Liquidity: &moving},
	}
	c.Capital.Exempt, c.Capital.OtherSovereigns = []string{"EIB"}, []string{"brazil"}
	return c
}

// Worked from the tables of Articles 176 and 180.
func TestSpreadFalls(t *testing.T) {
	for _, year := range []int{2016, 2027} {
		p := withIssuers(newCompany(t, year, plan.MarketModule)).Plan
		rated := func(rating string) plan.Credit { return plan.Credit{Rating: rating} }
		brazil := func(rating string) plan.Credit { return plan.Credit{Model: 2, Rating: rating} }
		for _, test := range []struct {
			credit         plan.Credit
			duration, want float64
		}{
			{rated("AAA"), 0.2, 0.009}, {rated("AAA"), 10, 0.07}, {rated("AA-"), 12, 0.095}, {rated("A"), 7, 0.084}, {rated("Baa3"), 17, 0.27},
			{rated("BB"), 20, 0.465}, {rated("BB"), 20.5, 0.4685}, {rated("B"), 5, 0.375}, {rated("CCC"), 6, 0.417}, {rated("B"), 100, 1},
			{rated(""), 3, 0.09}, {rated(""), 10, 0.235}, {rated(""), 15, 0.295}, {rated(""), 30, 0.405},
			{brazil("AA"), 30, 0}, {brazil("A"), 10, 0.085}, {brazil("A"), 11, 0.089}, {brazil("BBB"), 4, 0.056}, {brazil("BB"), 16, 0.26},
			{brazil("B"), 22, 0.475}, {brazil(""), 3, 0.09},
			{plan.Credit{Model: 1, Rating: "BBB"}, 10, 0}, {plan.Credit{Issuer: "EIB"}, 10, 0}, {plan.Credit{Model: 3, Rating: "A"}, 2, 0.028},
		} {
			exactly(t, test.credit.Rating+test.credit.Issuer, spreadFall(p, test.credit, test.duration), test.want)
		}
	}
}

// Each band starts where the last ends, to the tables' one decimal, so a mistyped cell shows.
func TestSpreadFallsRiseWithDurationAndStep(t *testing.T) {
	r := load(t, 2016).Spread
	for _, bands := range slices.Concat(r.Rated[:], r.OtherSovereigns[:], append(r.Rated[:0:0], r.Unrated)) {
		for _, edge := range bands.From[1:] {
			near(t, "the step at an edge", bands.Fall(edge+1e-9), bands.Fall(edge), 0.00101)
		}
	}
	for step := 1; step < len(r.Rated); step++ {
		for d := 1.0; d < 120; d += 0.5 {
			if fall := r.Rated[step].Fall(d); fall < r.Rated[step-1].Fall(d) || fall < r.Rated[step].Fall(d-0.5) || fall < r.OtherSovereigns[step].Fall(d) || fall > 1 {
				t.Errorf("step %d at %v years falls by %v", step, d, fall)
			}
		}
	}
}

// Articles 137 to 143.
func TestLifeShocks(t *testing.T) {
	got := LifeShocks(newCompany(t, 2016).Plan)
	if got[Mortality].Mortality != 0.15 || got[Longevity].Mortality != -0.2 || got[Catastrophe].Catastrophe != 0.0015 || got[LapseMass].Mass != 0.4 {
		t.Errorf("got %+v", got)
	}
	exactly(t, "lapses up", got[LapseUp].LapseRate(0.1, 0), 0.15)
	exactly(t, "lapses down", got[LapseDown].LapseRate(0.1, 0), 0.05)
	exactly(t, "high lapses down", got[LapseDown].LapseRate(0.6, 0), 0.4)
	exactly(t, "expenses", got[Expense].ExpenseFactor(2, 0), 1.1*1.01*1.01)
	if !reflect.DeepEqual(got, LifeShocks(newCompany(t, 2027).Plan)) {
		t.Error("the life shocks change in 2027")
	}
}

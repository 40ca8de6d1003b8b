package standard

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// Expected values in this file are worked from the articles, as written.

func TestTheMatrixFollowsTheBindingShock(t *testing.T) {
	for _, test := range []struct {
		year  int
		shock string
		a, b  float64
	}{{2016, interestUp, 0, 0}, {2016, interestDown, 0.5, 0.5}, {2027, interestUp, 0, 0}, {2027, interestDown, 0.5, 0.25}} {
		c := newCompany(t, test.year, plan.MarketModule)
		c.changes = map[string]Change{test.shock: loss(10), equityType1: loss(20), property: loss(30), spread: loss(40)}
		want := 3000 + 2*(test.a*10*(20+30)+test.b*10*40+0.75*20*(30+40)+0.5*30*40)
		exactly(t, test.shock, c.answer().Market.Total, math.Sqrt(want))
	}
}

func TestTheNetChargePicksTheScenario(t *testing.T) {
	c := newCompany(t, 2016, plan.MarketModule, plan.LifeModule)
	c.changes = map[string]Change{
		interestUp: {Assets: -100, Gross: -20, Net: -90}, interestDown: {Assets: 50, Gross: 80, Net: 70, Error: -1},
		currencyUp + "USD": {Gross: 3, Net: 2}, currencyDown + "USD": {Gross: 9, Net: 1},
	}
	c.Life[LapseUp], c.Life[LapseDown], c.Life[LapseMass] = Change{Gross: 50, Net: 5}, Change{Gross: 7, Net: 6}, Change{Gross: 70, Net: 4}
	c.Measured.Assets, c.BestEstimate = 1000, 900
	s := c.answer()
	if m := s.Market; m.InterestUp != 80 || m.Interest != 30 || m.InterestScenario != "down" || s.Net.Market.Interest != 20 || m.Currency != 3 {
		t.Errorf("got %+v", m)
	}
	if s.Life.Lapse != 7 || s.Life.LapseScenario != "down" || s.Net.Life.Lapse != 6 {
		t.Errorf("got %+v", s.Life)
	}
	if up := s.Shocks[0]; up.Assets != 900 || up.Liabilities != 810 || up.GrossLiabilities != 880 || up.OwnFundsChange != -10 || up.Error == nil || s.Shocks[1].Error != nil {
		t.Errorf("got %+v", s.Shocks[:2])
	}
}

func TestEquityClassesAndGivenCharges(t *testing.T) {
	c := newCompany(t, 2016, plan.MarketModule)
	c.changes = map[string]Change{equityType1: loss(10), equityType2: loss(3), equityInfrastructure: loss(2), equityInfrastructureCorporate: loss(1), property: loss(-5)}
	c.Capital.Given = plan.GivenCharges{Health: 4, NonLife: 8, IntangibleAssets: 10, Disability: 99}
	s, equity := c.answer(), math.Sqrt(100+1.5*10*6+36)
	exactly(t, "market", s.Market.Total, equity)
	exactly(t, "BSCR", s.BSCR, math.Sqrt(equity*equity+16+64+0.5*equity*12)+8)
	mentions(t, s.Notes, "disability is left out", 1)
}

func TestRevisionAndDisability(t *testing.T) {
	c := newCompany(t, 2016, plan.LifeModule)
	c.addBook(plan.Annuity, MeasuredBook{}, FutureBook{Survivals: 5000})
	c.addBook(plan.Annuity, MeasuredBook{}, FutureBook{Survivals: 1000})
	c.Capital.Revisable, c.Capital.Given.Disability = []int{1}, 20
	c.Life[Longevity], c.Life[Expense] = loss(40), loss(10)
	s := c.answer()
	exactly(t, "revision", s.Life.Revision, 30)
	exactly(t, "life", s.Life.Total, math.Sqrt(900+400+1600+100+2*(0.25*40*10+0.25*40*30+0.5*20*10+0.5*10*30)))
}

func TestAdjustmentsAndTheMCR(t *testing.T) {
	for _, test := range []struct {
		discretionary, net, liability, floor float64
		provisions, taxes, mcr               float64
	}{
		{discretionary: 500, net: 40, liability: 100, provisions: -60, taxes: -10, mcr: 37 - 26},
		{discretionary: 20, net: 40, liability: 3, provisions: -20, taxes: -5, mcr: 0.45 * 75},
		{discretionary: 700, net: 120, liability: 100, taxes: -25, mcr: 0.25 * 75},
		{discretionary: -5, net: 40, floor: 80, taxes: -2, mcr: 80},
	} {
		c := newCompany(t, 2016, plan.LifeModule)
		c.addBook(plan.Savings, MeasuredBook{WithProfit: true, Guaranteed: 1000, BestEstimate: 1000 + test.discretionary})
		c.Life[Mortality], c.Measured.Assets = Change{Gross: 100, Net: test.net}, 2000
		c.Capital.Tax, c.Capital.MCRFloor = &plan.Tax{Rate: 0.25, Liability: test.liability, Justified: 2}, test.floor
		s := c.answer()
		exactly(t, "provisions", s.ProvisionsAdjustment, test.provisions)
		exactly(t, "taxes", s.TaxAdjustment, test.taxes)
		exactly(t, "SCR", s.SCR, 100+test.provisions+test.taxes)
		exactly(t, "MCR", s.MCR, test.mcr)
		exactly(t, "ratio", *s.SolvencyRatio, (1000-test.discretionary-0.06*(100+test.provisions))/s.SCR)
	}
}

func TestWhatAbsorbsNothingIsSaid(t *testing.T) {
	c := newCompany(t, 2016, plan.LifeModule)
	c.addBook(plan.Savings, MeasuredBook{WithProfit: true, Guaranteed: 1000, BestEstimate: 1200})
	c.Life[Mortality], c.Capital.Tax = Change{Gross: 100, Net: 125}, &plan.Tax{Rate: 0.25}
	s := c.answer()
	exactly(t, "SCR", s.SCR, 100)
	mentions(t, s.Warnings, "leaves out that excess, which is 20%", 1)
	mentions(t, s.Notes, "Taxes absorb nothing", 1)

	c.Life[Mortality].Net, c.Capital.Tax.Justified = 100, 1
	s = c.answer()
	mentions(t, s.Warnings, "excess", 0)
	mentions(t, s.Notes, "Taxes absorb nothing", 0)
}

func TestOperationalRisk(t *testing.T) {
	for name, test := range map[string]struct {
		given      plan.Volumes
		bscr, want float64
		assumed    int
	}{
		"the coming year": {bscr: 1000, want: 0.04*300 + 0.25*8, assumed: 1},
		"capped":          {bscr: 10, want: 3 + 0.25*8, assumed: 1},
		"provisions":      {given: plan.Volumes{Premiums: new(0.0)}, bscr: 1000, want: 0.0045*2000 + 2, assumed: 1},
		"split":           {given: plan.Volumes{Premiums: new(800.0), PreviousPremiums: new(400.0)}, bscr: 1000, want: 0.04*(600+600-1.2*300) + 2, assumed: 1},
		"all given": {given: plan.Volumes{Premiums: new(900.0), LinkedPremiums: new(200.0), PreviousPremiums: new(500.0), PreviousLinkedPremiums: new(100.0), LinkedExpenses: new(40.0)},
			bscr: 1000, want: 0.04*700 + 0.04*(900-1.2*500-(200-1.2*100)) + 10},
	} {
		c := newCompany(t, 2016, plan.LifeModule, plan.OperationalModule)
		c.addBook(plan.Term, MeasuredBook{BestEstimate: 2000}, FutureBook{Premiums: 300, Expenses: 50})
		c.addBook(plan.UnitLinked, MeasuredBook{Linked: true, BestEstimate: 9000}, FutureBook{Premiums: 100, Expenses: 8})
		c.Life[Mortality], c.Capital.Operational = loss(test.bscr), test.given
		s := c.answer()
		exactly(t, name, s.Operational, test.want)
		mentions(t, s.Notes, "Operational risk assumes", test.assumed)
	}
}

// Article 28 of Directive 2002/83.
func TestSolvencyIByKindOfBusiness(t *testing.T) {
	linked := func(term int) MeasuredBook {
		return MeasuredBook{Linked: true, Account: 1000, BestEstimate: 950, Reserve: 950, Term: term}
	}
	for name, test := range map[string]struct {
		product, field string
		book           MeasuredBook
		want           float64
	}{
		"three-year term": {plan.Term, "", MeasuredBook{CapitalAtRisk: 1e4, Term: 3}, 10},
		"five in all":     {plan.Term, "duration", MeasuredBook{CapitalAtRisk: 1e4, Term: 3}, 15},
		"profitable term": {plan.Term, "", MeasuredBook{BestEstimate: -100, Reserve: -100, CapitalAtRisk: 10100, Term: 20}, 30},
		"annuity":         {plan.Annuity, "", MeasuredBook{BestEstimate: 1000, Reserve: 1000}, 40},
		"guaranteed":      {plan.UnitLinked, "maturity_guarantee", linked(10), 40},
		"long":            {plan.UnitLinked, "", linked(10), 10},
		"short":           {plan.UnitLinked, "", linked(5), 2},
	} {
		c := newCompany(t, 2016, plan.LifeModule)
		c.addBook(test.product, test.book, FutureBook{Expenses: 8})
		c.Plan.Books[0].Columns = map[string]plan.Column{test.field: {Numbers: []float64{0, 2}}}
		exactly(t, name, c.answer().SolvencyI, test.want)
	}
}

func TestNotesNameTheSources(t *testing.T) {
	mentions(t, newCompany(t, 2016, plan.Modules...).answer().Notes, "secondary sources", 0)
	c := withIssuers(newCompany(t, 2027, plan.Modules...))
	c.Funds[1].Holdings[0].Credit = plan.Credit{Model: 1}
	c.Capital.Assumed = &plan.AssumedMethod{UFR: 0.033, Gap: 0.002}
	if err := c.Capital.Rules.Set("property", "20%"); err != nil {
		t.Fatal(err)
	}
	notes := c.answer().Notes
	for _, words := range []string{"secondary sources", "overrides the regime's property", "UFR of 3.3%", "up to 20bp", "180(2)): italy.", "lists nothing", "no absolute floor"} {
		mentions(t, notes, words, 1)
	}
}

func TestNoRiskIsAnAnswerToo(t *testing.T) {
	for _, method := range plan.RiskMarginMethods {
		c := newCompany(t, 2027, plan.Modules...)
		c.Capital.RiskMargin = method
		s := c.answer()
		text, err := json.Marshal(s)
		if err != nil || s.SCR != 0 || s.RiskMargin != 0 || s.SolvencyRatio != nil || s.Warnings != nil || strings.Contains(string(text), ":-0") {
			t.Errorf("%s: %v, %s", method, err, text)
		}
	}
}

func TestBoundsHoldForAnyCharges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		c := newCompany(t, []int{2016, 2027}[i%2], plan.Modules...)
		c.addBook(plan.Savings, MeasuredBook{WithProfit: true, Guaranteed: 1000, BestEstimate: 1000 + 200*random.Float64()}, FutureBook{Premiums: 100})
		c.Capital.Tax = &plan.Tax{Rate: random.Float64(), Justified: 100 * random.Float64()}
		sum, largest := 0.0, 0.0
		draw := func() Change {
			change := Change{Gross: 100 * random.NormFloat64(), Net: 50 * random.NormFloat64()}
			sum += max(change.Gross, 0)
			return change
		}
		for _, name := range shockNames(c.Plan) {
			c.changes[name] = draw()
		}
		for shock := range c.Life {
			c.Life[shock] = draw()
		}
		s := c.answer()
		for _, charge := range []float64{s.Market.Interest, s.Market.Equity, s.Market.Property, s.Market.Spread, s.Market.Currency, s.Life.Total} {
			largest = max(largest, charge)
		}
		c.changes[spread] = Change{Gross: c.changes[spread].Gross + 10, Net: c.changes[spread].Net + 10}
		more := c.answer()
		for name, holds := range map[string]bool{
			"the BSCR lies between the largest charge and their sum": largest <= s.BSCR+1e-9 && s.BSCR <= sum+1e-9,
			"the adjustment is within the benefits":                  -s.Discretionary <= s.ProvisionsAdjustment && s.ProvisionsAdjustment <= 0,
			"taxes absorb no more than is justified":                 -c.Capital.Tax.Justified <= s.TaxAdjustment && s.TaxAdjustment <= 0,
			"the parts add up":                                       math.Abs(s.BSCR+s.Operational+s.Adjustment-s.SCR) < 1e-9 && s.SCR >= 0,
			"the MCR is in its corridor":                             0.25*s.SCR <= s.MCR && s.MCR <= 0.45*s.SCR,
			"a larger loss needs no less":                            more.BSCR >= s.BSCR && more.SCR >= s.SCR-1e-9,
			"market risk is not in the risk margin":                  more.RiskMargin == s.RiskMargin,
		} {
			if !holds {
				t.Fatalf("draw %d: it is not so that %s: %+v", i, name, s)
			}
		}
	}
}

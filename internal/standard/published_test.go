package standard

import (
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// The insurers' figures are from their solvency and financial condition reports for 2025, in
// thousands of euros. Each is rounded, so a total can be out by 2.

func TestAthoraItalia(t *testing.T) {
	c := newCompany(t, 2016, plan.Modules...)
	c.Life = [LifeShockCount]Change{
		Mortality: {Gross: 24423, Net: 19772}, Longevity: {Gross: 1288, Net: 2165}, Expense: {Gross: 21785, Net: 21736},
		LapseMass: {Gross: 142014, Net: 117974}, Catastrophe: {Gross: 1861, Net: 1708},
	}
	// Only the market's gross total is published, so equity bears it all.
	c.changes = map[string]Change{
		interestUp: {Net: 22709}, equityType1: {Gross: 141241, Net: 19596}, property: {Net: 18168}, spread: {Net: 54314}, currencyDown + "USD": {Net: 9934},
	}
	// A name that is as likely to default as not is charged in full.
	c.Capital.Rules.Default.Unrated = 0.5
	c.Capital.Exposures = []plan.Exposure{
		{Name: "a", Kind: plan.Reinsurance, Loss: new(12821.0)}, {Name: "b", Kind: plan.Receivable, Amount: 13337 / 0.15},
	}
	s := c.answer()
	near(t, "gross life", s.Life.Total, 157699, 2)
	near(t, "net life", s.Net.Life.Total, 133543, 2)
	near(t, "net market", s.Net.Market.Total, 89252, 2)
	near(t, "net default", s.Net.Default.Total, 24469, 2)
	near(t, "net BSCR", s.Net.BSCR, 187307, 2)
	s.Default.Total = 33006
	near(t, "gross BSCR", basic(c.Capital.Rules, &s.Charges), 248953, 2)

	c.Capital.Tax = &plan.Tax{Rate: 0.3, Liability: 9250}
	r := requirement(c.Capital, &result.Solvency{Discretionary: 1e6, LinearMCR: 1e6, OperationalParts: result.OperationalParts{Provisions: 22693}}, 248953, s.Net.BSCR)
	near(t, "SCR", r.SCR, 200750, 2)
	near(t, "MCR", r.MCR, 90338, 2)
}

func modules(market, counterparty, life, health, nonLife float64) *result.Charges {
	return &result.Charges{
		Market: result.MarketCharges{Total: market}, Default: result.DefaultCharges{Total: counterparty}, Life: result.LifeCharges{Total: life},
		Health: health, NonLife: nonLife,
	}
}

func TestHelvetiaVita(t *testing.T) {
	c := newCompany(t, 2016, plan.LifeModule)
	c.addBook(plan.Participating, MeasuredBook{WithProfit: true, BestEstimate: 2191399 + 59512, Guaranteed: 2191399, CapitalAtRisk: 6743780})
	c.addBook(plan.UnitLinked, MeasuredBook{Linked: true, BestEstimate: 1464598})
	s := c.answer()
	near(t, "linear MCR", s.LinearMCR, 92960, 2)
	bscr := basic(c.Capital.Rules, modules(107306, 3699, 86468, 0, 0))
	near(t, "BSCR", bscr, 154928, 2)
	c.Capital.Tax, s.OperationalParts.Premiums = &plan.Tax{Rate: 0.3, Justified: 2599}, 11723
	r := requirement(c.Capital, s, bscr, bscr-27924)
	near(t, "SCR", r.SCR, 136129, 2)
	near(t, "MCR", r.MCR, 61258, 2)
}

func TestHDI(t *testing.T) {
	near(t, "BSCR", basic(load(t, 2016), modules(253657, 83119, 144417, 32133, 287140)), 527697, 2)
}

// Lesne (2012), chapter 6: a market SCR from nested simulation, with the standard life module.
func TestLesne(t *testing.T) {
	c := newCompany(t, 2016, plan.MarketModule, plan.LifeModule)
	c.Plan.Market.Rates.Factors = []plan.Factor{{RealWorld: plan.Dynamics{Volatility: 0.05}}}
	c.Life[Mortality], c.Life[Catastrophe] = loss(162923), loss(1055921)
	c.changes = map[string]Change{interestDown: loss(2e6), equityType1: loss(5e6)}
	s := c.answer()
	near(t, "life", s.Life.Total, 1107939, 1)
	partial := Partial(c.Plan, s, finished(8046202))
	near(t, "BSCR", partial.BSCR, 8392034, 1)
	near(t, "SCR", partial.SCR, 8392034, 1)

	// The study takes the cost of that whole SCR. Its one-year rate is printed as 0.27%, and
	// half of that last digit is worth 222.
	c = newCompany(t, 2016, plan.LifeModule)
	c.Plan.Market.Curve = &plan.Curve{Maturities: []float64{1, 9.2059}, Rates: []float64{0.0027, 0.0388}}
	c.Life[Mortality], c.Duration, c.Capital.RiskMargin = loss(8392034), 9.2059, plan.ByDuration
	near(t, "risk margin", c.answer().RiskMargin, 4450291, 222)
}

// Johansson (2008), section 8.8.
func TestJohanssonsSolvencyIMargin(t *testing.T) {
	c := newCompany(t, 2016, plan.LifeModule)
	c.addBook(plan.Participating, MeasuredBook{WithProfit: true, BestEstimate: 14865.69, Reserve: 15102.18, CapitalAtRisk: 23403.08 - 14865.69, Term: 5})
	near(t, "margin", c.answer().SolvencyI, 628.99, 0.005)
}

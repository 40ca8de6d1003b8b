package standard

import (
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// The figures are from a separate computation of Articles 192 to 202, which groups the names
// by probability as Article 201 does.
func TestCounterpartyDefault(t *testing.T) {
	c := newCompany(t, 2016, plan.DefaultModule)
	c.Capital.Exposures = []plan.Exposure{
		{Name: "a", Kind: plan.Cash, Amount: 600, Rating: "A"},
		{Name: "b", Kind: plan.Derivative, Amount: 400, Mitigation: 100, Collateral: 50, Rating: "A+"},
		{Name: "a", Kind: plan.Cash, Amount: 400, Rating: "A"},
		{Name: "c", Kind: plan.Reinsurance, Amount: 2000, Mitigation: 400, Collateral: 100, Rating: "BBB"},
		{Name: "d", Kind: plan.Cash, Amount: 300},
		{Name: "e", Kind: plan.Reinsurance, Amount: -100},
		{Name: "f", Kind: plan.OverdueReceivable, Amount: 50},
		{Name: "g", Kind: plan.Receivable, Amount: 200},
		{Name: "h", Kind: plan.Mortgage, Amount: 1000, Collateral: 1000},
	}
	got := c.answer().Default
	exactly(t, "type 1", got.Type1, 224.17056894481888)
	exactly(t, "type 2", got.Type2, 105)
	exactly(t, "total", got.Total, 310.7801611909177)

	cash := func(name, rating string, amount float64) plan.Exposure {
		return plan.Exposure{Name: name, Kind: plan.Cash, Rating: rating, Amount: amount}
	}
	mortgage := []plan.Exposure{{Name: "h", Kind: plan.Mortgage, Amount: 1000, Collateral: 2000}}
	for name, test := range map[string]struct {
		year      int
		exposures []plan.Exposure
		want      float64
	}{
		// One name's deviation is that of a coin: its loss times the root of p (1 - p).
		"three deviations":    {2016, []plan.Exposure{cash("a", "A", 100)}, 300 * math.Sqrt(0.0005*0.9995)},
		"five deviations":     {2016, []plan.Exposure{cash("a", "BB", 100)}, 500 * math.Sqrt(0.012*0.988)},
		"the whole loss":      {2016, []plan.Exposure{cash("a", "B", 100)}, 100},
		"mixed ratings":       {2016, []plan.Exposure{cash("a", "AA", 300), cash("a", "BB", 100)}, 66.44083006706042},
		"an exempt name":      {2016, []plan.Exposure{cash("EIB", "", 100)}, 0},
		"a secured mortgage":  {2016, mortgage, 0},
		"its floor from 2027": {2027, mortgage, 0.15 * 50},
	} {
		c := withIssuers(newCompany(t, test.year, plan.DefaultModule))
		c.Capital.Exposures = test.exposures
		exactly(t, name, c.answer().Default.Total, test.want)
	}
}

// Worked from Articles 182 to 187, on assets of 10,000.
func TestConcentration(t *testing.T) {
	c := withIssuers(newCompany(t, 2016, plan.MarketModule))
	bond := func(value float64, issuer, rating string, model int) plan.Position {
		return plan.Position{Kind: plan.Bond, MarketValue: value, Credit: plan.Credit{Issuer: issuer, Rating: rating, Model: model}}
	}
	// The company holds twice these positions.
	c.Funds = append(c.Funds, plan.Fund{Positions: []plan.Position{
		bond(150, "mixed", "AA", 0), bond(100, "mixed", "BBB", 3), // a mean step of 1.8
		bond(300, "brazil", "BB", 2), bond(50, "small", "B", 0), bond(1000, "italy", "BBB", 1), bond(500, "EIB", "", 0),
		bond(900, "banks", "A", 3), bond(500, "", "B", 0),
	}})
	c.Funds[1].Holdings = []plan.Holding{
		{Kind: plan.Equity, Weight: 0.2, Credit: plan.Credit{Issuer: "shares"}},
		{Kind: plan.Equity, Weight: 0.8, Index: 2, Credit: plan.Credit{Issuer: "tower"}},
	}
	c.Plan.Assets = []plan.Asset{{Fund: 1, Value: 2000}, {Fund: 2, Value: 7000}, {Fund: plan.CashFund, Value: 1000}}
	want := func(assets float64) float64 {
		return math.Hypot(math.Hypot(0.21*(500-0.03*assets), 0.27*(600-0.015*assets)), math.Hypot(0.73*(400-0.015*assets), 0.12*(1600-0.1*assets)))
	}
	s := c.answer()
	exactly(t, "gross", s.Market.Concentration, want(10000))
	exactly(t, "net", s.Net.Market.Total, want(10000))
	mentions(t, s.Notes, "count as diversified: banks.", 1)
	mentions(t, s.Notes, "but no issuer", 1)

	c.Capital.Exposures = []plan.Exposure{{Name: "bank", Kind: plan.Cash, Amount: 5000}}
	exactly(t, "without the cash at a bank", c.answer().Market.Concentration, want(9000))

	// What a fund will buy is no concentration today.
	c.Funds[2].Holdings = []plan.Holding{{Kind: plan.Bond, Weight: 1, Credit: c.Funds[2].Positions[6].Credit}}
	c.Funds[2].Positions[6].Issuer = "a bank"
	mentions(t, c.answer().Notes, "count as diversified", 0)
	c.Funds[2].Positions[7].Issuer = "named"
	mentions(t, c.answer().Notes, "but no issuer", 0)
}

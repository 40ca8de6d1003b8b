package standard

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// Expected values in this file are worked from the standard matrices.

func finished(scr float64) *result.Result {
	return &result.Result{Capital: &result.Capital{SCR: scr, Confidence: 0.995}}
}

func TestARunThatCoversAllIsTheSCR(t *testing.T) {
	c := newCompany(t, 2016, plan.MarketModule, plan.LifeModule)
	c.addBook(plan.Savings, MeasuredBook{WithProfit: true, BestEstimate: 1000})
	c.Plan.Market.Life = []plan.LifeRisk{{Name: plan.LapseRisk}, {Name: plan.TrendRisk}}
	for _, change := range []Change{{Gross: 90, Net: 30}, {}} {
		c.changes[equityType1], c.Life[LapseMass] = change, change
		s := c.answer()
		partial := Partial(c.Plan, s, finished(77))
		exactly(t, "SCR", partial.SCR, 77)
		exactly(t, "the adjustment", partial.Adjustment, 0)
		if want := []string{"market.equity", "market.property", "life.lapse"}; !slices.Equal(partial.Covers, want) {
			t.Errorf("got %v, want %v", partial.Covers, want)
		}
		if !reflect.DeepEqual(s, c.answer()) {
			t.Error("the standard formula's answer has changed")
		}
	}
}

func TestTheRestKeepsItsChargesAndItsAdjustment(t *testing.T) {
	c := newCompany(t, 2016, plan.MarketModule, plan.LifeModule, plan.OperationalModule)
	c.addBook(plan.Savings, MeasuredBook{WithProfit: true, BestEstimate: 1e5})
	c.changes = map[string]Change{equityType1: {Gross: 90, Net: 30}, interestDown: loss(20)}
	c.Life[Mortality] = Change{Gross: 50, Net: 10}
	market := math.Sqrt(40*40 + 20*20 + 40*20)
	bscr := func(life float64) float64 { return math.Sqrt(market*market + life*life + 0.5*market*life) }
	partial := Partial(c.Plan, c.answer(), finished(40))
	exactly(t, "BSCR", partial.BSCR, bscr(50))
	exactly(t, "SCR", partial.SCR, bscr(10)+0.3*bscr(50))
	exactly(t, "MCR", partial.MCR, 0.25*partial.SCR)

	// Equity takes 60 of the discretionary benefits.
	c.Measured.Books[0].Guaranteed = 1e5 - 65
	exactly(t, "the adjustment", Partial(c.Plan, c.answer(), finished(40)).Adjustment, -5)
}

func TestSpreadIsCoveredOnlyIfAllOfItIsSimulated(t *testing.T) {
	for _, test := range []struct {
		second    plan.Credit
		certain   bool
		want      float64
		kept, sum int
	}{
		{second: plan.Credit{Issuer: "EIB"}, want: 10},
		{second: plan.Credit{Rating: "A"}, want: 110, kept: 1, sum: 1},
		{second: plan.Credit{Model: 1}, certain: true, want: 110, sum: 1},
	} {
		c := withIssuers(newCompany(t, 2016, plan.MarketModule))
		c.Funds[1].Holdings = []plan.Holding{{Kind: plan.Bond, Credit: plan.Credit{Model: 3, Rating: "A"}}, {Kind: plan.Bond, Credit: test.second}}
		c.changes[spread], c.Plan.Market.CertaintyEquivalent = loss(100), test.certain
		partial := Partial(c.Plan, c.answer(), finished(10))
		exactly(t, "SCR", partial.SCR, test.want)
		mentions(t, partial.Notes, "spread is kept", test.kept)
		mentions(t, partial.Notes, "covers no sub-module", test.sum)
	}
}

func TestADoubtfulRunIsNoted(t *testing.T) {
	c, run := newCompany(t, 2016, plan.LifeModule), finished(-3)
	run.Confidence = 0.99
	partial := Partial(c.Plan, c.answer(), run)
	exactly(t, "SCR", partial.SCR, 0)
	for _, words := range []string{"confidence is 99%", "below 0", "includes market risks"} {
		mentions(t, partial.Notes, words, 1)
	}
}

package standard

import (
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// Expected values in this file are worked from Articles 37 and 38.

// runningOff has a mortality charge of 100, and a basic curve at 2% under a volatility adjustment.
func runningOff(t *testing.T, year int, method string, years ...FutureBook) *company {
	c := newCompany(t, year, plan.MarketModule, plan.LifeModule)
	c.Plan.Market.Curve = &plan.Curve{Maturities: []float64{1}, Rates: []float64{0.05}, Basic: []float64{0.02}}
	c.addBook(plan.Annuity, MeasuredBook{BestEstimate: years[0].BestEstimate}, years...)
	c.Life[Mortality], c.changes[equityType1], c.Capital.RiskMargin = loss(100), loss(1e6), method
	c.Capital.Given.IntangibleAssets, c.Capital.Tax = 1e6, &plan.Tax{Rate: 0.3, Justified: 1e6}
	return c
}

func TestProjectedRiskMargin(t *testing.T) {
	c := runningOff(t, 2016, plan.Projected,
		FutureBook{BestEstimate: 1000, Outgo: 1000}, FutureBook{BestEstimate: 400, Outgo: 500, Survivals: 200, Premiums: 10}, FutureBook{Premiums: 1e4})
	c.Years[1].Life = [LifeShockCount]float64{Mortality: 30, LapseUp: 10, LapseMass: 40, Expense: -5}
	c.Years[2].Life[Longevity] = 10
	exactly(t, "life alone", c.answer().RiskMargin, 0.06*(100/1.02+50/1.02/1.02+10/1.02/1.02/1.02))

	c.Capital.Modules, c.Capital.Revisable = plan.Modules, []int{0}
	c.Capital.Exposures = []plan.Exposure{{Name: "a", Kind: plan.Receivable, Amount: 100}}
	life := math.Sqrt(30*30 + 40*40 + 6*6)
	for year, want := range []float64{math.Sqrt(100*100+15*15+0.5*100*15) + 4.5, math.Sqrt(life*life+7.5*7.5+0.5*life*7.5) + 1.8, 10 + 3} {
		exactly(t, "with every module", c.answer().FutureSCRs[year], want)
	}
}

func TestTheRiskMarginOf2027Decays(t *testing.T) {
	years := make([]FutureBook, 30)
	var sum, level float64
	for t := range years {
		years[t] = FutureBook{BestEstimate: float64(30 - t), Outgo: float64(30 - t)}
		value := float64(30-t) / 30 / math.Pow(1.02, float64(t+1))
		sum, level = sum+max(math.Pow(0.96, float64(t)), 0.5)*value, level+value
	}
	s := runningOff(t, 2027, plan.Proportional, years...).answer()
	exactly(t, "proportional", s.RiskMargin, 4.75*sum)
	mentions(t, s.Warnings, "best estimate", 0)

	c := runningOff(t, 2027, plan.ByDuration, years...)
	c.Duration = 12
	exactly(t, "by duration", c.answer().RiskMargin, 4.75*12/1.02/1.02*sum/level)
}

func TestANegativeBestEstimateIsNoDriver(t *testing.T) {
	for _, first := range []float64{-10, 0, 10} {
		s := runningOff(t, 2016, plan.Proportional, FutureBook{BestEstimate: first, Outgo: 800}, FutureBook{BestEstimate: -20, Outgo: 200}).answer()
		exactly(t, "risk margin", s.RiskMargin, 0.06*(100/1.02+25/1.02/1.02))
		mentions(t, s.Warnings, "not above 0", 1)
	}
}

// With no volatility, Vasicek's rate stays at its level.
func TestTheRiskMarginOnAModelsOwnCurve(t *testing.T) {
	c := runningOff(t, 2016, plan.Projected, FutureBook{})
	c.Plan.Market.Curve = nil
	c.Plan.Market.Rates = plan.Rates{Model: plan.Vasicek, Factors: []plan.Factor{{Initial: 0.03, RiskNeutral: plan.Dynamics{Speed: 0.1, Level: 0.03}}}}
	exactly(t, "risk margin", c.answer().RiskMargin, 6*math.Exp(-0.03))
}

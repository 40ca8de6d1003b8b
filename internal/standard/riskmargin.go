package standard

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// riskMargin follows Articles 37 and 58, and records the SCRs that it is the cost of.
func (a *aggregation) riskMargin() float64 {
	s, first, discount := a.answer, a.referenceSCR(), basicDiscount(&a.plan.Market)
	switch a.plan.Capital.RiskMargin {
	case plan.ByDuration:
		s.FutureSCRs = []float64{first}
		return a.byDuration(first, discount)
	case plan.Proportional:
		s.FutureSCRs = a.proportional(first)
	default:
		s.FutureSCRs = a.projected(first)
	}
	sum := 0.0
	for t, scr := range s.FutureSCRs {
		sum = math.FMA(a.weight(t)*scr, discount(float64(t+1)), sum)
	}
	return float64(a.rules.RiskMargin.CostOfCapital * sum)
}

func (a *aggregation) weight(t int) float64 {
	r, weight := &a.rules.RiskMargin, 1.0
	for range t {
		weight *= r.Decay
	}
	return max(weight, r.DecayFloor)
}

// basicDiscount leaves out the volatility adjustment.
func basicDiscount(m *plan.Market) func(t float64) float64 {
	if m.Curve == nil {
		return market.New(m, 1).Discount
	}
	spots := *m.Curve
	if len(spots.Basic) > 0 {
		spots.Rates = spots.Basic
	}
	basic := curve.New(&spots)
	return func(t float64) float64 { return fmath.Exp(basic.LogDiscount(t)) }
}

// referenceSCR is today's, of an undertaking that takes over the policies (Article 38). That has
// no market risk, no intangible assets and no deferred taxes.
func (a *aggregation) referenceSCR() float64 {
	s := a.answer
	without := func(c result.Charges) float64 {
		c.Market.Total, c.Intangibles = 0, 0
		return basic(a.rules, &c)
	}
	bscr := without(s.Charges)
	return bscr - absorbed(bscr, without(s.Net), s.Discretionary) + operational(&a.rules.Operational, s.OperationalParts, bscr)
}

// projected takes each later year's own life and operational charges. The rest run off with the outgo.
func (a *aggregation) projected(first float64) []float64 {
	today, scrs := &a.answer.Net, []float64{first}
	for t, share := range runOff(a.totals(outgo))[1:] {
		year := a.year(t + 1)
		c := result.Charges{Default: result.DefaultCharges{Total: share * today.Default.Total}, Health: share * today.Health, NonLife: share * today.NonLife}
		if Has(a.plan, plan.LifeModule) {
			var charges [LifeShockCount]charge
			for shock, change := range year.Life {
				charges[shock].net = max(change, 0)
			}
			c.Life = lifeModule(a.rules, &charges, net, share*today.Life.Disability, a.revision(year))
		}
		scr := basic(a.rules, &c)
		if r := &a.rules.Operational; Has(a.plan, plan.OperationalModule) {
			v, _ := a.projectedVolumes(year)
			scr += operational(r, v.parts(r), scr)
		}
		scrs = append(scrs, scr)
	}
	return scrs
}

// proportional runs the SCR off with the best estimate, which means nothing if that is negative.
func (a *aggregation) proportional(first float64) []float64 {
	driver := a.totals(func(b FutureBook) float64 { return b.BestEstimate })
	if t := slices.IndexFunc(driver, func(x float64) bool { return x < 0 }); t >= 0 || len(driver) > 1 && driver[0] == 0 {
		a.answer.Warnings = append(a.answer.Warnings, fmt.Sprintf("The best estimate is not above 0 at year %d, so the risk margin runs the SCR off "+
			"with the value of benefits and expenses instead; capital.risk_margin: projected needs no such stand-in", max(t, 0)))
		driver = a.totals(outgo)
	}
	scrs := runOff(driver)
	for t := range scrs {
		scrs[t] *= first
	}
	return scrs
}

// byDuration holds today's SCR for the modified duration. The formula has no place for the
// weights of later years, so it takes their mean over the run-off of the outgo.
func (a *aggregation) byDuration(first float64, discount func(float64) float64) float64 {
	years := a.measured.Duration
	if years <= 0 {
		return 0
	}
	var weighted, total float64
	for t, share := range runOff(a.totals(outgo)) {
		value := float64(share * discount(float64(t+1)))
		weighted, total = math.FMA(a.weight(t), value, weighted), total+value
	}
	modified := years * fmath.Exp(fmath.Log(discount(years))/years)
	return float64(a.rules.RiskMargin.CostOfCapital * modified * first * discount(1) * (weighted / total))
}

func outgo(b FutureBook) float64 { return b.Outgo }

// totals sums a figure over the books, for each year.
func (a *aggregation) totals(figure func(FutureBook) float64) []float64 {
	totals := make([]float64, len(a.measured.Years))
	for t, year := range a.measured.Years {
		for _, book := range year.Books {
			totals[t] += figure(book)
		}
	}
	return totals
}

// runOff is each year's share of the first. It starts at 1, even if there is nothing to run off.
func runOff(driver []float64) []float64 {
	shares := make([]float64, max(len(driver), 1))
	shares[0] = 1
	for t := 1; t < len(driver) && driver[0] > 0; t++ {
		shares[t] = max(driver[t], 0) / driver[0]
	}
	return shares
}

package standard

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/curve"
	"github.com/nestgrid/nestgrid/internal/extrapolation"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
)

// Curves are annual spot rates at each whole year, before and after the interest rate shocks.
type Curves struct {
	Regime     int       `json:"regime"`
	Maturities []float64 `json:"maturities"`
	Rates      []float64 `json:"rates"`
	// Basic is without the volatility adjustment, and nil if there is none.
	Basic []float64 `json:"basic,omitempty"`
	Up    []float64 `json:"up"`
	Down  []float64 `json:"down"`
	// Reextrapolated is set if the shocks were applied to the liquid rates alone, and Assumed
	// if that took the regime's parameters.
	Reextrapolated bool                `json:"reextrapolated"`
	Assumed        *plan.AssumedMethod `json:"assumed_extrapolation,omitempty"`
}

// Origin is what is known of how a curve was built. The zero value is nothing.
type Origin struct {
	// Smoothed is the basic curve with its method, if that is the one of 2027.
	Smoothed *extrapolation.Smoothed
	UFR      *float64
}

// Interest shocks a market's basic curve, and adds the volatility adjustment back
// (Articles 166 and 167). The rules must be valid.
func Interest(rules *regime.Rules, m *plan.Market, origin Origin) (*Curves, error) {
	r := &rules.Interest
	c := &Curves{Regime: rules.Year, Maturities: extrapolation.Grid(nil, plan.MaxTerm), Reextrapolated: r.Reextrapolate}
	if err := c.tabulate(m); err != nil {
		return nil, err
	}
	basic := c.Basic
	if basic == nil {
		basic = c.Rates
	}
	if r.Reextrapolate && origin.Smoothed == nil {
		var err error
		if origin.Smoothed, err = c.assume(&r.Extrapolation, basic, origin.UFR); err != nil {
			return nil, err
		}
	}
	up, down := shocks(r)
	for i, t := range c.Maturities {
		high, low := up(t, basic[i]), down(t, basic[i])
		if r.Reextrapolate {
			high, low = origin.Smoothed.Shocked(up, r.UFRShift).Rate(t), origin.Smoothed.Shocked(down, -r.UFRShift).Rate(t)
		}
		if len(r.Floor) > 0 {
			low = max(low, r.Floor.At(t))
		}
		adjustment := c.Rates[i] - basic[i]
		c.Up, c.Down = append(c.Up, published(high+adjustment)), append(c.Down, published(low+adjustment))
	}
	return c, nil
}

// Into gives a plan its shocked curves.
func (c *Curves) Into(capital *plan.Capital) {
	capital.Up = &plan.Curve{Maturities: c.Maturities, Rates: c.Up}
	capital.Down = &plan.Curve{Maturities: c.Maturities, Rates: c.Down}
	capital.Assumed = c.Assumed
}

func shocks(r *regime.Interest) (up, down func(t, rate float64) float64) {
	size := func(m *regime.Move, t, rate float64) float64 {
		if rate < 0 {
			rate *= m.Negative
		}
		return math.FMA(m.Factor.At(t), rate, m.Shift.At(t))
	}
	up = func(t, rate float64) float64 {
		if r.MinimumRise > 0 {
			return rate + max(size(&r.Up, t, rate), r.MinimumRise)
		}
		return rate + size(&r.Up, t, rate)
	}
	return up, func(t, rate float64) float64 { return rate - size(&r.Down, t, rate) }
}

// assume reads the basic rates as liquid ones, and extends them by the regime's parameters.
func (c *Curves) assume(e *regime.Extrapolation, basic []float64, ufr *float64) (*extrapolation.Smoothed, error) {
	method := extrapolation.Smoothing{UFR: e.UFR, Alpha: e.Alpha, Point: e.Point, From: e.From}
	if ufr != nil {
		method.UFR = *ufr
	}
	for _, year := range e.Weights.Years() {
		method.Weights = append(method.Weights, extrapolation.Weight{Maturity: float64(year), Share: e.Weights[year]})
	}
	smoothed, err := method.Fit(extrapolation.Quotes{Maturities: c.Maturities, Rates: basic})
	if err != nil {
		return nil, err
	}
	c.Assumed = &plan.AssumedMethod{UFR: method.UFR}
	for i, t := range c.Maturities {
		c.Assumed.Gap = max(c.Assumed.Gap, published(math.Abs(smoothed.Rate(t)-basic[i])))
	}
	return smoothed, nil
}

// AssumedNote says that shocked curves were extrapolated with the regime's parameters.
func AssumedNote(rules *regime.Rules, a *plan.AssumedMethod) string {
	e := &rules.Interest.Extrapolation
	return fmt.Sprintf("The shocked curves are extrapolated afresh with the euro's parameters (from %.4g years, alpha %s) to a UFR of %s, since the curve was not built by that method. "+
		"With no shock that alone moves a rate by up to %.0fbp; to avoid it, build the curve with market.curve.extrapolation.method: last-liquid-forward",
		e.Point, percent(e.Alpha), percent(a.UFR), 1e4*a.Gap)
}

func percent(x float64) string { return fmt.Sprintf("%.4g%%", 100*x) }

// published rounds to five decimals as a spreadsheet does: a half goes away from 0, even
// if binary arithmetic has left it a hair short.
func published(rate float64) float64 {
	rounded := math.Round(math.Round(rate*1e13)/1e8) / 1e5
	if rounded == 0 {
		return 0 // and not -0
	}
	return rounded
}

func (c *Curves) tabulate(m *plan.Market) error {
	if m.Curve != nil {
		c.Rates = annualRates(*m.Curve, c.Maturities)
		if basic := *m.Curve; basic.Basic != nil {
			basic.Rates = basic.Basic
			c.Basic = annualRates(basic, c.Maturities)
		}
		return nil
	}
	own := market.New(m, 1)
	for _, t := range c.Maturities {
		discount := own.Discount(t)
		if !(discount > 0) || math.IsInf(discount, 0) {
			return fmt.Errorf("the discount factor for %v years is %v, which gives no rate; lower the volatility, or raise the speed", t, discount)
		}
		c.Rates = append(c.Rates, fmath.Expm1(-fmath.Log(discount)/t))
	}
	return nil
}

// annualRates keeps the digits of each rate that the curve gives as it is wanted.
func annualRates(spots plan.Curve, maturities []float64) []float64 {
	between := curve.New(&spots)
	rates := make([]float64, len(maturities))
	for i, t := range maturities {
		if at, given := slices.BinarySearch(spots.Maturities, t); !spots.Continuous && (given || len(spots.Rates) == 1) {
			rates[i] = spots.Rates[min(at, len(spots.Rates)-1)]
		} else {
			rates[i] = fmath.Expm1(-between.LogDiscount(t) / t)
		}
	}
	return rates
}

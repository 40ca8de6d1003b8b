package standard

import (
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/extrapolation"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
)

func load(t *testing.T, year int) *regime.Rules {
	t.Helper()
	rules, err := regime.Load(year)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

// expect takes the up and down rates by maturity.
func expect(t *testing.T, year int, spots plan.Curve, smoothed *extrapolation.Smoothed, want map[int][2]float64) {
	t.Helper()
	c, err := Interest(load(t, year), &plan.Market{Curve: &spots}, Origin{Smoothed: smoothed})
	if err != nil {
		t.Fatal(err)
	}
	for year, pair := range want {
		if got := [2]float64{c.Up[year-1], c.Down[year-1]}; got != pair {
			t.Errorf("%d, year %d: got %v, want %v", c.Regime, year, got, pair)
		}
	}
}

func flat(rate float64) plan.Curve {
	return plan.Curve{Maturities: []float64{1}, Rates: []float64{rate}}
}

// EIOPA's euro curves of 31 December 2018, with the volatility adjustment.
func TestEIOPAsShockedCurves(t *testing.T) {
	expect(t, 2016, plan.Curve{
		Maturities: []float64{1, 4, 10, 20, 60, 150},
		Rates:      []float64{-0.00093, 0.00194, 0.00966, 0.01515, 0.02989, 0.03624},
		Basic:      []float64{-0.00333, -0.00046, 0.00726, 0.01275, 0.02885, 0.03582},
	}, nil, map[int][2]float64{
		1: {0.00907, -0.00093}, 4: {0.01194, 0.00194}, 10: {0.01966, 0.00741}, 20: {0.02515, 0.01145}, 60: {0.03989, 0.02301}, 150: {0.04624, 0.02908},
	})
}

// Worked from Articles 166 and 167.
func TestShocksByMaturity(t *testing.T) {
	expect(t, 2016, flat(0.1), nil, map[int][2]float64{1: {0.17, 0.025}, 15: {0.133, 0.073}, 55: {0.123, 0.0755}, 100: {0.12, 0.08}})
	// Half of 0.02387 is a tie.
	expect(t, 2016, flat(0.02387), nil, map[int][2]float64{4: {0.03795, 0.01194}})
	expect(t, 2027, flat(0.02), nil, map[int][2]float64{1: {0.0536, -0.0032}, 20: {0.0338, 0.005}})
	// The floor binds.
	expect(t, 2027, flat(-0.015), nil, map[int][2]float64{1: {-0.00275, -0.0125}, 10: {-0.009, -0.01168}, 20: {-0.00995, -0.00893}})
}

// The example in EIOPA's workbook "RFR extrapolation and VA calculation" of 19 May 2026, read
// as zero rates. The figures are those of Open Source Modelling's port of it.
func TestShocksOf2027AreExtrapolatedAfresh(t *testing.T) {
	q := extrapolation.Quotes{Maturities: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 20, 25, 30, 40, 50}}
	for _, percent := range []float64{2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8, 2.8631, 2.927, 2.979, 3.027, 3.0779, 3.143, 3.233, 3.25, 3.2431, 3.206, 3.131} {
		q.Rates = append(q.Rates, percent/100-0.001)
	}
	method := extrapolation.Smoothing{UFR: 0.033, Alpha: 0.11, Point: 20, From: 15}
	for i, share := range []float64{0.33, 0.12, 0.48, 0.04, 0.03} {
		method.Weights = append(method.Weights, extrapolation.Weight{Maturity: q.Maturities[14+i], Share: share})
	}
	smoothed, err := method.Fit(q)
	if err != nil {
		t.Fatal(err)
	}
	up2027, down2027 := shocks(&load(t, 2027).Interest)
	up, down := smoothed.Shocked(up2027, 0).LastForward(), smoothed.Shocked(down2027, 0).LastForward()
	if math.Abs(up-0.040080833262)+math.Abs(down-0.009993603597) > 1e-12 {
		t.Errorf("the last liquid forward rates are %v and %v", up, down)
	}
	expect(t, 2027, flat(0), smoothed, map[int][2]float64{
		1: {0.05482, -0.00288}, 7: {0.04906, 0.01028}, 14: {0.04906, 0.01107}, 18: {0.0482, 0.01043}, 20: {0.04796, 0.01067},
		21: {0.04761, 0.01069}, 30: {0.04476, 0.01325}, 60: {0.03993, 0.02129}, 150: {0.03667, 0.02739},
	})
}

// Vasicek's (1977) bond price.
func TestAModelsOwnCurve(t *testing.T) {
	const initial, speed, level, volatility = 0.01, 0.2, 0.04, 0.015
	m := &plan.Market{Rates: plan.Rates{Model: plan.Vasicek, Factors: []plan.Factor{
		{Initial: initial, RiskNeutral: plan.Dynamics{Speed: speed, Level: level, Volatility: volatility}},
	}}}
	c, err := Interest(load(t, 2016), m, Origin{})
	if err != nil {
		t.Fatal(err)
	}
	for i, years := range c.Maturities {
		b := (1 - math.Exp(-speed*years)) / speed
		a := (level-volatility*volatility/(2*speed*speed))*(b-years) - volatility*volatility*b*b/(4*speed)
		if want := math.Expm1((b*initial - a) / years); !(math.Abs(c.Rates[i]-want) < 1e-13) {
			t.Errorf("%v years: got %v, want %v", years, c.Rates[i], want)
		}
	}
	m.Rates.Factors[0].RiskNeutral = plan.Dynamics{Speed: 0.001, Volatility: 0.2}
	if _, err := Interest(load(t, 2016), m, Origin{}); err == nil {
		t.Error("a discount factor that overflows gives no error")
	}
}

// A flat curve at its own UFR is its own extrapolation. The shocked rate is worked from Article 46.
func TestAssumedExtrapolation(t *testing.T) {
	rules := load(t, 2027)
	c, err := Interest(rules, &plan.Market{Curve: new(flat(0.04))}, Origin{UFR: new(0.04)})
	if err != nil {
		t.Fatal(err)
	}
	if *c.Assumed != (plan.AssumedMethod{UFR: 0.04}) {
		t.Errorf("got %+v", c.Assumed)
	}
	growth := func(years, factor, shift float64) float64 { return years * math.Log1p(0.04*(1+factor)+shift) }
	first := growth(20, 0.25, 0.0088)
	last := 0.33*(first-growth(15, 0.28, 0.0098))/5 + 0.12*(growth(25, 0.22, 0.0078)-first)/5 + 0.48*(growth(30, 0.2, 0.0069)-first)/10 +
		0.04*(growth(40, 0.21, 0.0073)-first)/20 + 0.03*(growth(50, 0.21, 0.0073)-first)/30
	ultimate := math.Log1p(0.0415)
	near(t, "60 years", c.Up[59], math.Expm1((first+40*ultimate+(last-ultimate)*(1-math.Exp(-4.4))/0.11)/60), 5e-6)

	if c, err = Interest(rules, &plan.Market{Curve: new(flat(0.04))}, Origin{}); err != nil || c.Assumed.UFR != 0.033 || c.Assumed.Gap < 0.005 {
		t.Errorf("got %+v, %v", c.Assumed, err)
	}

	// Each maturity by itself, worked from Articles 166 and 167.
	if err := rules.Set("interest.reextrapolate", false); err != nil {
		t.Fatal(err)
	}
	if c, err = Interest(rules, &plan.Market{Curve: new(flat(0.02))}, Origin{}); err != nil || c.Assumed != nil {
		t.Fatal(c.Assumed, err)
	}
	for year, want := range map[int][2]float64{55: {0.02783, 0.00723}, 70: {0.0241, 0.0115}, 150: {0.024, 0.016}} {
		if got := [2]float64{c.Up[year-1], c.Down[year-1]}; got != want {
			t.Errorf("year %d: got %v, want %v", year, got, want)
		}
	}
}

package plan

import (
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// rateRules are the conditions on one short-rate model.
type rateRules struct {
	factors int
	// ownCurve is set if the model makes its curve, and is not fitted to one.
	ownCurve bool
	// squareRoot is set if the factor must not be pushed below 0.
	squareRoot bool
	// The zero Range fixes a parameter at 0.
	initial, speed, level, realWorldLevel, volatility Range
}

var (
	positiveInterest = Range{Max: InterestRange.Max, Percent: true}
	driftRange       = Range{Min: -0.5, Max: 0.5, Percent: true}
	volatilityRange  = Range{Max: 2, Percent: true}
	returnRange      = Range{Min: -0.75, Max: 0.75, Percent: true}
	intensityRange   = Range{Max: 10_000}
	jumpMeanRange    = Range{Min: -2, Max: 2, Percent: true}
)

var rateModels = map[string]rateRules{
	Deterministic: {},
	CIR: {
		factors: 1, ownCurve: true, squareRoot: true,
		initial: positiveInterest, level: positiveInterest, realWorldLevel: positiveInterest,
		speed: Range{Max: 100, AboveMin: true}, volatility: volatilityRange,
	},
	ShiftedCIR: {
		factors: 1, squareRoot: true,
		initial: positiveInterest, level: positiveInterest, realWorldLevel: positiveInterest,
		speed: Range{Max: 100, AboveMin: true}, volatility: volatilityRange,
	},
	HullWhite: {
		factors: 1, realWorldLevel: driftRange,
		speed: Range{Max: 100}, volatility: Range{Max: 0.2, Percent: true},
	},
	G2: {
		factors: 2, realWorldLevel: driftRange,
		speed: Range{Max: 100}, volatility: Range{Max: 0.2, Percent: true},
	},
	Vasicek: {
		factors: 1, ownCurve: true, initial: InterestRange, level: InterestRange, realWorldLevel: InterestRange,
		speed: Range{Max: 100}, volatility: Range{Max: 0.2, Percent: true},
	},
}

var varianceRules = rateRules{
	squareRoot: true, initial: varianceRange, level: varianceRange, realWorldLevel: varianceRange,
	speed: Range{Max: 100}, volatility: Range{Max: 5, Percent: true},
}

// varianceRange goes up to a volatility of 200%.
var varianceRange = Range{Max: 4, Percent: true}

func (v *validator) market() {
	rates := v.Market.Rates
	rules, known := rateModels[rates.Model]
	switch {
	case !known:
		v.unknown("market.rates.model", rates.Model, sortedKeys(rateModels)...)
	case len(rates.Factors) != rules.factors:
		v.addf("market.rates", "has %d factors; expected %d", len(rates.Factors), rules.factors)
	case rules.ownCurve && v.Market.Curve != nil:
		v.addf("market.curve", "is given, but the %s model makes its own curve; remove one of them", rates.Model)
	case !rules.ownCurve && v.Market.Curve == nil:
		v.addf("market.curve", "is missing; %s rates need one, such as {flat: 0.02} or {file: curve.csv}", rates.Model)
	}
	if known && len(rates.Factors) == rules.factors {
		for i, f := range rates.Factors {
			v.factor(func(key string) string {
				if rules.factors > 1 {
					key = item(key, i)
				}
				return "market.rates." + key
			}, f, rules)
		}
	}
	if v.Market.Curve != nil {
		v.curve("market.curve", v.Market.Curve)
	}
	if !v.atMost("market.equities", len(v.Market.Equities), MaxEquities) {
		return
	}
	seen := map[string]bool{}
	for _, index := range v.Market.Equities {
		v.name("market.equities."+index.Name, index.Name, seen)
		v.index("market.equities."+index.Name, index)
	}
	v.issuers()
	before := v.faults
	if v.lifeRisks(); len(rates.Factors) <= 2 && len(v.Market.Issuers) <= MaxIssuers && (v.faults == before || len(v.Market.Life) <= len(LifeRiskNames)) {
		v.correlations()
	}
}

func (v *validator) curve(path string, c *Curve) {
	if len(c.Rates) == 0 || len(c.Rates) != len(c.Maturities) {
		v.addf(path, "has %d maturities and %d rates", len(c.Maturities), len(c.Rates))
		return
	}
	if !v.atMost(path, len(c.Rates), MaxCurvePoints) {
		return
	}
	for i, maturity := range c.Maturities {
		if v.number(path+".maturity", maturity, MaturityRange) && i > 0 && maturity <= c.Maturities[i-1] {
			v.addf(path, "has maturities that do not rise")
		}
		v.number(path+".rate", c.Rates[i], InterestRange)
	}
	if len(c.Basic) > 0 && len(c.Basic) != len(c.Maturities) {
		v.addf(path, "has %d maturities and %d basic rates", len(c.Maturities), len(c.Basic))
		return
	}
	for _, rate := range c.Basic {
		v.number(path+".basic", rate, InterestRange)
	}
}

// factor takes the place in the model of each of its keys.
func (v *validator) factor(path func(key string) string, f Factor, rules rateRules) {
	before := v.faults
	rn, rw := f.RiskNeutral, f.RealWorld
	v.number(path("initial"), f.Initial, rules.initial)
	v.number(path("drift"), rn.Drift, Range{})
	v.number(path("real_world.drift"), rw.Drift, driftRange)
	v.bothMeasures(path, "speed", rn.Speed, rw.Speed, rules.speed, rules.speed)
	v.bothMeasures(path, "level", rn.Level, rw.Level, rules.level, rules.realWorldLevel)
	v.bothMeasures(path, "volatility", rn.Volatility, rw.Volatility, rules.volatility, rules.volatility)
	if pull := float64(rw.Speed * rw.Level); v.faults == before && rules.squareRoot && pull+rw.Drift < 0 {
		v.addf(path("real_world.drift"), "is %s, which would push the rate below 0; expected at least -speed x level, %.6g",
			fault.Number(rw.Drift), -pull)
	}
}

// bothMeasures checks a parameter, and its real-world value unless that is a copy.
func (v *validator) bothMeasures(path func(string) string, key string, riskNeutral, realWorld float64, rn, rw Range) {
	v.number(path(key), riskNeutral, rn)
	if math.Float64bits(realWorld) != math.Float64bits(riskNeutral) {
		v.number(path("real_world."+key), realWorld, rw)
	}
}

func (v *validator) variance(path string, variance *StochasticVariance) {
	names := strings.NewReplacer("initial", "variance", "volatility", "volatility_of_variance")
	v.factor(func(key string) string { return path + "." + names.Replace(key) }, variance.Factor, varianceRules)
	v.number(path+".correlation", variance.Correlation, CorrelationRange)
}

func (v *validator) index(path string, index Index) {
	switch {
	case index.Model != BlackScholes && index.Model != Merton && index.Model != Heston:
		v.unknown(path+".model", index.Model, BlackScholes, Heston, Merton)
		return
	case index.Jumps != nil && index.Model != Merton:
		v.addf(path+".jumps", "is given, but only the merton model has jumps")
	case index.Variance != nil && index.Model != Heston, index.Volatility != 0 && index.Model == Heston:
		v.addf(path, "has a variance or a volatility that its model does not take")
	case index.Jumps != nil:
		v.number(path+".jumps.intensity", index.Jumps.Intensity, intensityRange)
		v.number(path+".jumps.mean", index.Jumps.Mean, jumpMeanRange)
		v.number(path+".jumps.volatility", index.Jumps.Volatility, volatilityRange)
	case index.Variance != nil:
		v.variance(path, index.Variance)
	case index.Model == Merton:
		v.addf(path+".jumps", "is missing")
	case index.Model == Heston:
		v.addf(path+".variance", "is missing")
	}
	if index.Class != "" && !slices.Contains(IndexClasses[1:], index.Class) {
		v.unknown(path+".class", index.Class, IndexClasses...)
	}
	if index.Currency != "" {
		v.check(path+".currency", CheckLabel(index.Currency))
	}
	v.bothMeasures(func(key string) string { return path + "." + key }, "volatility",
		index.Volatility, index.RealWorld.Volatility, volatilityRange, volatilityRange)
	key := ".real_world.risk_premium"
	if index.RealWorld.Total {
		key = ".real_world.expected_return"
	}
	v.number(path+key, index.RealWorld.Return, returnRange)
}

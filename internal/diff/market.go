package diff

import (
	"strconv"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// addMarket takes the parts of the market that a plan holds otherwise than a model writes them.
func (f flattener) addMarket(key string, value any) bool {
	switch v := value.(type) {
	case plan.Market:
		f.fields(key, v, "correlations", "life", "degrees_of_freedom")
		f.add("life_risks", v.Life)
		f.add(key+".copula.degrees_of_freedom", v.DegreesOfFreedom)
		motions := v.Motions()
		for _, c := range v.Correlations {
			a, b := motions[c.A], motions[c.B]
			f.add(key+".correlations["+min(a, b)+", "+max(a, b)+"]", c.Value)
		}
	case plan.Curve:
		f.addCurve(key, v)
	case plan.Rates:
		f.fields(key, v, "factors")
		for i, factor := range v.Factors {
			suffix := ""
			if len(v.Factors) > 1 {
				suffix = "." + strconv.Itoa(i)
			}
			f.addFactor(key, suffix, factor)
		}
	case plan.Factor:
		f.addFactor(key, "", v)
	case plan.Index:
		f.addIndex(key, v)
	case plan.Ratings:
		f.fields(key, v, "names", "rates", "weights", "fitted")
		f.add(key+".transitions.names", v.Names)
		f.add(key+".fit.rating", v.Names[v.Fitted])
		// The matrix itself is not kept.
		generator := append([]float64{}, v.Rates...)
		for _, weights := range v.Weights {
			generator = append(generator, weights...)
		}
		f.leaves[key+".transitions"] = listOf("derived figure", 1, generator)
	default:
		return false
	}
	return true
}

func (f flattener) addCurve(key string, c plan.Curve) {
	f.fields(key, c, "maturities", "rates", "basic", "continuous")
	for name, rates := range map[string][]float64{"rates": c.Rates, "basic": c.Basic} {
		if len(rates) == 1 && name == "rates" {
			f.add(key+".flat", rates[0])
		} else if len(rates) > 0 {
			l := listOf("maturity", 0, rates)
			l.places = c.Maturities
			f.leaves[join(key, name)] = l
		}
	}
	if f.add(key+".compounding", "annual"); c.Continuous {
		f.add(key+".compounding", "continuous")
	}
}

// addRealWorld leaves out what only repeats the risk-neutral value, so that one edit is one change.
func (f flattener) addRealWorld(key string, value, riskNeutral float64) {
	switch value {
	case riskNeutral:
	case 0:
		// As a number, it would pass for one that is left out.
		f.add(key, "zero")
	default:
		f.add(key, value)
	}
}

func (f flattener) addFactor(key, suffix string, factor plan.Factor) {
	f.add(key+".initial"+suffix, factor.Initial)
	neutral, world := factor.RiskNeutral, factor.RealWorld
	for name, values := range map[string][2]float64{
		"speed": {neutral.Speed, world.Speed}, "level": {neutral.Level, world.Level},
		"drift": {neutral.Drift, world.Drift}, "volatility": {neutral.Volatility, world.Volatility},
	} {
		f.add(key+"."+name+suffix, values[0])
		f.addRealWorld(key+".real_world."+name+suffix, values[1], values[0])
	}
}

func (f flattener) addIndex(key string, index plan.Index) {
	f.fields(key, index, "name", "variance", "real_world", "class")
	f.add(key+".type", index.Class)
	if world := index.RealWorld; !world.Total {
		f.add(key+".real_world.risk_premium", world.Return)
	} else if f.add(key+".real_world.expected_return", world.Return); world.Return == 0 {
		f.add(key+".real_world.expected_return", "zero")
	}
	f.addRealWorld(key+".real_world.volatility", index.RealWorld.Volatility, index.Volatility)
	if v := index.Variance; v != nil {
		for name, value := range map[string]float64{"variance": v.Initial, "speed": v.RiskNeutral.Speed, "level": v.RiskNeutral.Level,
			"volatility_of_variance": v.RiskNeutral.Volatility, "correlation": v.Correlation} {
			f.add(join(key, name), value)
		}
		f.addRealWorld(key+".real_world.speed", v.RealWorld.Speed, v.RiskNeutral.Speed)
		f.addRealWorld(key+".real_world.level", v.RealWorld.Level, v.RiskNeutral.Level)
	}
}

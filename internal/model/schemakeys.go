package model

import (
	"maps"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// The type of every key is here, and its name, need and help are in the loader's
// own sections. After adding a key, give it a type and run "make generate".

func (s *schemer) model() schema {
	bounds := plan.Bounds()
	return s.object(modelKeys, types{
		"version": oneOf("1"), "name": anyText(), "currency": anyText(), "valuation_date": anyDate(),
		"market":   s.market(bounds),
		"funds":    byOwnName(s.fund(bounds), plan.MaxFunds),
		"assets":   listOf(s.object(assetKeys, types{"fund": anyText(), "value": numberIn(bounds.Asset)})),
		"tables":   byOwnName(s.lifeTables(), maxNamedTables),
		"lookups":  byOwnName(s.lookup(), plan.MaxBooks),
		"products": byOwnName(s.forms(productForms, types{"formulas": anyText(), "file": anyText()}), plan.MaxBooks),
		"books":    byOwnName(s.book(), plan.MaxBooks),
		"run":      s.run(bounds), "life_risks": s.lifeRisks(bounds),
		"capital": s.capital(),
	})
}

// fileTypes has the types of the keys beside "file", for a table with some fields.
func fileTypes(fields section) types {
	return types{
		"file": anyText(), "sheet": anyText(), "column": anyText(), "encoding": anyText(),
		"columns": byField(fields, anyText()), "ignore": listOf(anyText()), "where": byKey(anyText()),
		"unit": oneKeyOf(units), "units": byField(fields, oneOf(table.FieldUnits...)),
		"decimal": oneKeyOf(decimalMarks), "dates": oneKeyOf(dateOrders), "separator": oneKeyOf(table.Separators),
		"header_row": numberIn(lineRange), "first_row": numberIn(lineRange),
		"table": typed("integer", "string").with(schema{"minimum": 1}),
	}
}

func byMaturity(r plan.Range) schema {
	return byKey(rateIn(r)).with(schema{"propertyNames": schema{"pattern": "^" + numberPattern + "$"}, "minProperties": 1})
}

func curveTypes(flat usual) types {
	return fileTypes(section{{name: "maturity"}, {name: "rate"}, {name: "basic"}}).with(types{
		"compounding": oneOf("annual", "continuous"), "flat": flat.rateIn(plan.InterestRange), "rates": byMaturity(plan.InterestRange),
		"survival": byMaturity(survivalRange), "default_probabilities": byMaturity(defaultRange),
	})
}

func (s *schemer) market(bounds plan.KeyBounds) schema {
	volatility, drift := usualVolatility.rateIn(bounds.Volatility), usualReturn.rateIn(bounds.Return)
	realWorld := types{"risk_premium": drift, "expected_return": drift, "volatility": volatility}
	equity := types{
		"volatility": volatility,
		"jumps":      s.object(jumpKeys, types{"intensity": rateIn(bounds.Intensity), "mean": usualJump.rateIn(bounds.JumpMean), "volatility": volatility}),
		"real_world": s.object(realWorldEquityKeys, realWorld),
		"type":       oneOf(indexTypes...), "currency": anyText(),
	}
	variance := types{"speed": rateIn(bounds.Variance.Speed), "level": rateIn(bounds.Variance.Level)}
	heston := equity.with(variance).with(types{
		"variance": rateIn(bounds.Variance.Initial), "volatility_of_variance": rateIn(bounds.Variance.Volatility),
		"correlation": rateIn(bounds.Correlation), "real_world": s.object(realWorldHestonKeys, realWorld.with(variance)),
	})
	index := func(model string) types {
		if model == plan.Heston {
			return heston
		}
		return equity
	}
	return s.object(marketKeys, types{
		"curve":    s.forms(curveForms, curveTypes(usualInterest).with(types{"extrapolation": s.extrapolation()})),
		"rates":    s.variant(rateModels, "the short-rate model", func(model string) types { return s.factor(model, bounds.Factors[model]) }),
		"equities": byOwnName(s.variant(equityModels, "the index's model", index), plan.MaxEquities),
		"issuers":  byOwnName(s.issuer(bounds), plan.MaxIssuers), "ratings": s.ratings(bounds), "credit": oneOf(creditTreatments...),
		"copula": s.variant(copulas, "the kind of copula", func(string) types { return types{"degrees_of_freedom": numberIn(plan.FreedomRange)} }),
		"correlations": listOf(s.object(correlationKeys, types{
			"between": listOf(anyText()).with(schema{"minItems": 2, "maxItems": 2, "uniqueItems": true}),
			"value":   rateIn(bounds.Correlation),
		})),
	})
}

func (s *schemer) factor(model string, bounds plan.FactorBounds) types {
	dynamics := types{"speed": usualSpeed.rateIn(bounds.Speed), "volatility": usualRateVolatility(model).rateIn(bounds.Volatility)}
	realWorld := dynamics.with(types{"level": usualInterest.rateIn(bounds.RealWorldLevel), "drift": usualDrift.rateIn(bounds.Drift)})
	if model == plan.G2 {
		for _, keys := range []types{dynamics, realWorld} {
			for name, each := range keys {
				keys[name] = listOf(each).with(schema{"minItems": 2, "maxItems": 2})
			}
		}
	}
	return dynamics.with(types{
		"initial": usualInterest.rateIn(bounds.Initial), "level": usualInterest.rateIn(bounds.Level),
		"correlation": rateIn(plan.CorrelationRange), "real_world": s.object(realWorldRateKeys, realWorld),
	})
}

func (s *schemer) hazard() schema {
	return s.define("hazard", s.forms(hazardForms, curveTypes(hazardCurve.usual)))
}

func (s *schemer) issuer(bounds plan.KeyBounds) schema {
	issuer := types{
		"credit":    s.object(intensityKeys, s.factor(plan.ShiftedCIR, bounds.Factors[plan.ShiftedCIR])),
		"liquidity": s.object(liquidityKeys, s.factor(plan.HullWhite, bounds.Factors[plan.HullWhite])),
		"yields":    s.forms(issuerCurveForms, curveTypes(yieldCurve.usual)),
		"spread":    s.define("spread", s.forms(issuerCurveForms, curveTypes(spreadCurve.usual))),
		"hazard":    s.hazard(), "recovery": rateIn(bounds.Recovery),
	}
	return s.variant(issuerModels, "the kind of issuer", func(string) types { return issuer })
}

func (s *schemer) ratings(bounds plan.KeyBounds) schema {
	clock := types{"speed": rateIn(bounds.Clock.Speed), "level": rateIn(bounds.Clock.Level), "volatility": rateIn(bounds.Clock.Volatility)}
	return s.object(ratingsKeys, types{
		"transitions": s.forms(transitionForms, fileTypes(transitionColumns).with(types{
			"years": numberIn(transitionYears), "names": listOf(anyText()), "matrix": listOf(listOf(rateIn(plan.ProbabilityRange))),
		})),
		"clock": s.object(intensityKeys, clock.with(types{
			"initial": rateIn(bounds.Clock.Initial), "real_world": s.object(realWorldRateKeys, clock.with(types{"drift": rateIn(bounds.Clock.Drift)})),
		})),
		"fit": s.object(fitKeys, types{"rating": anyText(), "hazard": s.hazard()}),
	})
}

func (s *schemer) lifeRisks(bounds plan.KeyBounds) schema {
	risks := types{plan.CatastropheRisk: s.object(catastropheKeys, types{
		"probability": rateIn(bounds.CatastropheProbability), "size": rateIn(bounds.CatastropheSize),
	})}
	for name, volatility := range bounds.LifeVolatility {
		risks[name] = s.object(lifeFactorKeys, types{"volatility": rateIn(volatility)})
	}
	return s.object(lifeRiskKeys, risks)
}

func (s *schemer) fund(bounds plan.KeyBounds) schema {
	coupon := usualInterest.rateIn(plan.InterestRange)
	credit := types{
		"index": anyText(), "issuer": anyText(), "sector": anyText(), "rating": anyText(),
		"spread": oneOf(spreadTreatments...), "duration": numberIn(plan.DurationRange),
	}
	holding := credit.with(types{
		"weight": rateIn(plan.ProbabilityRange), "term": numberIn(bounds.BondTerm), "price": usualPrice.rateIn(plan.PriceRange),
		"coupon": coupon.with(schema{"pattern": "^par$|" + coupon["pattern"].(string), "examples": []string{"par"}}),
	})
	holdings := func(kinds variants) schema {
		return listOf(s.variant(kinds, "what is held", func(string) types { return holding })).with(schema{"minItems": 1})
	}
	value := numberIn(plan.AmountRange)
	position := s.object(positionKeys, credit.with(types{
		"id": anyText(), "kind": anyCase(slices.Sorted(maps.Keys(positionKinds)), plan.Bond, plan.Floating, plan.Equity, plan.Cash),
		"nominal": value, "market_value": value, "book_value": value, "coupon": coupon, "price": rateIn(plan.AmountRange),
		"maturity": typed("number", "string"), "maturity_date": anyDate(),
	}))
	margin := usualMargin.rateIn(bounds.Growth)
	return s.forms(fundForms, types{
		"rebalance": oneOf(rebalancings...), "holdings": holdings(holdingKinds),
		"strategy": oneOf(strategies...), "reinvestment": holdings(reinvestmentKinds), "reinvestment_term": numberIn(bounds.BondTerm),
		"positions": s.object(fileKeys, fileTypes(positionKeys)).with(schema{"type": []string{"array", "object"}, "items": position, "minItems": 1}),
		"segregated": s.object(segregatedKeys, types{
			"accounting": oneOf(accountings...), "target_return": margin,
			"lapses": s.object(lapseResponseKeys, types{
				"slope": rateIn(bounds.LapseSlope), "threshold": margin, "cap": rateIn(bounds.LapseCap), "term": numberIn(bounds.BondTerm),
			}),
		}),
	})
}

func (s *schemer) lifeTables() schema {
	scale := fileTypes(scaleLayout.keys()).with(types{
		"base_year": numberIn(plan.YearRange), "form": oneOf(compoundForm, exponentialForm),
		"flat": numberIn(improvementRange), "other_ages": oneOf(nearestAge, zeroElsewhere),
	})
	years := types{"values": oneOf(qx, lx), "later_years": oneOf("last")}
	plain := fileTypes(section{{name: ageField}, {name: qx}, {name: lx}})
	parts := plain.with(types{
		"close":            oneOf("true", "false"),
		"improvement":      s.define("improvement", byPresence(types{"flat": s.object(flatScaleKeys, scale), "file": s.object(fileScaleKeys, scale)})),
		"ultimate":         s.object(byAgeKeys, plain),
		"by_birth_year":    s.object(birthYearKeys, fileTypes(birthYearLayout.keys()).with(years)),
		"by_calendar_year": s.object(calendarYearKeys, fileTypes(calendarYearLayout.keys()).with(years)),
		"select": s.object(selectKeys, fileTypes(selectLayout.keys()).with(types{
			"first_duration": oneOf("0", "1"), "ultimate_age": oneOf(afterSelect, sameRow),
		})),
	})
	// With no table to look at, the loader gives the keys of one by age.
	_, byAge := new(loader).tableForm(nil)
	forms := types{}
	for _, keys := range slices.Concat(tableForms, []section{byAge}) {
		forms[keys[0].name] = s.object(keys, parts)
	}
	one := s.define("life-table", byPresence(forms))
	bySex := s.object(bySexKeys, types{"male": one, "female": one})
	return typed("object").with(schema{
		"if": schema{"anyOf": []schema{{"required": []string{"male"}}, {"required": []string{"female"}}}}, "then": bySex, "else": one,
	})
}

func (s *schemer) forms(forms map[string]section, of types) schema {
	all := types{}
	for form, keys := range forms {
		all[form] = s.object(keys, of)
	}
	return byPresence(all)
}

func (s *schemer) lookup() schema {
	return s.forms(lookupForms, anyFileTypes().with(types{
		"rows": listOf(listOf(rateIn(lookupRange))), "keys": listOf(anyText()), "value": anyText(), "across": listOf(rateIn(lookupRange)),
		"fill_down": oneOf("true", "false"),
	}))
}

// anyFileTypes are for a table whose fields depend on the model.
func anyFileTypes() types {
	return fileTypes(nil).with(types{"columns": byKey(anyText()), "units": byKey(oneOf(table.FieldUnits...))})
}

func (s *schemer) book() schema {
	var products []schema
	for _, product := range plan.Products() {
		var keys section
		fields := types{}
		for _, f := range plan.Fields(product) {
			// Whether a field is missing depends on the defaults too.
			keys, fields[f.Name] = append(keys, key{f.Name, optional, f.Help}), fieldType(f)
		}
		policy := s.define(product+"-policy", s.object(keys, fields))
		file := s.object(policyFileKeys, fileTypes(keys).with(types{
			"codes":   byField(keys, typed("object")),
			"missing": typed("string", "number", "array").with(schema{"items": anyText()}),
		}))
		products = append(products, when("product", schema{"const": product}, schema{"properties": types{
			"defaults": policy.orNull(), "policies": file.with(schema{"type": []string{"array", "object"}, "items": policy, "minItems": 1}),
		}}))
	}
	return s.object(bookKeys, types{
		"product": anyText().with(schema{"examples": plan.Products()}), "defaults": typed("object"), "policies": typed("array", "object"),
		"life_risk": oneOf(plan.MortalityRisk, plan.LongevityRisk),
		"rounding":  oneOf(roundingRules...), "ages": oneKeyOf(ageRules), "not_in_force": oneOf(notInForceRules...),
	}).with(schema{"allOf": products})
}

func (s *schemer) run(bounds plan.KeyBounds) schema {
	return s.object(runKeys, types{
		"method": oneOf(plan.Methods...), "sampling": oneOf(plan.Samplings...), "steps_per_year": oneOf("1", "2", "4", "12"),
		"outer": numberIn(bounds.Outer), "inner": pathsIn(bounds.Inner), "base_paths": pathsIn(plan.BasePathsRange),
		"precision": rateIn(bounds.Precision), "max_paths": numberIn(bounds.MaxPaths), "confidence": rateIn(bounds.Confidence),
		"seed":      numberIn(plan.Range{Whole: true}).with(schema{"maximum": uint64(math.MaxUint64), "description": "a whole number from 0 to 2^64 - 1"}),
		"by_risk":   oneOf("true", "false"),
		"scenarios": s.object(fileKeys, anyFileTypes()),
		"proxy": s.object(proxyKeys, types{
			"points": numberIn(plan.ProxyPointsRange), "inner": pathsIn(plan.ProxyInnerRange),
			"max_terms": numberIn(plan.ProxyTermsRange), "max_degree": numberIn(plan.ProxyDegreeRange),
		}),
	})
}

package plan

// KeyBounds are the ranges that Validate applies to the model file's keys, for
// those who describe the keys or explain a slip.
type KeyBounds struct {
	// Factors is by rate model, for those that have any.
	Factors map[string]FactorBounds
	// Variance is Heston's, and Clock the ratings'.
	Variance, Clock FactorBounds
	// LifeVolatility is by life risk.
	LifeVolatility                          map[string]Range
	CatastropheProbability, CatastropheSize Range

	Volatility, Return, Intensity, JumpMean, Correlation Range
	Recovery, Growth, LapseSlope, LapseCap               Range
	BondTerm, Asset                                      Range
	Outer, Inner, Confidence, Precision, MaxPaths        Range
}

// FactorBounds are the ranges of one short-rate model's parameters.
type FactorBounds struct {
	Initial, Speed, Level, RealWorldLevel, Volatility, Drift Range
}

// Bounds gives the ranges.
func Bounds() KeyBounds {
	b := KeyBounds{
		Factors:    map[string]FactorBounds{},
		Volatility: volatilityRange, Return: returnRange, Intensity: intensityRange, JumpMean: jumpMeanRange, Correlation: CorrelationRange,
		BondTerm: BondTermRange, Asset: assetRange,
		Variance: varianceRules.bounds(), LifeVolatility: lifeVolatilities, CatastropheProbability: catastropheProbability, CatastropheSize: catastropheSize,
		Clock: clockRules.bounds(), Recovery: recoveryRange, Growth: growthRange, LapseSlope: lapseSlopeRange, LapseCap: lapseCapRange,
		Outer: outerRange, Inner: innerRange, Confidence: confidenceRange, Precision: precisionRange, MaxPaths: maxPathsRange,
	}
	for model, r := range rateModels {
		if r.factors > 0 {
			b.Factors[model] = r.bounds()
		}
	}
	return b
}

func (r rateRules) bounds() FactorBounds {
	return FactorBounds{r.initial, r.speed, r.level, r.realWorldLevel, r.volatility, driftRange}
}

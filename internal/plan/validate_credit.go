package plan

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

var (
	clockRange    = Range{Max: 50}
	recoveryRange = Range{Max: 1, BelowMax: true, Percent: true}

	creditRules = rateModels[ShiftedCIR]
	clockRules  = rateRules{squareRoot: true, initial: clockRange, level: clockRange, realWorldLevel: clockRange,
		speed: Range{Max: 100, AboveMin: true}, volatility: Range{Max: 10}}
	liquidityRules = rateModels[HullWhite]
)

func (v *validator) issuers() {
	m := &v.Market
	if m.Ratings != nil {
		v.ratings(m.Ratings)
	}
	if !v.atMost("market.issuers", len(m.Issuers), MaxIssuers) {
		return
	}
	seen := map[string]bool{}
	for _, issuer := range m.Issuers {
		path := "market.issuers." + issuer.Name
		v.name(path, issuer.Name, seen)
		v.number(path+".recovery", issuer.Recovery, recoveryRange)
		switch {
		case issuer.Credit != nil:
			v.intensity(path+".credit", path+".hazard", issuer.Credit, creditRules)
		case m.Ratings == nil:
			v.addf(path, "is corporate, but market.ratings is missing; give the matrix of transitions there")
		case issuer.Yields != nil:
			v.addf(path+".yields", "is given, but a corporate issuer's depend on the rating; give its spread")
		}
		if issuer.Liquidity != nil {
			v.factor(func(key string) string { return path + ".liquidity." + key }, *issuer.Liquidity, liquidityRules)
		}
		if issuer.Yields != nil {
			v.curve(path+".yields", issuer.Yields)
		}
		if issuer.Spread != nil && issuer.Yields != nil {
			v.addf(path+".spread", "is given, and so is yields, which implies it; keep one of them")
		} else if issuer.Spread != nil {
			v.curve(path+".spread", issuer.Spread)
		}
	}
}

func (v *validator) intensity(path, hazardPath string, i *Intensity, rules rateRules) {
	v.factor(func(key string) string { return path + "." + key }, i.Factor, rules)
	before := v.faults
	if i.Hazard == nil {
		return
	}
	v.curve(hazardPath, i.Hazard)
	for at, previous := 0, 0.0; at < len(i.Hazard.Rates) && v.faults == before; at++ {
		total := float64(i.Hazard.Rates[at] * i.Hazard.Maturities[at])
		if total < previous*(1-1e-9) && i.Hazard.Continuous || total < 0 {
			v.addf(hazardPath, "makes survival to %s years likelier than to an earlier time; raise that rate", fault.Number(i.Hazard.Maturities[at]))
		}
		previous = total
	}
}

func (v *validator) ratings(r *Ratings) {
	const path = "market.ratings"
	v.intensity(path+".clock", path+".fit.hazard", &r.Clock, clockRules)
	if len(r.Names) == 0 || len(r.Names) > MaxRatings || len(r.Rates) > MaxRatings || len(r.Weights) != len(r.Names) {
		v.addf(path+".transitions", "has %d ratings, %d rows of weights and %d rates; expected 1 to %d", len(r.Names), len(r.Weights), len(r.Rates), MaxRatings)
		return
	}
	v.reference(path+".fit.rating", r.Fitted, len(r.Names))
	for _, rate := range r.Rates {
		v.number(path+".transitions", rate, Range{Max: 100})
	}
	seen := map[string]bool{}
	for i, weights := range r.Weights {
		v.name(path+".names", r.Names[i], seen)
		sum, size, defaults := 0.0, 0.0, false
		for j, w := range weights[:min(len(weights), len(r.Rates))] {
			sum, size, defaults = sum+w, size+math.Abs(w), defaults || w != 0 && r.Rates[j] > 0
		}
		switch {
		case len(weights) != len(r.Rates) || !(math.Abs(sum-1) < 1e-9 && size < 1e6):
			v.addf(path+".transitions", "gives %s weights that do not add up to 1", fault.Quote(r.Names[i]))
		case !defaults && i == r.Fitted && r.Clock.Hazard != nil:
			v.addf(path+".fit.rating", "is %s, which never defaults; fit another", fault.Quote(r.Names[i]))
		}
	}
}

func (v *validator) credit(path string, c Credit) {
	m := &v.Market
	if c.Issuer != "" {
		v.check(path+".issuer", CheckLabel(c.Issuer))
	}
	v.number(path+".duration", c.Duration, DurationRange)
	v.reference(path+".issuer", c.Model, len(m.Issuers)+1)
	migrates := c.Model > 0 && c.Model <= len(m.Issuers) && m.Issuers[c.Model-1].Credit == nil && m.Ratings != nil
	switch _, known := RatingStep(c.Rating); {
	case migrates && c.Rating == "":
		v.addf(path+".rating", "is missing, but the issuer is corporate; give %s", fault.Join(m.Ratings.Names, "or"))
	case migrates && !slices.Contains(m.Ratings.Names, c.Rating):
		v.unknown(path+".rating", c.Rating, m.Ratings.Names...)
	case !migrates && !known:
		v.addf(path+".rating", "is %s; expected letters such as AA, BBB- or Baa3, or a credit quality step from 0 to 6", fault.Quote(c.Rating))
	}
	if c.Earned && c.Model != 0 {
		v.addf(path+".spread", "is earned, but the issuer has a model that makes it default; remove one of them")
	}
}

// independent reports whether closed-form bond prices need two motions to be so: the rates
// and a spread, or two spreads of one issuer.
func (m *Market) independent(a, b int) bool {
	first, spreads := len(m.Rates.Factors)+len(m.Equities), m.Spreads()
	if b < first || b >= first+len(spreads) {
		return false
	}
	later := spreads[b-first]
	return a < len(m.Rates.Factors) || a >= first && later.Liquidity && m.Moves(spreads[a-first], later.Issuer)
}

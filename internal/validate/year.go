package validate

import (
	"context"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// statistic is a function of two risks, each less its mean and over its standard deviation
// in the model.
type statistic struct {
	Test
	a, b *risk
	of   func(dst, x, y []float64)
}

// yearStudy tests the means, variances and correlations of the first year's changes.
func (v *validation) yearStudy(measure string) study {
	y := newYear(&v.claimed.Market, measure == RealWorld, v.model.StepsPerYear)
	if y.realWorld && v.claimed.Scenarios != nil {
		v.notef("The real-world scenarios come from a file, and are not tested.")
		return study{}
	}
	statistics := slices.Concat(y.moments(), y.pairs(), y.jointSizes())
	s, perYear := study{blocks: valuation.Paths{Count: v.Paths}.Blocks()}, v.model.StepsPerYear
	// The first row is the cash account's, and each risk has one after it.
	drivers, rows := []plan.Driver{{Kind: plan.CashLevel, Step: perYear}}, map[*risk]int{}
	for _, st := range statistics {
		st.Measure, st.Time = measure, 1
		s.tests = append(s.tests, st.Test)
		for _, r := range []*risk{st.a, st.b} {
			if rows[r] == 0 {
				rows[r], drivers = len(drivers), append(drivers, plan.Driver{Kind: r.driver.Kind, Of: r.driver.Of, Step: perYear})
			}
		}
	}
	simulation := v.model.Simulate(market.Span{To: perYear, RealWorld: y.realWorld}, func(int) bool { return true }, scenario.AllIssuers(&v.simulated.Market)...)
	s.newObserver = func() observer {
		p, values, row := simulation.NewPaths(), vec.NewRows(0, len(drivers)), vec.NewRow()
		return func(_ context.Context, block int, samples []sample) error {
			source, lanes := valuation.Paths{Count: v.Paths}.Source(v.claimed.Run.Seed, block)
			add := (*sample).addPairs
			if y.realWorld {
				source, add = valuation.OuterBlock(v.simulated, block, v.Paths), (*sample).add
			}
			p.Draw(source, lanes)
			p.Record(drivers, values)
			for r, at := range rows {
				r.standardise(values.At(at, lanes), values.At(0, lanes), p)
			}
			for i, st := range statistics {
				st.of(row[:lanes], values.At(rows[st.a], lanes), values.At(rows[st.b], lanes))
				add(&samples[i], row[:lanes])
			}
			return nil
		}
	}
	return s
}

// standardise takes the risk's driver.
func (r *risk) standardise(row, cash []float64, p *market.Paths) {
	if r.bare {
		p.Increment(row, r.exposures[0].motion.position)
	}
	if r.overCash {
		vec.Div(row, row, cash)
	}
	if r.logarithm {
		vec.Log(row, row)
	}
	deviation := math.Sqrt(r.variance)
	vec.Affine(row, 1/deviation, row, -r.mean/deviation)
}

// moments are in each risk's own units.
func (y *year) moments() (statistics []statistic) {
	for _, r := range y.risks {
		name, deviation, ofMean, ofVariance := r.name, math.Sqrt(r.variance), yearRounding, yearRounding
		if r.logarithm {
			name = "log " + name
		}
		if r.stochastic() {
			ofMean, ofVariance = rootMean, rootVariance
		}
		statistics = append(statistics,
			statistic{Test{Family: Moments, Name: "mean of " + name, Target: r.mean, Tolerance: ofMean * deviation}, r, r,
				func(dst, x, _ []float64) { vec.Affine(dst, deviation, x, r.mean) }},
			statistic{Test{Family: Moments, Name: "variance of " + name, Target: r.variance, Tolerance: ofVariance * r.variance}, r, r,
				func(dst, x, _ []float64) {
					vec.Mul(dst, x, x)
					vec.Affine(dst, r.variance, dst, 0)
				}})
	}
	return statistics
}

var tiedTo = map[plan.DriverKind]plan.DriverKind{plan.Variance: plan.IndexLevel, plan.SpreadElapsed: plan.SpreadFactor}

// pairs correlates every two risks, but a variance only with its own index, and a spread's
// integral with that spread. Where their covariance has no closed form, a risk's Brownian
// motion stands in for it.
func (y *year) pairs() (statistics []statistic) {
	var seen, shocks []*risk
	for _, b := range y.risks {
		shock := b.brownian()
		switch own, tied := tiedTo[b.driver.Kind]; {
		case tied:
			if i := slices.IndexFunc(seen, func(a *risk) bool { return a.driver == plan.Driver{Kind: own, Of: b.driver.Of} }); i >= 0 {
				statistics = append(statistics, y.correlation(seen[i], b))
			}
			continue
		case b.name == "life."+plan.CatastropheRisk:
			statistics, b = append(statistics, y.correlation(b, shock)), shock
		}
		for i, a := range seen {
			if !a.stochastic() || !b.stochastic() {
				statistics = append(statistics, y.correlation(a, b))
			} else {
				statistics = append(statistics, y.correlation(a, shock), y.correlation(shocks[i], b))
			}
		}
		seen, shocks = append(seen, b), append(shocks, shock)
	}
	return statistics
}

// correlation is the sample's, to first order: x y - ρ (x² + y²)/2 + ρ. Unlike x y alone, it
// has little noise where ρ is near 1 or -1.
func (y *year) correlation(a, b *risk) statistic {
	rho, tolerance := y.covariance(a, b)/math.Sqrt(a.variance*b.variance), yearRounding
	if y.copula != nil {
		tolerance = copulaSeries
	}
	if a.stochastic() || b.stochastic() {
		tolerance = rootCorrelation
	}
	if v, w := a.exposures[0].motion, b.exposures[0].motion; a.heston() || b.heston() {
		tolerance += hestonCorrelation * math.Abs(v.joint*w.joint*y.correlations[v.position][w.position])
	}
	if a.driver.Kind == plan.SpreadFactor && b.driver.Kind == plan.SpreadFactor && a.stochastic() != b.stochastic() {
		// A square-root factor's motion is correlated with a Gaussian one's at the steps' ends only.
		tolerance += math.Abs(rho) * a.forgetting * b.forgetting * y.step * y.step / 12
	}
	return statistic{Test{Family: Correlations, Name: a.name + " with " + b.name, Target: rho, Tolerance: tolerance}, a, b,
		func(dst, x, y []float64) {
			vec.Fill(dst, rho)
			vec.AddProduct(dst, 1, x, y)
			vec.AddProduct(dst, -rho/2, x, x)
			vec.AddProduct(dst, -rho/2, y, y)
		}}
}

// jointSizes test that a copula brings large shocks together, which correlations hardly show.
func (y *year) jointSizes() (statistics []statistic) {
	var shocks []*risk
	for _, r := range y.risks {
		// An index with jumps alone has no shock.
		if e := r.exposures[0]; y.copula == nil || e.motion.apart || e.weight(1) == 0 {
			continue
		}
		b := r.brownian()
		for _, a := range shocks {
			target := y.copula.size(y.correlations[a.exposures[0].motion.position][b.exposures[0].motion.position])
			statistics = append(statistics, statistic{Test{Family: Correlations, Name: "joint size of " + a.name + " and " + b.name, Target: target, Tolerance: copulaSeries}, a, b,
				func(dst, x, y []float64) {
					for lane := range dst {
						dst[lane] = math.Abs(x[lane] * y[lane])
					}
				}})
		}
		shocks = append(shocks, b)
	}
	return statistics
}

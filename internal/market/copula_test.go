package market

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Expected values are gonum's.
func TestStudentTail(t *testing.T) {
	for freedom := 3; freedom <= 50; freedom++ {
		for _, x := range []float64{0, 1e-9, 0.3, 1.7, 1.99, 2.99, 3.01, 8, 60} {
			want := distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.CDF(-x)
			if got := newStudent(freedom).tails([]float64{x})[0]; !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("beyond %v with %d degrees: %v, want %v", x, freedom, got, want)
			}
		}
	}
}

// bothBelow is the chance that two normals with a correlation are both under a limit.
func bothBelow(limit, rho float64) float64 {
	return quad.Fixed(func(x float64) float64 {
		return distuv.UnitNormal.Prob(x) * distuv.UnitNormal.CDF((limit-rho*x)/math.Sqrt(1-rho*rho))
	}, -9, limit, 100, nil, 0)
}

// Expected values are each risk's definition, and the copulas' chances by quadrature.
func TestLifeRisksKeepTheirLawsUnderEitherCopula(t *testing.T) {
	const rho, tail = 0.5, 0.02
	for _, freedom := range []int{0, 4} {
		atEachStepLength(t, fmt.Sprint(freedom), func(t *testing.T, perYear int) {
			p := &plan.Plan{Market: *withNoInterest(plan.Index{Name: "stocks", Volatility: 0.2, RealWorld: plan.IndexDrift{Volatility: 0.2}}),
				Funds: []plan.Fund{{Holdings: []plan.Holding{{Kind: plan.Equity}}}}, Assets: []plan.Asset{{}}, Run: plan.Settings{StepsPerYear: perYear}}
			p.Market.Life = []plan.LifeRisk{{Name: plan.LapseRisk, Volatility: 0.3}, {Name: plan.CatastropheRisk, Probability: 0.1, Size: 0.002}}
			p.Market.Correlations, p.Market.DegreesOfFreedom = []plan.Correlation{{A: 0, B: 1, Value: rho}}, freedom
			drivers := p.Drivers()
			paths, rows := New(&p.Market, perYear).Simulate(Span{To: perYear, RealWorld: true}, func(int) bool { return true }).NewPaths(), vec.NewRows(0, len(drivers))
			limit := distuv.UnitNormal.Quantile(tail)
			both := bothBelow(limit, rho)
			if freedom > 0 {
				nu := float64(freedom)
				both = quad.Fixed(func(w float64) float64 {
					return distuv.ChiSquared{K: nu}.Prob(w) * bothBelow(max(distuv.StudentsT{Sigma: 1, Nu: nu}.Quantile(tail)*math.Sqrt(w/nu), -8), rho)
				}, 0, 60, 300, nil, 0)
			}
			is := func(condition bool) float64 { return map[bool]float64{true: 1}[condition] }
			want := []float64{1, 1, tail, tail, both, 0.1, 0.1 * 0.002, 0.04 / float64(perYear)}
			got := make([]stats.Moments, len(want))
			for block := range uint64(300) {
				paths.Draw(&rng.Block{Seed: 1, Scenario: block}, vec.Lanes)
				paths.Record(drivers, rows)
				for lane := range vec.Lanes {
					at := func(i int) float64 { return rows.At(i, vec.Lanes)[lane] }
					index, lapse, deaths := at(perYear-1), at(perYear), at(perYear+1)
					fallen, few := math.Log(index)+0.02 < 0.2*limit, math.Log(lapse)+0.045 < 0.3*limit
					for i, x := range []float64{index, lapse, is(fallen), is(few), is(fallen && few), is(deaths > 0), deaths, math.Pow(math.Log(at(0))+0.02/float64(perYear), 2)} {
						got[i].Merge(stats.Moments{N: 1, Mean: x})
					}
				}
			}
			for i := range want {
				if !(math.Abs(got[i].Mean-want[i]) <= 4*got[i].Error()) {
					t.Errorf("figure %d is %.5g ± %.2g, want %.5g", i, got[i].Mean, got[i].Error(), want[i])
				}
			}
		})
	}
}

// A normal's fourth moment is three times its variance squared. The two factors nearly
// cancel, and the third life risk is determined by the other two.
func TestTheCopulaLeavesRatesAndDeterminedRisksNormal(t *testing.T) {
	d := plan.Dynamics{Volatility: 0.01}
	p := &plan.Plan{Market: *withNoInterest(), Run: plan.Settings{StepsPerYear: 1}}
	p.Market.Rates, p.Market.DegreesOfFreedom = plan.Rates{Model: plan.G2, Factors: slices.Repeat([]plan.Factor{{RiskNeutral: d, RealWorld: d}}, 2)}, 3
	p.Market.Life = []plan.LifeRisk{{Name: plan.MortalityRisk, Volatility: 0.1}, {Name: plan.LapseRisk, Volatility: 0.1}, {Name: plan.TrendRisk, Volatility: 0.01}}
	p.Market.Correlations = []plan.Correlation{{A: 0, B: 1, Value: -0.95}, {A: 2, B: 4, Value: 0.6}, {A: 3, B: 4, Value: 0.8}}
	drivers := p.Drivers()
	paths, rows := New(&p.Market, 1).Simulate(Span{To: 1, RealWorld: true}, func(int) bool { return true }).NewPaths(), vec.NewRows(0, len(drivers))
	var fourth [2]stats.Moments
	for block := range uint64(400) {
		paths.Draw(&rng.Block{Seed: 1, Scenario: block}, vec.Lanes)
		paths.Record(drivers, rows)
		for lane := range vec.Lanes {
			rate := (paths.FactorOf(0, 1)[lane] + paths.FactorOf(1, 1)[lane]) / (0.01 * math.Sqrt(0.1))
			for i, z := range []float64{rate, rows.At(len(drivers)-1, vec.Lanes)[lane] / 0.01} {
				fourth[i].Merge(stats.Moments{N: 1, Mean: z * z * z * z})
			}
		}
	}
	for i, m := range fourth {
		if !(math.Abs(m.Mean-3) <= 4*m.Error()) {
			t.Errorf("fourth moment %d is %.4g ± %.2g, want 3", i, m.Mean, m.Error())
		}
	}
}

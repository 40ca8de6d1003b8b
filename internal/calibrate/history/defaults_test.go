package history

import (
	"flag"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/migration"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Tables 2 and 3 of Gambaro et al. (2019).
var (
	germany = reversion{0.2199, 0.0037, 0.0404}
	italy   = reversion{0.5430, 0.0270, 0.1712}
	itraxx  = reversion{0.9951, 3.0830, 1.0871}
)

var sovereign = exposure{5, []float64{1}, []float64{1}}

// textbookDefault is by the bond price as Brigo and Mercurio write it, for each rate times the intensity.
func textbookDefault(e exposure, p reversion, intensity float64) float64 {
	probability := 1.0
	for j, d := range e.rates {
		h := math.Sqrt(p.speed*p.speed + 2*d*p.volatility*p.volatility)
		below := 2*h + (p.speed+h)*(math.Exp(h*e.term)-1)
		a := math.Pow(2*h*math.Exp((p.speed+h)*e.term/2)/below, 2*p.speed*p.level/(p.volatility*p.volatility))
		probability -= e.weights[j] * a * math.Exp(-2*(math.Exp(h*e.term)-1)/below*d*intensity)
	}
	return probability
}

func defaultHistory(random *rand.Rand, e exposure, p reversion, perYear float64, steps int) *Series {
	values := cirRates(random, p, perYear, steps).values()
	for i, intensity := range values {
		values[i] = textbookDefault(e, p, intensity)
	}
	return seriesOf(Probabilities, perYear, values)
}

func ratingsOf(t *testing.T, transitions [][]float64) *plan.Ratings {
	t.Helper()
	c, err := migration.Fit(transitions, 1)
	if err != nil {
		t.Fatal(err)
	}
	return &plan.Ratings{Names: []string{"A", "BBB", "B"}, Rates: c.Rates, Weights: c.Weights}
}

var (
	ladder = [][]float64{{0.92, 0.07, 0.009, 0.001}, {0.04, 0.9, 0.055, 0.005}, {0.005, 0.075, 0.85, 0.07}, {0, 0, 0, 1}}
	// cycle has complex eigenvalues, and so large weights that cancel.
	cycle = [][]float64{{0.8, 0.18, 0.019, 0.001}, {0.01, 0.82, 0.16, 0.01}, {0.12, 0.015, 0.8, 0.065}, {0, 0, 0, 1}}
)

// This shares nothing with the fit: it inverts by bisection, takes the slope by differences,
// and sums the transition density as a Poisson mixture of chi-squares.
func TestDefaultLikelihoodMatchesAnIndependentSum(t *testing.T) {
	ratings := ratingsOf(t, ladder)
	for _, c := range []struct {
		e exposure
		p reversion
	}{{sovereign, italy}, {sovereign, germany}, {exposure{3, ratings.Rates, ratings.Weights[1]}, itraxx}} {
		const dt = 1.0 / 12
		probabilities := defaultHistory(seeded(1), c.e, c.p, 1/dt, 20).values()
		p := reversion{0.9 * c.p.speed, 0.8 * c.p.level, 1.1 * c.p.volatility}
		decay := math.Exp(-p.speed * dt)
		unit, degrees := p.volatility*p.volatility*(1-decay)/(4*p.speed), 4*p.speed*p.level/(p.volatility*p.volatility)
		var want, before float64
		for i, probability := range probabilities {
			y := 0.0
			for step := 64.0; step > 1e-16; step /= 2 {
				if textbookDefault(c.e, p, y+step) < probability {
					y += step
				}
			}
			if i > 0 {
				density := 0.0
				for k := range 600 {
					density += distuv.Poisson{Lambda: before * decay / unit / 2}.Prob(float64(k)) * distuv.ChiSquared{K: degrees + 2*float64(k)}.Prob(y/unit) / unit
				}
				want += math.Log(density * 2e-5 / (textbookDefault(c.e, p, y+1e-5) - textbookDefault(c.e, p, y-1e-5)))
			}
			before = y
		}
		h := latent{c.e, probabilities, dt}
		near(t, "the log-likelihood", h.logLikelihood(p), want, 1e-6)
		if p.level *= 100; !math.IsInf(h.logLikelihood(p), -1) {
			t.Errorf("a level that needs intensities below 0 has the log-likelihood %g", h.logLikelihood(p))
		}
	}
}

func TestInvertingTheTextbookProbability(t *testing.T) {
	for _, ratings := range []*plan.Ratings{ratingsOf(t, ladder), ratingsOf(t, cycle)} {
		for _, weights := range ratings.Weights {
			e := exposure{5, ratings.Rates, weights}
			for _, want := range []float64{0.01, 3, 50} {
				for _, guess := range []float64{1e-9, 1, 1e6} {
					got, _ := e.byIntensity(itraxx).invert(textbookDefault(e, itraxx, want), guess)
					near(t, "the intensity", got, want, 1e-6)
				}
			}
		}
	}
}

var defaultSeeds = flag.Int("seeds", 2, "how many histories of defaults to fit for each case")

// Nine fits in ten must have each parameter within 4 standard errors, which is all of a few. At the
// sovereigns' Feller ratio of 1 the level's error is too small, as the fit warns, so 8 in 10 will do.
func TestDefaultsRecoverTheirParameters(t *testing.T) {
	ratings := ratingsOf(t, ladder)
	for _, c := range []struct {
		name string
		e    exposure
		p    reversion
	}{{"Germany", sovereign, germany}, {"Italy", sovereign, italy}, {"clock", exposure{5, ratings.Rates, ratings.Weights[1]}, itraxx}} {
		var within2, within4 [4]int
		for seed := range *defaultSeeds {
			const perYear, steps = 12, 360
			s := defaultHistory(seeded(seed), c.e, c.p, perYear, steps)
			var e estimate
			if c.name == "clock" {
				e = estimateOf(t)(Clock(s, 5, ratings, "BBB"))
			} else {
				e = estimateOf(t)(Sovereign(s, 5, "it"))
			}
			last := reversion{e.values[0], e.values[1], e.values[2]}
			near(t, "the last probability", textbookDefault(c.e, last, e.values[3]), s.points[steps].value, 1e-10)
			for i, want := range append(c.p.values(), cirRates(seeded(seed), c.p, perYear, steps).points[steps].value) {
				if math.Abs(e.values[i]-want) < 2*e.errors[i] {
					within2[i]++
				}
				if math.Abs(e.values[i]-want) < 4*e.errors[i] {
					within4[i]++
				}
			}
		}
		t.Logf("%s: of %d fits, speed, level, volatility and initial are within 2 standard errors in %v, and within 4 in %v", c.name, *defaultSeeds, within2, within4)
		if n := *defaultSeeds; 10*min(within4[0], within4[2], within4[3]) < 9*n || 10*within4[1] < 8*n {
			t.Errorf("%s is not recovered", c.name)
		}
	}
}

func TestDoubtfulFitsToDefaultsWarn(t *testing.T) {
	falling, rising := make([]float64, 60), make([]float64, 60)
	for i, random := 0, seeded(1); i < len(falling); i++ {
		falling[i] = 0.9 - 0.002*float64(i) + 0.001*random.Float64()
		rising[i] = 0.02 * math.Exp(0.05*float64(i)+0.01*random.Float64())
	}
	for _, c := range []struct {
		s    *Series
		want []string
	}{
		{defaultHistory(seeded(0), sovereign, reversion{0.5, 0.02, 0.25}, 12, 120), []string{"Feller's condition fails", "puts the intensity at 0 on 2000-", "errors are rough"}},
		{defaultHistory(seeded(1), sovereign, italy, 252, 82), []string{"poorly", "tend to come out too high"}},
		{seriesOf(Probabilities, 252, falling), []string{"chances of survival", "a model takes only"}},
		{seriesOf(Probabilities, 252, rising), []string{"on a bound of the search"}},
	} {
		f, err := Sovereign(c.s, 5, "it")
		if err != nil {
			t.Fatal(err)
		}
		says(t, strings.Join(f.Warnings, "\n"), c.want...)
	}
}

func TestARatingMustBeAbleToDefaultAsOftenAsTheHistory(t *testing.T) {
	s := defaultHistory(seeded(0), sovereign, italy, 12, 20)
	ratings := &plan.Ratings{Names: []string{"A", "B"}, Rates: []float64{0, 0.1}, Weights: [][]float64{{1, 0}, {0.99, 0.01}}}
	for rating, want := range map[string]string{"A": "never defaults", "B": "only 1% of this rating ever default", "C": "does not have"} {
		if _, err := Clock(s, 5, ratings, rating); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", rating, err, want)
		}
	}
}

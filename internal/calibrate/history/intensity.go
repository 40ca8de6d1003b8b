package history

import (
	"math"
	"slices"
)

// latent is a history of default probabilities, behind which lies a square-root intensity.
type latent struct {
	exposure
	probabilities []float64
	dt            float64
}

// intensities gives the one behind each probability, and the sum of the logs of the
// probability's slopes on all dates but the first.
func (h latent) intensities(p reversion) (intensities []float64, logSlopes float64) {
	curve, guess := h.byIntensity(p), 1.0
	intensities = make([]float64, len(h.probabilities))
	for i, probability := range h.probabilities {
		x, slope := curve.invert(probability, guess)
		if intensities[i] = x; i > 0 {
			logSlopes += math.Log(slope)
		}
		if x > 0 {
			guess = x
		}
	}
	return intensities, logSlopes
}

// logLikelihood is that of each probability given the one before: the intensity's transition
// density over the slope (Pearson and Sun 1994).
func (h latent) logLikelihood(p reversion) float64 {
	intensities, logSlopes := h.intensities(p)
	if !(slices.Min(intensities) > 0) {
		return math.Inf(-1)
	}
	return newCIRStep(p, h.dt).logLikelihood(intensities) - logSlopes
}

// A level is searched as a share of its ceiling, at which the lowest probability would need an
// intensity of 0. The share's log odds are within ± maxOdds.
const maxOdds = 12

// at takes the log of the speed, the log odds of that share, and the log of the volatility.
func (h latent) at(x []float64) reversion {
	speed, volatility := math.Exp(x[0]), math.Exp(x[2])
	ceiling, _ := h.byLevel(speed, volatility).invert(slices.Min(h.probabilities), 1)
	return reversion{speed, ceiling / (1 + math.Exp(-x[1])), volatility}
}

// start completes a point with the volatility of the intensities that it implies.
func (h latent) start(speed, odds float64) []float64 {
	x := []float64{math.Log(speed), odds, math.Log(0.1)}
	for range 4 {
		y, _ := h.intensities(h.at(x))
		var squares, sum float64
		for i := 1; i < len(y); i++ {
			squares, sum = squares+(y[i]-y[i-1])*(y[i]-y[i-1]), sum+y[i-1]
		}
		x[2] = math.Log(squares/(sum*h.dt)) / 2
	}
	return x
}

// intensityFit has the last intensity as a fourth parameter.
type intensityFit struct {
	rateFit
	intensities []float64
	// atCeiling is set if the level is as high as the lowest probability allows.
	atCeiling bool
}

func (h latent) fit() (intensityFit, bool) {
	starts := [][]float64{h.start(0.1, -1), h.start(0.5, 0), h.start(2, 2)}
	l := likelihood{
		box:          []interval{logInterval(speeds.low, speeds.high), {-maxOdds, maxOdds}, {starts[1][2] - 7, starts[1][2] + 7}},
		observations: len(h.probabilities) - 1,
		at:           byDifferences(func(x []float64) float64 { return h.logLikelihood(h.at(x)) }),
	}
	atCeiling := func(x []float64) bool { return x[1] > 0 && l.box[1].touches(x[1]) }
	var best peak
	highest := math.Inf(-1)
	for _, start := range starts {
		found := l.climb(start)
		score := found.value
		// Where Feller's condition fails, the density of an intensity has no bound at 0. A
		// peak at the ceiling must beat the others without what that one date gives it.
		if found.x[1] > maxOdds/2 {
			score -= max(0, 1-newCIRStep(h.at(found.x), h.dt).shape) * found.x[1]
		}
		if score > highest {
			best, highest = found, score
		}
	}
	if best.x == nil {
		return intensityFit{}, false
	}
	if settled := l.settle(best, 0, 1); !atCeiling(settled.x) || best.x[1] > maxOdds/2 {
		best = settled
	}
	report := func(x []float64) []float64 {
		p := h.at(x)
		last, _ := h.byIntensity(p).invert(h.probabilities[len(h.probabilities)-1], 1)
		return append(p.values(), last)
	}
	p, bound := h.at(best.x), append(l.onBounds(best.x), false)
	// The ceiling moves with the speed and the volatility, so a level on it still has an error.
	bound[1] = bound[1] && !atCeiling(best.x)
	intensities, _ := h.intensities(p)
	e := estimate{report(best.x), l.standardErrors(best.x, report), bound}
	return intensityFit{rateFit{e, p, best.value, newCIRStep(p, h.dt).residuals(intensities)}, intensities, atCeiling(best.x)}, true
}

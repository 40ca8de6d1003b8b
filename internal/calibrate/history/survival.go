package history

import "math"

// exposure says how a square-root intensity leads to default. If the intensity adds up to τ
// over the term, the chance of survival is the sum of weights[j] exp(-rates[j] τ).
type exposure struct {
	term           float64
	rates, weights []float64
}

// defaultCurve is the probability of default as a function of one variable, x: the sum of
// weights[j] (1 - exp(-offsets[j] - slopes[j] x)). It rises with x.
type defaultCurve struct{ weights, offsets, slopes []float64 }

// loadings are such that the mean of exp(-rates[j] τ) is exp(-onLevel[j] level - onIntensity[j] intensity).
// That is the bond price of Cox, Ingersoll and Ross (1985) for the intensity times the rate.
func (e exposure) loadings(speed, volatility float64) (onLevel, onIntensity []float64) {
	onLevel, onIntensity = make([]float64, len(e.rates)), make([]float64, len(e.rates))
	for j, rate := range e.rates {
		// In this form nothing divides by the volatility, and no exponential grows.
		variance := rate * volatility * volatility
		gamma := math.Sqrt(speed*speed + 2*variance)
		span := -math.Expm1(-gamma*e.term) / gamma
		y, ratio := span*variance/(gamma+speed), 1.0
		if y > 0 {
			ratio = -math.Log1p(-y) / y
		}
		onLevel[j], onIntensity[j] = 2*speed*rate/(gamma+speed)*(e.term-span*ratio), rate*span/(1-y)
	}
	return onLevel, onIntensity
}

// byIntensity is the probability of default given today's intensity.
func (e exposure) byIntensity(p reversion) defaultCurve {
	offsets, slopes := e.loadings(p.speed, p.volatility)
	for j := range offsets {
		offsets[j] *= p.level
	}
	return defaultCurve{e.weights, offsets, slopes}
}

// byLevel is the probability of default given the level, when today's intensity is 0.
func (e exposure) byLevel(speed, volatility float64) defaultCurve {
	slopes, _ := e.loadings(speed, volatility)
	return defaultCurve{e.weights, make([]float64, len(slopes)), slopes}
}

// most is the probability of ever defaulting.
func (e exposure) most() (probability float64) {
	for j, rate := range e.rates {
		if rate > 0 {
			probability += e.weights[j]
		}
	}
	return probability
}

func (c defaultCurve) at(x float64) (probability, slope float64) {
	for j, w := range c.weights {
		lost := -math.Expm1(-c.offsets[j] - c.slopes[j]*x)
		probability += w * lost
		slope += w * c.slopes[j] * (1 - lost)
	}
	return probability, slope
}

// invert finds the x above 0 that has a probability, and the slope there, from a guess above 0.
// It takes Newton's steps on the log of survival, which is nearly straight, and bisects where
// they stray. Both results are NaN if there is no such x.
func (c defaultCurve) invert(probability, guess float64) (x, slope float64) {
	x, low, high := guess, 0.0, math.Inf(1)
	for range 200 {
		p, slope := c.at(x)
		step := math.Log1p((probability-p)/(1-probability)) * (1 - p) / slope
		if p < probability {
			low = x
		} else {
			high = x
		}
		switch {
		case slope > 0 && (math.Abs(probability-p) < 1e-8*probability || high-low < 1e-14*x && low > 0):
			// One more step squares that error.
			_, slope = c.at(x + step)
			return x + step, slope
		case low < x+step && x+step < min(high, 100*x):
			x += step
		default:
			x = min((low+high)/2, 100*x)
		}
	}
	return math.NaN(), math.NaN()
}

package migration

import (
	"math"
	"slices"
)

const (
	// ridge is the penalty on weights, which holds them below maxWeight.
	ridge = 1e-11
	// maxTerms is how many rates a fit may have before it is pruned.
	maxTerms = 40
)

// approximate fits few real exponentials to the curves, given the real parts of the exact
// rates. It gives nil if it cannot meet the tolerance.
func (c curves) approximate(exact []float64) (rates []float64, weights matrix) {
	distinct := exact[:1:1]
	for _, rate := range exact {
		if rate > 1.001*distinct[len(distinct)-1] && rate <= maxRate {
			distinct = append(distinct, rate)
		}
	}
	candidates := slices.Clone(distinct[1:])
	for rate := max(exact[0]/2, 0.01/horizon); rate < min(maxRate, 8*slices.Max(exact)); rate *= 1.05 {
		candidates = append(candidates, rate)
	}
	// The exact rates are the better start unless they crowd together.
	for _, start := range [][]float64{distinct, distinct[:1]} {
		found := c.prune(c.grow(start, candidates))
		if found != nil && len(found) <= maxRatings && (rates == nil || len(found) < len(rates)) {
			rates = found
		}
	}
	if rates == nil {
		return nil, nil
	}
	return rates, c.regress(rates).weights()
}

// grow adds the candidate that explains most until the fit is good, or gives nil.
func (c curves) grow(start, candidates []float64) []float64 {
	r := c.regress(start)
	columns := make(matrix, len(candidates))
	for k, rate := range candidates {
		columns[k] = r.column(rate)
	}
	for done := 0; ; {
		if rates := slices.Sorted(slices.Values(r.rates)); c.regress(rates).good() {
			return rates
		}
		best, most := -1, 0.0
		for k, x := range columns {
			for _, b := range r.basis[done:] {
				addTo(x, -dot(x, b), b)
			}
			gain := 0.0
			for _, residual := range r.residuals {
				d := dot(x, residual)
				gain += float64(d * d)
			}
			if gain /= dot(x, x) + ridge*ridge; gain > most && !slices.Contains(r.rates, candidates[k]) {
				best, most = k, gain
			}
		}
		if best < 0 || len(r.rates) == maxTerms {
			return nil
		}
		done = len(r.basis)
		r.add(candidates[best])
	}
}

// prune drops each rate that a good fit can do without.
func (c curves) prune(rates []float64) []float64 {
	for j := len(rates) - 1; j > 0; j-- {
		if fewer := slices.Delete(slices.Clone(rates), j, j+1); c.regress(fewer).good() {
			rates = fewer
		}
	}
	return rates
}

// regression is a least-squares fit by modified Gram-Schmidt. The first rate's exponential is
// taken from both sides, so that weights add up to 1. Vectors have an entry for each time,
// and then one for each rate's penalty.
type regression struct {
	curves
	rates     []float64
	first     []float64
	basis     matrix // orthonormal
	triangle  matrix // each column in terms of the basis
	residuals matrix // by rating
	explained matrix // by rating, in terms of the basis
}

func (c curves) regress(rates []float64) *regression {
	r := &regression{curves: c, rates: rates[:1:1], first: c.decayed(rates[0]), explained: zeros(len(c.values), 0)}
	for _, values := range c.values {
		r.residuals = append(r.residuals, r.vector(values))
	}
	for _, rate := range rates[1:] {
		r.add(rate)
	}
	return r
}

func (r *regression) vector(values []float64) []float64 {
	x := make([]float64, len(values)+maxTerms)
	copy(x, values)
	addTo(x[:len(values)], -1, r.first)
	return x
}

func (r *regression) column(rate float64) []float64 { return r.vector(r.decayed(rate)) }

func (r *regression) add(rate float64) {
	x, n := r.column(rate), len(r.basis)
	x[len(r.times)+n] = ridge
	parts := make([]float64, n+1)
	for range 2 { // one pass leaves nearly parallel columns short of orthogonal
		for k, b := range r.basis {
			d := dot(x, b)
			parts[k] += d
			addTo(x, -d, b)
		}
	}
	parts[n] = math.Sqrt(dot(x, x))
	scale(x, 1/parts[n])
	r.rates, r.basis, r.triangle = append(r.rates, rate), append(r.basis, x), append(r.triangle, parts)
	for i, residual := range r.residuals {
		d := dot(x, residual)
		r.explained[i] = append(r.explained[i], d)
		addTo(residual, -d, x)
	}
}

func (r *regression) weights() matrix {
	weights := zeros(len(r.values), len(r.rates))
	for i, row := range weights {
		w := row[1:]
		copy(w, r.explained[i])
		for k := len(w) - 1; k >= 0; k-- {
			w[k] /= r.triangle[k][k]
			addTo(w[:k], -w[k], r.triangle[k])
		}
		balance(row)
	}
	return weights
}

// good leaves half the tolerance for the times between the samples.
func (r *regression) good() bool { return r.within(tolerance/2, r.rates, r.weights()) }

package migration

import (
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
)

const (
	// Sums of exponentials are within tolerance of the chain up to the clock time horizon.
	horizon   = 500
	tolerance = 1e-6
	// maxWeight limits the size of a row of weights, whose terms cancel.
	maxWeight = 5e5
)

// curves has each rating's exact survival at some times.
type curves struct {
	times  []float64
	values matrix // by rating, then time
}

// survival writes exp(τq)1 as sums of exponentials, where q is the generator without default.
func survival(q matrix) (rates []float64, weights matrix, err error) {
	exact, decay := sample(q), q.scaled(-1)
	rates = decay.eigenvalues()
	for j, rate := range rates {
		if rate < 1e-12 { // rounding, where some ratings never default
			rates[j] = 0
		}
	}
	weights = spectral(decay, rates)
	if !exact.within(tolerance/1000, rates, weights) {
		if rates, weights = exact.approximate(rates); rates == nil {
			return nil, nil, fmt.Errorf("no sum of %d exponentials gives the chances of survival to within %g, as happens when ratings move in a cycle; "+
				"check that rows and columns are in the same order, or merge ratings", maxRatings, tolerance)
		}
	}
	if fastest := slices.Max(rates); fastest > maxRate {
		return nil, nil, fmt.Errorf("ratings change at a rate of %.4g a year, and the limit is %d; check that the period is in years", fastest, maxRate)
	}
	for i, row := range weights {
		// The plan knows a rating that never defaults by its exact zeros.
		if rates[0] == 0 && slices.Min(exact.values[i]) > 1-1e-10 {
			clear(row)
			row[0] = 1
		}
	}
	return rates, weights, nil
}

// spectral splits a vector of ones among the eigenvectors. That is meaningful only if the
// eigenvalues are real and distinct.
func spectral(decay matrix, rates []float64) matrix {
	vectors := make(matrix, len(rates))
	for j, rate := range rates {
		vectors[j] = decay.eigenvector(rate)
	}
	for j, share := range vectors.transposed().inverse().apply(ones(len(rates))) {
		scale(vectors[j], share)
	}
	weights := vectors.transposed()
	for _, row := range weights {
		balance(row)
	}
	return weights
}

// balance sets the first weight so that all add up to 1.
func balance(weights []float64) {
	weights[0] = 1 - dot(weights[1:], ones(len(weights)))
}

// sample steps from 0 to the horizon, in steps that double as the fast terms die away.
func sample(q matrix) curves {
	const run = 16
	end := float64(horizon)
	for end*q.norm() > 0.5 {
		end /= 2
	}
	times, values := []float64{0}, matrix{ones(len(q))}
	for start := 0.0; start < horizon; start, end = end, 2*end {
		step := (end - start) / run
		move := q.scaled(step).exp()
		for k := 1; k <= run; k++ {
			times = append(times, start+float64(float64(k)*step))
			values = append(values, move.apply(values[len(values)-1]))
		}
	}
	return curves{times, values.transposed()}
}

// decayed is exp(-rate τ) at each time.
func (c curves) decayed(rate float64) []float64 {
	x := make([]float64, len(c.times))
	for k, t := range c.times {
		x[k] = fmath.Exp(float64(-rate * t))
	}
	return x
}

// within reports whether sums of exponentials are that close to the curves, with usable weights.
func (c curves) within(limit float64, rates []float64, weights matrix) bool {
	terms := make(matrix, len(rates))
	for j, rate := range rates {
		terms[j] = c.decayed(rate)
	}
	return weights.norm() < maxWeight && weights.times(terms).gap(c.values) < limit
}

// Package migration turns a published matrix of rating transitions into a Markov chain in
// continuous time. The result enters the plan, so it has the same bits on every CPU.
package migration

import (
	"errors"
	"fmt"
	"math"
)

const (
	// The plan's limits.
	maxRatings = 30
	maxRate    = 100
	// rounding is how far from 1 a published row may add up.
	rounding = 0.005
)

// Chain is a chain of ratings whose last state is default.
type Chain struct {
	// Generator has the yearly rates of moving from the row's state to the column's.
	Generator [][]float64
	// Adjustment is the largest gap between exp(years x Generator) and the given matrix.
	Adjustment float64
	// After the time τ, the share of rating i that has not defaulted is the sum over j of
	// Weights[i][j] exp(-Rates[j] τ). Rates ascend.
	Rates   []float64
	Weights [][]float64
}

// Fit derives a chain from the probabilities of moving from the row's state to the column's
// in so many years. The last row and column are default. Errors count both from 1.
func Fit(transitions [][]float64, years float64) (*Chain, error) {
	if !(years > 0) || math.IsInf(years, 0) {
		return nil, fmt.Errorf("the matrix covers %g years; give a period above 0", years)
	}
	p, err := normalised(transitions)
	if err != nil {
		return nil, err
	}
	g, err := generator(p, years)
	if err != nil {
		return nil, err
	}
	c := &Chain{Generator: g, Adjustment: g.scaled(years).exp().gap(transitions)}
	if c.Rates, c.Weights, err = survival(g.leading(len(g) - 1)); err != nil {
		return nil, err
	}
	return c, nil
}

// normalised checks a matrix, and scales each row to add up to 1.
func normalised(transitions [][]float64) (matrix, error) {
	n := len(transitions)
	if n < 2 || n > maxRatings+1 {
		return nil, fmt.Errorf("the matrix has %d rows; expected one for each of 1 to %d ratings, and then one for default", n, maxRatings)
	}
	p := zeros(n, n)
	for i, row := range transitions {
		if len(row) != n {
			return nil, fmt.Errorf("row %d has %d entries, but there are %d rows; give each rating, and then default, one row and one column", i+1, len(row), n)
		}
		sum := 0.0
		for j, x := range row {
			if !(x >= 0 && x <= 1+rounding) {
				return nil, fmt.Errorf("row %d, column %d is %g; expected a probability from 0 to 1, such as 0.05 for 5%%", i+1, j+1, x)
			}
			if i == n-1 && j < i && x != 0 {
				return nil, errors.New("the last row leads out of default; put default last, with a row of zeros that ends in 1")
			}
			sum += x
		}
		if math.Abs(sum-1) > rounding+1e-12 {
			return nil, fmt.Errorf("row %d adds up to %.6g; expected 1, to within %g. If withdrawn ratings were left out, divide each row by its sum", i+1, sum, rounding)
		}
		for j, x := range row {
			p[i][j] = x / sum
		}
	}
	return p, nil
}

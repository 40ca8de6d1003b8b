// Package stats summarises samples that are too many to hold, in a fixed order
// of arithmetic.
package stats

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// Z95 is the number of standard errors on each side of a 95% interval.
const Z95 = 1.959963984540054

// Moments are a sample's size, mean, and sum of squared deviations.
type Moments struct{ N, Mean, Squares float64 }

// Add takes in a row of samples.
func (m *Moments) Add(samples []float64) {
	if len(samples) > 0 {
		n := float64(len(samples))
		mean := vec.Sum(samples) / n
		m.Merge(Moments{n, mean, vec.SumSquares(samples, mean)})
	}
}

// Merge takes in another sample (Chan, Golub and LeVeque 1983).
func (m *Moments) Merge(other Moments) {
	if other.N == 0 {
		return
	}
	n, gap := m.N+other.N, other.Mean-m.Mean
	share := other.N / n
	m.Squares += math.FMA(m.N*share*gap, gap, other.Squares)
	m.N, m.Mean = n, math.FMA(share, gap, m.Mean)
}

// Deviation is the sample standard deviation, or 0 for fewer than two samples.
func (m Moments) Deviation() float64 {
	if m.N < 2 {
		return 0
	}
	return math.Sqrt(m.Squares / (m.N - 1))
}

// Error is the standard error of the mean of independent samples.
func (m Moments) Error() float64 { return m.Deviation() / math.Sqrt(max(m.N, 1)) }

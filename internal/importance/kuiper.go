// Package importance ranks a model's uncertain parameters by how far knowing each one
// would move the distribution of a result (Baucells and Borgonovo 2013).
package importance

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/nestgrid/nestgrid/internal/rng"
)

// Classes is the number of parts into which a parameter's range is cut, for a sample of
// n. It grows as the cube root of n, so that the classes get both narrower and fuller, and it
// is a power of two, as are the intervals that a Sobol sequence fills evenly.
func Classes(n int) int { return 1 << (bits.Len(uint(n)) / 3) }

// Kuiper estimates E[sup(F - G) + sup(G - F)], where F is the distribution function of y,
// and G is that of y given x. In place of x it takes x's class, among classes of equal
// count, so one sample serves every parameter. The most it can give is 1 - 1/classes.
// The gaps are read at as many quantiles of y, since the greatest over all y is mostly noise.
func Kuiper(x, y []float64, classes int) float64 {
	n := len(y)
	class, size := make([]int, n), make([]int, classes)
	for rank, i := range order(x) {
		class[i] = rank * classes / n
		size[class[i]]++
	}
	// The gaps are n x size times G - F, which keeps them whole.
	seen, above, below := make([]int, classes), make([]int, classes), make([]int, classes)
	rising, passed := order(y), 0
	for rank, i := range rising {
		seen[class[i]]++
		quantile := (rank + 1) * classes / n
		if quantile == passed || rank+1 < n && y[rising[rank+1]] == y[i] {
			continue
		}
		passed = quantile
		for c := range classes {
			gap := seen[c]*n - (rank+1)*size[c]
			above[c], below[c] = max(above[c], gap), max(below[c], -gap)
		}
	}
	total := 0
	for c := range classes {
		total += above[c] + below[c]
	}
	return float64(total) / float64(n) / float64(n)
}

// Floor is the score that a parameter with no effect on y stays under 19 times in 20, if
// it is drawn at random. The design's Sobol dimensions tend to score less.
func Floor(y []float64, classes int, seed uint64) float64 {
	scores, idle := make([]float64, 199), make([]float64, len(y))
	key := rng.Key(seed, purpose, "floor")
	for trial := range scores {
		for i := range idle {
			idle[i] = uniform(key, uint64(trial*len(y)+i))
		}
		scores[trial] = Kuiper(idle, y, classes)
	}
	slices.Sort(scores)
	return scores[189]
}

// order lists the positions of the values, from the least.
func order(values []float64) []int {
	positions := make([]int, len(values))
	for i := range positions {
		positions[i] = i
	}
	slices.SortStableFunc(positions, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return positions
}

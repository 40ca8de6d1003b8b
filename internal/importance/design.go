package importance

import (
	"strconv"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/rng"
)

const purpose rng.Purpose = "parameters"

// sobolDimensions stops where a few hundred points leave patterns between the
// dimensions, which would lift a parameter with no effect above the Floor.
const sobolDimensions = 6

// Point is one of a design of independent standard normals, one for each parameter: the
// first from a scrambled Sobol sequence, and the rest pseudo-random. Passing over the
// points outside a region leaves the others evenly spread in it.
func Point(seed uint64, number uint32, parameters int) []float64 {
	z := make([]float64, parameters)
	for i := range z {
		if i < sobolDimensions {
			z[i] = fmath.InverseNormal(rng.SobolUniform(seed, purpose, i, number))
		} else {
			z[i] = fmath.InverseNormal(uniform(rng.Key(seed, purpose, strconv.Itoa(i)), uint64(number)))
		}
	}
	return z
}

// uniform is a draw of SplitMix64, in (0, 1).
func uniform(key, number uint64) float64 {
	return float64(rng.Mix(key+number*0x9e3779b97f4a7c15)>>11|1) / (1 << 53)
}

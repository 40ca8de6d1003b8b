package rng

// SobolUniform is one coordinate of a point of a scrambled Sobol sequence, in (0, 1).
// The dimension is below SobolDimensions.
func SobolUniform(seed uint64, purpose Purpose, dimension int, point uint32) float64 {
	key := Mix(Key(seed, purpose, "sobol") + uint64(dimension))
	return newScrambler(key).uniform(sobolDigits(&directions()[dimension], point))
}

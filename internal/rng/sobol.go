package rng

import (
	"math"
	"math/bits"
	"sync"
)

// SobolDimensions is the number of dimensions that there are.
const SobolDimensions = len(joeKuo) + 1

// directions has what each bit of a point's number adds to it, in each dimension,
// with the binary digits in reverse: the first after the point is the lowest bit.
var directions = sync.OnceValue(func() (v *[SobolDimensions][32]uint64) {
	v = new([SobolDimensions][32]uint64)
	for d := range v {
		var m [32]uint64
		for i := range m {
			m[i] = 1
			if d > 0 {
				m[i] = nextDirection(m[:i], joeKuo[d-1].polynomial, joeKuo[d-1].first)
			}
			v[d][i] = bits.Reverse64(m[i] << (63 - i))
		}
	}
	return v
})

// nextDirection is Sobol's recurrence (Bratley and Fox 1988).
func nextDirection(m []uint64, polynomial uint, first []uint64) uint64 {
	i, degree := len(m), len(first)
	if i < degree {
		return first[i]
	}
	next := m[i-degree]
	for lag := 1; lag <= degree; lag++ {
		if polynomial>>(degree-lag)&1 == 1 {
			next ^= m[i-lag] << lag
		}
	}
	return next
}

// sobolDigits is one coordinate of a point, with its digits in reverse.
func sobolDigits(directions *[32]uint64, point uint32) (digits uint64) {
	for ; point != 0; point &= point - 1 {
		digits ^= directions[bits.TrailingZeros32(point)]
	}
	return digits
}

// scrambler flips each digit at random, according to the digits before it, as
// Owen (1995) does. Sums and products let a bit affect only higher ones, which
// are the later digits (Laine and Karras 2011; Burley 2020). Every point is then
// uniform, and the points are as evenly spread as before.
type scrambler struct{ add, multiply uint64 }

func newScrambler(key uint64) scrambler { return scrambler{Mix(key), Mix(^key) | 1} }

func (s scrambler) uniform(digits uint64) float64 {
	digits ^= digits * 0x9e3779b97f4a7c16
	digits = (digits + s.add) * s.multiply
	digits ^= digits * 0xbf58476d1ce4e5ba
	digits ^= digits * 0x94d049bb133111e6
	return math.Float64frombits(0x3ff<<52|bits.Reverse64(digits)>>12) - (1 - 0x1p-53)
}

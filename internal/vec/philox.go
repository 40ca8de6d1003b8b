package vec

import "math"

// Philox fills a and b with uniforms from Philox4x32-10 (Salmon, Moraes, Dror
// and Shaw 2011). Lane i has the counter's first word raised by i; a takes the
// first two words of its output and b the other two. The values are odd
// multiples of 2^-53, so never 0 or 1, and 1 - u is exact.
func Philox(a, b []float64, key [2]uint32, counter [4]uint32) {
	b = b[:len(a)]
	words := [6]uint64{uint64(counter[0]), uint64(counter[1]), uint64(counter[2]), uint64(counter[3]),
		uint64(key[0]), uint64(key[1])}
	for i := philox(a, b, &words); i < len(a); i++ {
		c0, c1, c2, c3 := counter[0]+uint32(i), counter[1], counter[2], counter[3]
		k0, k1 := key[0], key[1]
		for range 10 {
			p0, p1 := 0xD2511F53*uint64(c0), 0xCD9E8D57*uint64(c2)
			c0, c1, c2, c3 = uint32(p1>>32)^c1^k0, uint32(p1), uint32(p0>>32)^c3^k1, uint32(p0)
			k0, k1 = k0+0x9E3779B9, k1+0xBB67AE85
		}
		a[i], b[i] = uniform(c0, c1), uniform(c2, c3)
	}
}

func uniform(high, low uint32) float64 {
	mantissa := (uint64(high)<<32 | uint64(low)) >> 12
	return math.Float64frombits(0x3ff<<52|mantissa) - (1 - 0x1p-53)
}

// laneNumbers is read by the assembly.
//
//nolint:unused
var laneNumbers = func() (numbers [32]uint64) {
	for i := range numbers {
		numbers[i] = uint64(i)
	}
	return numbers
}()

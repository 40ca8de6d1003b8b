package main

import op "github.com/mmcloughlin/avo/operand"

// philox keeps each 32-bit word in the low half of a 64-bit lane. The multiply
// ignores the high half, so nothing has to clear it.
func philox(g *generator) {
	g.define("philox", "a, b []float64, words *[6]uint64", "", func(k *kernel) {
		words := k.Load(k.Param("words"), k.GP64())
		word := func(i int) value { return k.broadcast(op.Mem{Base: words, Disp: 8 * i}) }
		k.each(k.width/2, func() {
			first := k.XMM()
			k.VMOVQ(k.lane, first)
			numbers := k.fresh(func(i int, dst op.Op) { k.VMOVUPD(global("laneNumbers", i*k.width), dst) })
			c0 := k.apply(k.VPADDQ, k.apply(k.VPADDQ, numbers, k.broadcast(first)), word(0))
			c1, c2, c3, k0, k1 := word(1), word(2), word(3), word(4), word(5)
			for range 10 {
				p0, p1 := k.apply(k.VPMULUDQ, c0, k.bits(0xD2511F53)), k.apply(k.VPMULUDQ, c2, k.bits(0xCD9E8D57))
				c0, c1 = k.xor3(k.shiftRight(p1, 32), c1, k0), p1
				c2, c3 = k.xor3(k.shiftRight(p0, 32), c3, k1), p0
				k.VPADDQ(k.bits(0x9E3779B9)[0], k0[0], k0[0])
				k.VPADDQ(k.bits(0xBB67AE85)[0], k1[0], k1[0])
			}
			k.store("a", k.uniform(c0, c1))
			k.store("b", k.uniform(c2, c3))
		})
	})
}

// xor3 may overwrite a.
func (k *kernel) xor3(a, b, c value) value {
	if k.width == 4 {
		return k.xor(a, k.xor(b, c))
	}
	const oddParity = 0x96
	for i := range k.unroll {
		k.VPTERNLOGQ(op.Imm(oddParity), c.at(i), b.at(i), a[i])
	}
	return a
}

func (k *kernel) uniform(high, low value) value {
	bits := k.or(k.shiftLeft(high, 32), k.and(low, k.bits(1<<32-1)))
	return k.sub(k.or(k.shiftRight(bits, 12), k.number(1)), k.number(1-0x1p-53))
}

package main

import (
	"math"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func functions(g *generator) {
	g.define("exp", "dst, x []float64", "", func(k *kernel) {
		k.each(4, func() { k.store("dst", k.exp(k.row("x"))) })
	})
	g.define("inverseNormal", "dst, u []float64", "", func(k *kernel) {
		k.each(k.width/4+1, func() { k.store("dst", k.inverseNormal(k.row("u"))) })
	})
	g.define("logarithm", "dst, x []float64", "", func(k *kernel) {
		k.each(2, func() {
			k.store("dst", k.log(k.min(k.max(k.load("x"), k.number(0x1p-1022)), k.number(math.MaxFloat64))))
		})
	})
	g.define("upperTail", "dst, z []float64", "", func(k *kernel) {
		k.each(2, func() { k.store("dst", k.upperTail(k.load("z"))) })
	})
	g.define("polynomial", "dst, x, p []float64", "", func(k *kernel) {
		k.each(8, func() { k.store("dst", k.polynomial()) })
	})
	g.define("addPolynomial", "dst, weight, x, p []float64", "", func(k *kernel) {
		k.each(8, func() {
			p := k.polynomial()
			k.store("dst", k.timesPlus(p, k.load("weight"), k.row("dst")))
		})
	})
}

// exp follows fmath.Exp.
func (k *kernel) exp(x value) value {
	const ln2High, rounder = 0x1.62e42feep-1, 0x1.8p52 + 2*1023
	r := k.min(k.number(710), k.max(k.number(-746), x))
	t := k.timesPlus(k.copy(r), k.number(math.Log2E), k.number(rounder))
	whole := k.sub(t, k.number(rounder))
	k.plusProduct(r, whole, k.number(-ln2High))
	k.plusProduct(r, whole, k.number(-(math.Ln2 - ln2High)))
	p := k.horner(r, "expTaylor", 0, 14, 1)
	half := k.shiftRight(t, 1)
	rest := k.apply(k.VPSUBQ, t, half)
	p = k.mul(p, k.shiftLeft(half, 52))
	return k.mul(p, k.shiftLeft(rest, 52))
}

// log follows fmath.Log, for positive normal numbers.
func (k *kernel) log(x value) value {
	const one, rootHalf = 0x3ff0000000000000, 0x3fe6a09e667f3bcd
	bits := k.apply(k.VPADDQ, x, k.bits(one-rootHalf))
	e := k.sub(k.or(k.shiftRight(bits, 52), k.number(0x1p52)), k.number(0x1p52+1023))
	m := k.apply(k.VPADDQ, k.and(bits, k.bits(1<<52-1)), k.bits(rootHalf))
	s := k.div(k.sub(m, k.number(1)), k.add(m, k.number(1)))
	series := k.mul(s, k.horner(k.mul(s, s), "logSeries", 0, 10, 1))
	return k.plusProduct(series, e, k.number(math.Ln2))
}

// inverseNormal follows fmath.InverseNormal, without its far tails.
func (k *kernel) inverseNormal(u value) value {
	const sign = 1 << 63
	logTail := k.log(k.min(k.sub(k.number(1), u), u))
	r := k.sub(k.sqrt(k.xor(logTail, k.bits(sign))), k.number(1.6))
	numerator, denominator := k.horner(r, "normalTail", 0, 8, 1), k.horner(r, "normalTail", 8, 8, 1)

	q := k.add(k.number(-0.5), u)
	numerator = k.or(numerator, k.and(q, k.bits(sign)))
	c := k.minusProduct(k.copy(k.number(0.180625)), q, q)
	choose := func(centre, tail value) value { return k.ifAtMost(k.abs(q), k.number(0.425), centre, tail) }
	numerator = choose(k.mul(q, k.horner(c, "normalCentre", 0, 8, 1)), numerator)
	return k.div(numerator, choose(k.horner(c, "normalCentre", 8, 8, 1), denominator))
}

// upperTail follows fmath.NormalCDF of -z.
func (k *kernel) upperTail(z value) value {
	a := k.min(k.number(40), k.abs(z))
	tail := k.mul(k.exp(k.mul(k.mul(a, a), k.number(-0.5))), k.horner(a, "millsRatio", 0, 8, 1))
	tail = k.div(tail, k.horner(a, "millsRatio", 8, 8, 1))
	return k.ifAtMost(k.number(0), z, tail, k.sub(k.number(1), tail))
}

// polynomial evaluates the parameter p, of any length, at the row x.
func (k *kernel) polynomial() value {
	// Eight chains keep two multipliers busy. AVX2 has too few registers for all
	// their arguments, so it reads the last two from memory each time.
	x, held := k.row("x"), k.unroll
	if k.width == 4 {
		held = min(held, 6)
	}
	for i, lanes := range x[:held] {
		x[i] = k.register()
		k.VMOVUPD(lanes, x[i])
	}
	return k.polynomialOf(k.rows["p"], k.Load(k.Param("p").Len(), k.GP64()), x)
}

// polynomialOf takes the address of the coefficients, and their number, which it uses up.
func (k *kernel) polynomialOf(first, left reg.Register, x value) value {
	coefficient := op.Mem{Base: first, Index: left, Scale: 8, Disp: -8}
	p := k.copy(k.broadcast(coefficient))
	top, end := k.newLabel("term"), k.newLabel("end")
	k.DECQ(left)
	k.JZ(op.LabelRef(end))
	k.Label(top)
	k.fusedInto(k.VFMADD132PD, p, k.broadcast(coefficient), x)
	k.DECQ(left)
	k.JNZ(op.LabelRef(top))
	k.Label(end)
	return p
}

package main

import op "github.com/mmcloughlin/avo/operand"

func arithmetic(g *generator) {
	g.define("fill", "dst []float64, c float64", "", func(k *kernel) {
		c := k.scalar("c")
		k.each(4, func() { k.store("dst", c) })
	})
	binary := func(name string, operation func(k *kernel, a, b value) value) {
		g.define(name, "dst, x, y []float64", "", func(k *kernel) {
			k.each(4, func() { k.store("dst", operation(k, k.load("x"), k.row("y"))) })
		})
	}
	binary("add", (*kernel).add)
	binary("mul", (*kernel).mul)
	binary("div", (*kernel).div)
	binary("maximum", (*kernel).max)
	g.define("sqrt", "dst, x []float64", "", func(k *kernel) {
		k.each(4, func() { k.store("dst", k.sqrt(k.row("x"))) })
	})
	g.define("atLeast", "dst, x []float64, c float64", "", func(k *kernel) {
		c := k.scalar("c")
		k.each(4, func() { k.store("dst", k.max(c, k.row("x"))) })
	})
	g.define("choose", "dst, x, yes, no []float64, c float64", "", func(k *kernel) {
		c := k.scalar("c")
		k.each(2, func() { k.store("dst", k.ifAtMost(k.load("x"), c, k.row("yes"), k.load("no"))) })
	})
	g.define("affine", "dst, x []float64, a, b float64", "", func(k *kernel) {
		a, b := k.scalar("a"), k.scalar("b")
		k.each(4, func() { k.store("dst", k.timesPlus(k.load("x"), a, b)) })
	})
	g.define("axpy", "dst, x, y []float64, a float64", "", func(k *kernel) {
		a := k.scalar("a")
		k.each(4, func() { k.store("dst", k.timesPlus(k.load("x"), a, k.row("y"))) })
	})
	g.define("mulAdd", "dst, x, y, z []float64", "", func(k *kernel) {
		k.each(4, func() { k.store("dst", k.timesPlus(k.load("x"), k.load("y"), k.row("z"))) })
	})
}

func reductions(g *generator) {
	g.define("sum", "x []float64, p *partials", "", func(k *kernel) {
		k.intoPartials(func(p value) { k.update(k.VADDPD, p, k.row("x")) })
	})
	g.define("dot", "x, y []float64, p *partials", "", func(k *kernel) {
		k.intoPartials(func(p value) { k.plusProduct(p, k.load("x"), k.row("y")) })
	})
	g.define("sumSquares", "x []float64, centre float64, p *partials", "", func(k *kernel) {
		centre := k.scalar("centre")
		k.intoPartials(func(p value) {
			d := k.sub(k.load("x"), centre)
			k.plusProduct(p, d, d)
		})
	})
	g.define("reach", "x []float64, centre float64", ", largest float64", func(k *kernel) {
		centre, largest := k.scalar("centre"), k.zeros(4)
		k.each(4, func() { k.raise(largest, k.abs(k.sub(centre, k.row("x")))) })
		k.returnLargest(largest)
	})
}

// intoPartials accumulates in 16 lanes, whatever the registers' width.
func (k *kernel) intoPartials(body func(partials value)) {
	partials := k.zeros(16 / k.width)
	k.loop(len(partials), func() { body(partials) })
	dst := k.Load(k.Param("p"), k.GP64())
	for i, r := range partials {
		k.VMOVUPD(r, op.Mem{Base: dst, Disp: 8 * k.width * i})
	}
}

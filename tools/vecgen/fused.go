package main

import op "github.com/mmcloughlin/avo/operand"

func fused(g *generator) {
	g.define("squareStep", "next, integral, x, shock, carried []float64, decay, offset, floor, before, after float64", "", squareStep)
	g.define("accrue", "growth, next, deflator, interest []float64", ", largest float64", accrue)
	g.define("discountedStep", "next, integral, x, shock, carried, growth, later, deflator []float64, "+
		"decay, offset, floor, before, after, centre, scale float64", ", largest float64", discountedStep)
	g.define("addPuts", "dst, deflator, price []float64, puts []Put", "", addPuts)
	g.define("credit", "amount, growth []float64, deposit, slope, intercept, capSlope, capIntercept, floor float64", "", credit)
	g.define("addProduct", "dst, x, y []float64, a float64", "", func(k *kernel) {
		a := k.scalar("a")
		k.each(4, func() { k.store("dst", k.timesPlus(k.mul(a, k.row("x")), k.load("y"), k.row("dst"))) })
	})
}

func squareStep(k *kernel) {
	root, finish := k.squareStepper()
	k.each(4, func() { finish(root(0)) })
}

// squareStepper loads the terms. It gives what takes the square roots, so many lanes ahead, and
// what does the rest of a step with those of the current lanes.
func (k *kernel) squareStepper() (root func(ahead int) value, finish func(root value) (next, integral value)) {
	decay, offset, floor := k.scalar("decay"), k.scalar("offset"), k.scalar("floor")
	root = func(ahead int) value {
		x := k.row("x")
		for i := range x {
			x[i] = x[i].(op.Mem).Offset(8 * ahead)
		}
		return k.sqrt(k.timesPlus(k.copy(x), decay, offset))
	}
	return root, func(root value) (next, integral value) {
		root = k.add(root, k.row("shock"))
		next = k.timesPlus(root, root, floor)
		integral = k.plusProduct(k.timesPlus(k.load("x"), k.scalar("before"), k.row("carried")), k.scalar("after"), next)
		k.store("integral", integral)
		k.store("next", next)
		return next, integral
	}
}

// discountedStep starts the next lanes' square roots before it finishes the current ones, which
// keeps the divider busy.
func discountedStep(k *kernel) {
	root, finish := k.squareStepper()
	largest, farthest := k.zeros(1), k.zeros(1)
	rest := func(roots value) {
		next, interest := finish(roots)
		k.raise(farthest, k.abs(k.sub(next, k.scalar("centre"))))
		k.accrue(interest, largest, "later")
	}
	unroll, few := k.pick(2, 4), k.newLabel("few")
	group := unroll * k.width
	k.CMPQ(k.lanes, op.U32(group))
	k.JLT(op.LabelRef(few))
	k.unroll = unroll
	roots := root(0)
	k.SUBQ(op.U32(group), k.lanes)
	k.loop(unroll, func() {
		ahead := root(group)
		rest(roots)
		for i := range roots {
			k.VMOVUPD(ahead[i], roots[i])
		}
	})
	k.unroll = unroll
	rest(roots)
	k.ADDQ(op.U32(group), k.lanes)
	k.ADDQ(op.U32(group), k.lane)
	k.Label(few)
	k.each(1, func() { rest(root(0)) })
	k.returnLargest(k.max(largest, k.mul(farthest, k.scalar("scale"))))
}

func accrue(k *kernel) {
	unroll := k.pick(3, 4)
	largest := k.zeros(1)
	k.each(unroll, func() { k.accrue(k.load("interest"), largest, "next") })
	k.returnLargest(largest)
}

func (k *kernel) accrue(x, largest value, deflated string) {
	square := k.mul(x, x)
	even, odd := k.horner(square, "expTaylor", 0, 4, 2), k.horner(square, "expTaylor", 1, 4, 2)
	k.raise(largest, square)
	k.store("growth", k.plusProduct(k.copy(even), x, odd))
	k.store(deflated, k.mul(k.minusProduct(even, x, odd), k.row("deflator")))
}

func addPuts(k *kernel) {
	zero := k.number(0)
	k.each(4, func() {
		price, payoff := k.load("price"), k.copy(zero)
		put, left := k.GP64(), k.Load(k.Param("puts").Len(), k.GP64())
		k.MOVQ(k.rows["puts"], put)
		top := k.newLabel("put")
		k.Label(top)
		shortfall := k.max(zero, k.sub(k.broadcast(op.Mem{Base: put}), price))
		k.plusProduct(payoff, shortfall, k.broadcast(op.Mem{Base: put, Disp: 8}))
		k.ADDQ(op.Imm(16), put)
		k.DECQ(left)
		k.JNZ(op.LabelRef(top))
		k.store("dst", k.timesPlus(payoff, k.load("deflator"), k.row("dst")))
	})
}

func credit(k *kernel) {
	slope, intercept, floor := k.scalar("slope"), k.scalar("intercept"), k.scalar("floor")
	capSlope, capIntercept, deposit := k.scalar("capSlope"), k.scalar("capIntercept"), k.scalar("deposit")
	k.each(4, func() {
		growth := k.load("growth")
		most := k.timesPlus(k.copy(growth), capSlope, capIntercept)
		credited := k.max(floor, k.min(most, k.timesPlus(growth, slope, intercept)))
		k.store("amount", k.mul(credited, k.add(deposit, k.row("amount"))))
	})
}

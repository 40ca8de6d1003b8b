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
	step := k.squareStepper()
	k.each(4, func() { step() })
}

// squareStepper loads the terms, and gives what writes a step for the current lanes.
func (k *kernel) squareStepper() func() (next, integral value) {
	decay, offset, floor := k.scalar("decay"), k.scalar("offset"), k.scalar("floor")
	before, after := k.scalar("before"), k.scalar("after")
	return func() (next, integral value) {
		x := k.load("x")
		root := k.add(k.sqrt(k.timesPlus(k.copy(x), decay, offset)), k.row("shock"))
		next = k.timesPlus(root, root, floor)
		integral = k.plusProduct(k.timesPlus(x, before, k.row("carried")), after, next)
		k.store("integral", integral)
		k.store("next", next)
		return next, integral
	}
}

// discountedStep does the rest of its work while the square roots are being taken.
func discountedStep(k *kernel) {
	step, largest, farthest := k.squareStepper(), k.zeros(1), k.zeros(1)
	k.each(k.pick(2, 4), func() {
		next, interest := step()
		distance := k.sub(next, k.scalar("centre"))
		k.raise(farthest, k.mul(distance, distance))
		k.accrue(interest, largest, "later")
	})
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

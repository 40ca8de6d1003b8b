package migration

import "math"

// exp is the matrix exponential, by scaling, Taylor's series and squaring.
func (a matrix) exp() matrix {
	_, exponent := math.Frexp(a.norm())
	halvings := max(0, exponent+1)
	a = a.scaled(math.Ldexp(1, -halvings))
	e := identity(len(a))
	for k := 16; k > 0; k-- {
		e = a.times(e).scaled(1 / float64(k)).shifted(1)
	}
	for range halvings {
		e = e.times(e)
	}
	return e
}

// log is the principal logarithm, by square roots and then Mercator's series. There is none
// if an eigenvalue is 0 or negative.
func (a matrix) log() (matrix, bool) {
	n, root, power := len(a), a, 1.0
	for root.shifted(-1).norm() > 0.25 {
		var ok bool
		if root, ok = root.sqrt(); !ok || power > 1<<20 {
			return nil, false
		}
		power *= 2
	}
	x, sum := identity(n).plus(-1, root), zeros(n, n)
	for k := 28; k > 0; k-- {
		sum = x.times(sum.shifted(1 / float64(k)))
	}
	sum = sum.scaled(-power)
	return sum, sum.exp().gap(a) < 1e-8
}

// sqrt is the principal square root (Denman and Beavers 1976).
func (a matrix) sqrt() (matrix, bool) {
	y, z := a, identity(len(a))
	for range 25 {
		before := y
		y, z = y.plus(1, z.inverse()).scaled(0.5), z.plus(1, y.inverse()).scaled(0.5)
		// Convergence is quadratic, so what remains is far smaller than this step.
		if y.gap(before) < 1e-11 {
			return y, true
		}
	}
	return nil, false
}

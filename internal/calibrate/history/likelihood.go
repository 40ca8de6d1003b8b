package history

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// interval bounds one coordinate of a search.
type interval struct{ low, high float64 }

func logInterval(low, high float64) interval { return interval{math.Log(low), math.Log(high)} }

func (b interval) nearest(x float64) float64 { return min(max(x, b.low), b.high) }

func (b interval) touches(x float64) bool { return min(x-b.low, b.high-x) < 1e-5*(b.high-b.low) }

// likelihood is a log-likelihood over a box. Its coordinates are logarithms, or are
// scaled by the data, so that one step of differences suits them all.
type likelihood struct {
	box []interval
	// at also fills in the gradient, unless that is nil.
	at func(x, gradient []float64) float64
	// observations scales the search's tolerances.
	observations int
}

// byDifferences gives a function the gradient that it lacks.
func byDifferences(f func(x []float64) float64) func(x, gradient []float64) float64 {
	return func(x, gradient []float64) float64 {
		if gradient != nil {
			fd.Gradient(gradient, f, x, &fd.Settings{Formula: fd.Central, Step: 1e-5})
		}
		return f(x)
	}
}

// peak is a local maximum.
type peak struct {
	x     []float64
	value float64
}

// climb goes uphill from start. Each coordinate is the sine of a free one, which makes a
// bound an ordinary stationary point that the search can reach.
func (l likelihood) climb(start []float64) peak {
	n := len(l.box)
	free, x, slope := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, b := range l.box {
		half := (b.high - b.low) / 2
		// A start on a bound would never leave it.
		free[i] = half * math.Asin(interval{-0.999, 0.999}.nearest((start[i]-b.low)/half-1))
	}
	best := peak{slices.Clone(start), math.Inf(-1)}
	var latest []float64
	var value float64
	evaluate := func(free []float64) {
		if slices.Equal(free, latest) {
			return
		}
		for i, b := range l.box {
			half := (b.high - b.low) / 2
			x[i] = b.nearest(b.low + half*(1+math.Sin(free[i]/half)))
		}
		if value, latest = l.at(x, slope), append(latest[:0], free...); value > best.value {
			best = peak{slices.Clone(x), value}
		}
	}
	size := float64(l.observations)
	problem := optimize.Problem{
		Func: func(free []float64) float64 {
			evaluate(free)
			return -value / size
		},
		Grad: func(gradient, free []float64) {
			evaluate(free)
			for i, b := range l.box {
				gradient[i] = -slope[i] / size * math.Cos(2*free[i]/(b.high-b.low))
			}
		},
	}
	settings := &optimize.Settings{GradientThreshold: 1e-6 / size, FuncEvaluations: 1000, Converger: &optimize.FunctionConverge{Absolute: 1e-14, Iterations: 5}}
	// At the limit of precision the line search ends in an error, and the best point stands.
	// Whether that is a maximum is for covariance to say.
	_, _ = optimize.Minimize(problem, free, settings, &optimize.BFGS{Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4, CurvatureFactor: 0.9}})
	return best
}

// settle moves some coordinates to a bound that is no worse. A likelihood can flatten
// towards one, and the climb stall.
func (l likelihood) settle(best peak, coordinates ...int) peak {
	for _, i := range coordinates {
		for _, end := range []float64{l.box[i].low, l.box[i].high} {
			x := slices.Clone(best.x)
			x[i] = end
			if value := l.at(x, nil); value >= best.value {
				best = peak{x, value}
			}
		}
	}
	return best
}

// onBounds says which coordinates are at an end of their intervals.
func (l likelihood) onBounds(x []float64) []bool {
	bound := make([]bool, len(x))
	for i, b := range l.box {
		bound[i] = b.touches(x[i])
	}
	return bound
}

// standardErrors are those of some functions of the coordinates at a maximum, from the
// observed Fisher information and the delta method. Coordinates on a bound are held fixed.
// They are all 0 unless x is a strict maximum in the others.
func (l likelihood) standardErrors(x []float64, report func(x []float64) []float64) []float64 {
	var inside []int
	for i, bound := range l.onBounds(x) {
		if !bound {
			inside = append(inside, i)
		}
	}
	moved := func(by []float64) []float64 {
		y := slices.Clone(x)
		for k, i := range inside {
			y[i] += by[k]
		}
		return y
	}
	errs, origin := make([]float64, len(report(x))), make([]float64, len(inside))
	if len(inside) == 0 {
		return errs
	}
	information, cost := mat.NewSymDense(len(inside), nil), func(by []float64) float64 { return -l.at(moved(by), nil) }
	fd.Hessian(information, cost, origin, &fd.Settings{Formula: fd.Central, Step: 1e-3})
	var factors mat.Cholesky
	var covariance mat.SymDense
	if !factors.Factorize(information) || factors.InverseTo(&covariance) != nil {
		return errs
	}
	// This is the squared distance to the maximum, in standard errors.
	slope := mat.NewVecDense(len(inside), fd.Gradient(nil, cost, origin, &fd.Settings{Formula: fd.Central, Step: 1e-5}))
	if !(mat.Inner(slope, &covariance, slope) < 0.01) {
		return errs
	}
	jacobian := mat.NewDense(len(errs), len(inside), nil)
	fd.Jacobian(jacobian, func(y, by []float64) { copy(y, report(moved(by))) }, origin, &fd.JacobianSettings{Formula: fd.Central})
	for i := range errs {
		errs[i] = math.Sqrt(mat.Inner(jacobian.RowView(i), &covariance, jacobian.RowView(i)))
	}
	return errs
}

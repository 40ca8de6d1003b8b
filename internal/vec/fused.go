package vec

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
)

// SquareStep is one step of a square-root diffusion and of its time integral.
type SquareStep struct {
	Decay, Offset, Floor float64
	// The weights of the step's two ends in the integral.
	Before, After float64
}

// Apply sets next to (sqrt(Decay x + Offset) + shock)² + Floor, and integral
// to carried + Before x + After next.
func (s *SquareStep) Apply(next, integral, x, shock, carried []float64) {
	n := len(next)
	integral, x, shock, carried = integral[:n], x[:n], shock[:n], carried[:n]
	for i := squareStep(next, integral, x, shock, carried, s.Decay, s.Offset, s.Floor, s.Before, s.After); i < n; i++ {
		root := math.Sqrt(math.FMA(s.Decay, x[i], s.Offset)) + shock[i]
		y := math.FMA(root, root, s.Floor)
		integral[i] = math.FMA(s.After, y, math.FMA(s.Before, x[i], carried[i]))
		next[i] = y
	}
}

// Discount is Apply, and then Accrue with the integral as the interest. If it reports so, then
// no lane of next is further than radius from centre.
func (s *SquareStep) Discount(next, integral, x, shock, carried, growth, later, deflator []float64, centre, radius float64) (near bool) {
	const limit = accrualReach * accrualReach
	n := len(next)
	i, largest := discountedStep(next, integral[:n], x[:n], shock[:n], carried[:n], growth[:n], later[:n], deflator[:n],
		s.Decay, s.Offset, s.Floor, s.Before, s.After, centre, limit/radius)
	// The margin is for rounding.
	if i == n && largest < 0.999*limit {
		return true
	}
	s.Apply(next[i:], integral[i:], x[i:], shock[i:], carried[i:])
	Accrue(growth[:n], later, deflator, integral)
	return false
}

// accrualReach is how far eight terms give e^x within 6e-10.
const accrualReach = 0.25

// Accrue sets growth to e^interest and next to deflator e^-interest, within 1
// part in 1e9. No two rows may be the same.
func Accrue(growth, next, deflator, interest []float64) {
	n := len(growth)
	next, deflator, interest = next[:n], deflator[:n], interest[:n]
	// One series gives both exponentials, as cosh + sinh and cosh - sinh.
	c := &fmath.ExpTaylor
	i, largest := accrue(growth, next, deflator, interest)
	for ; i < n; i++ {
		x := interest[i]
		square := x * x
		even := math.FMA(math.FMA(math.FMA(c[6], square, c[4]), square, c[2]), square, c[0])
		odd := math.FMA(math.FMA(math.FMA(c[7], square, c[5]), square, c[3]), square, c[1])
		growth[i] = math.FMA(x, odd, even)
		next[i] = deflator[i] * math.FMA(-x, odd, even)
		if square > largest {
			largest = square
		}
	}
	if largest > accrualReach*accrualReach {
		Exp(growth, interest)
		Div(next, deflator, growth)
	}
}

// Put is an amount of options to sell at Strike.
type Put struct{ Strike, Amount float64 }

// AddPuts adds deflator times the puts' payoff at price to dst. A NaN price
// gives NaN.
func AddPuts(dst, deflator, price []float64, puts []Put) {
	if len(puts) == 0 {
		return
	}
	deflator, price = deflator[:len(dst)], price[:len(dst)]
	for i := addPuts(dst, deflator, price, puts); i < len(dst); i++ {
		payoff := 0.0
		for _, p := range puts {
			payoff = math.FMA(p.Amount, max(p.Strike-price[i], 0), payoff)
		}
		dst[i] = math.FMA(deflator[i], payoff, dst[i])
	}
}

// Credit turns a fund's growth g over a year into that of a policy:
// max(min(Slope g + Intercept, CapSlope g + CapIntercept), Floor).
type Credit struct{ Slope, Intercept, CapSlope, CapIntercept, Floor float64 }

// Of is the policy's growth on one path.
func (c *Credit) Of(growth float64) float64 {
	return greater(c.Floor, lesser(math.FMA(growth, c.CapSlope, c.CapIntercept), math.FMA(growth, c.Slope, c.Intercept)))
}

// Apply adds a deposit to each amount, and grows it as the fund's growth says.
func (c *Credit) Apply(amount, growth []float64, deposit float64) {
	growth = growth[:len(amount)]
	for i := credit(amount, growth, deposit, c.Slope, c.Intercept, c.CapSlope, c.CapIntercept, c.Floor); i < len(amount); i++ {
		amount[i] = (amount[i] + deposit) * c.Of(growth[i])
	}
}

// AddProduct adds a x y to dst.
func AddProduct(dst []float64, a float64, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := addProduct(dst, x, y, a); i < len(dst); i++ {
		dst[i] = math.FMA(x[i]*a, y[i], dst[i])
	}
}

package exact

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Put is Black's (1976) undiscounted put on a forward whose log has a variance.
func Put(forward, strike, variance float64) float64 {
	if variance == 0 {
		return max(strike-forward, 0)
	}
	d := (math.Log(strike/forward) + variance/2) / math.Sqrt(variance)
	return strike*distuv.UnitNormal.CDF(d) - forward*distuv.UnitNormal.CDF(d-math.Sqrt(variance))
}

// CIR has the formulas of Cox, Ingersoll and Ross (1985), as Brigo and Mercurio
// (2006, section 3.2.3) write them.
type CIR struct{ Rate, Speed, Level, Volatility float64 }

func (c CIR) h() float64 { return math.Sqrt(c.Speed*c.Speed + 2*c.Volatility*c.Volatility) }

func (c CIR) affine(term float64) (a, b float64) {
	h := c.h()
	denominator := 2*h + (c.Speed+h)*math.Expm1(h*term)
	power := 2 * c.Speed * c.Level / (c.Volatility * c.Volatility)
	return math.Pow(2*h*math.Exp((c.Speed+h)*term/2)/denominator, power), 2 * math.Expm1(h*term) / denominator
}

// Bond is the price of 1 paid after a term.
func (c CIR) Bond(term float64) float64 {
	a, b := c.affine(term)
	return a * math.Exp(-b*c.Rate)
}

// BondPut is the price of the right to sell, at expiry, the bond that matures at
// maturity.
func (c CIR) BondPut(expiry, maturity, strike float64) float64 {
	h, variance := c.h(), c.Volatility*c.Volatility
	rho, psi := 2*h/(variance*math.Expm1(h*expiry)), (c.Speed+h)/variance
	a, b := c.affine(maturity - expiry)
	critical := math.Log(a/strike) / b
	above := func(scale float64) float64 {
		return 1 - noncentralChiSquare(2*critical*scale, 4*c.Speed*c.Level/variance, 2*rho*rho*c.Rate*math.Exp(h*expiry)/scale)
	}
	return strike*c.Bond(expiry)*above(rho+psi) - c.Bond(maturity)*above(rho+psi+b)
}

// noncentralChiSquare is the distribution function, as a Poisson mixture.
func noncentralChiSquare(x, freedom, noncentrality float64) (p float64) {
	for j := 0.0; j < noncentrality+200 && x > 0; j++ {
		p += distuv.Poisson{Lambda: noncentrality / 2}.Prob(j) * distuv.ChiSquared{K: freedom + 2*j}.CDF(x)
	}
	return p
}

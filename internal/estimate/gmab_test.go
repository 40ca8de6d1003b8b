package estimate

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/exact"
)

// The examples gmab-exact and gmab-hull-white have the same policies.
const gmabRate, gmabFee, gmabStay, gmabVolatility = 0.02, 0.015, 0.99 * 0.97, 0.2

// gmabIncome is the value of their fees less their guarantee, given the bond that
// matures with them and the variance of the index's forward until then.
func gmabIncome(policies, account float64, years int, bond, variance float64) float64 {
	fees, t := 0.0, float64(years)
	for k := range years {
		fees += math.Pow(gmabStay*(1-gmabFee), float64(k)) * gmabFee * account
	}
	return policies * (fees - math.Pow(gmabStay, t)*bond*exact.Put(account*math.Pow(1-gmabFee, t)/bond, 100, variance))
}

// gmabAtYearOne adds the first year's fee.
func gmabAtYearOne(index, bond, variance float64) float64 {
	return 1e5*index*gmabFee + gmabIncome(1000*gmabStay, 100*index*(1-gmabFee), 9, bond, variance)
}

// gmab is the example gmab-exact in closed form.
type gmab struct{}

func (gmab) income(volatility float64) float64 {
	return gmabIncome(1000, 100, 10, math.Exp(-10*gmabRate), 10*volatility*volatility)
}

// nav is at year one, after a standard normal shock.
func (gmab) nav(shock float64) float64 {
	const variance = gmabVolatility * gmabVolatility
	index := math.Exp(gmabRate + 0.04 - variance/2 + gmabVolatility*shock)
	return 40000*math.Exp(gmabRate) + gmabAtYearOne(index, math.Exp(-9*gmabRate), 9*variance)
}

// The NAV rises with the index, so its quantile is the NAV at the index's.
func (g gmab) scr() float64 {
	return 40000 + g.income(gmabVolatility) - math.Exp(-gmabRate)*g.nav(distuv.UnitNormal.Quantile(0.005))
}

// root finds where a rising function is 0.
func root(f func(float64) float64, low, high float64) float64 {
	for range 60 {
		if middle := (low + high) / 2; f(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// hullWhiteSCR is that of the example gmab-hull-white, with the formulas of Brigo
// and Mercurio (2006, section 4.2 and appendix B), and the own assets' part of it.
func hullWhiteSCR() (scr, ownAssets float64) {
	const a, sigma, rho, vol = 0.05, 0.01, 0.3, gmabVolatility
	b := func(t float64) float64 { return (1 - math.Exp(-a*t)) / a }
	v := func(t float64) float64 { return sigma * sigma / (a * a) * (t - 2*b(t) + (1-math.Exp(-2*a*t))/(2*a)) }
	variance := func(t float64) float64 { return vol*vol*t + v(t) + 2*rho*vol*sigma*(t-b(t))/a }
	bond := func(x, term float64) float64 {
		return math.Exp(-gmabRate*term + (v(term)-v(1+term)+v(1))/2 - b(term)*x)
	}
	assets := func(x float64) float64 { return 40000 * bond(x, 4) * math.Exp(5*gmabRate) }

	// The index's log given the rate factor x at year one.
	rate := distuv.Normal{Sigma: sigma * math.Sqrt((1-math.Exp(-2*a))/(2*a))}
	slope := (sigma*sigma*b(1)*b(1)/2 + rho*vol*sigma*b(1)) / rate.Variance()
	deviation := math.Sqrt(variance(1) - slope*slope*rate.Variance())
	// below is the probability of a NAV under y, weighted by a function of x.
	below := func(y float64, weight func(x float64) float64) float64 {
		return quad.Fixed(func(x float64) float64 {
			log := root(func(log float64) float64 {
				return assets(x) + gmabAtYearOne(math.Exp(log), bond(x, 9), variance(9)) - y
			}, -10, 5)
			return weight(x) * rate.Prob(x) * distuv.Normal{Mu: gmabRate + v(1)/2 + 0.04 - vol*vol/2 + slope*x, Sigma: deviation}.CDF(log)
		}, -8*rate.Sigma, 8*rate.Sigma, 64, nil, 0)
	}
	one := func(float64) float64 { return 1 }
	q := root(func(y float64) float64 { return below(y, one) - 0.005 }, 0, 40000)
	assetsAtQuantile := (below(q+1, assets) - below(q-1, assets)) / (below(q+1, one) - below(q-1, one))
	discount := math.Exp(-gmabRate)
	return 40000 + gmabIncome(1000, 100, 10, math.Exp(-10*gmabRate), variance(10)) - discount*q, 40000 - discount*assetsAtQuantile
}

package market

import (
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Expected values are the textbook's: Cox, Ingersoll and Ross (1985), and Hull
// and White's bond price from Brigo and Mercurio (2006, section 4.2).
func TestQuotesKeepTheirToleranceInAndOutOfRange(t *testing.T) {
	const speed, volatility, at, tolerance = 0.05, 0.01, 6.0, 1e-8
	v := func(t float64) float64 {
		return volatility * volatility / (speed * speed) * (t + 2/speed*math.Exp(-speed*t) - 1/(2*speed)*math.Exp(-2*speed*t) - 3/(2*speed))
	}
	d := plan.Dynamics{Speed: speed, Volatility: volatility}
	for _, c := range []struct {
		market *plan.Market
		bond   func(x, term float64) float64
	}{
		{cirMarket(cirCases[0]), func(x, term float64) float64 { c := cirCases[0]; c.Rate = x; return c.Bond(term) }},
		{&plan.Market{Curve: &plan.Curve{Maturities: []float64{1}, Rates: []float64{-0.005}, Continuous: true}, Rates: oneFactor(plan.HullWhite, 0, d, d)},
			func(x, term float64) float64 {
				return math.Exp(0.005*term + (v(term)-v(at+term)+v(at))/2 + math.Expm1(-speed*term)/speed*x)
			}},
	} {
		s := New(c.market, 2).Simulate(Span{To: 2 * at}, nil)
		q := s.Ratio(s.To, []Payment{{at, 1}, {at + 20, -1}}, []Payment{{at + 10, 1}, {at + 20, 1}})
		q.Approximate(tolerance)
		p := s.NewPaths()
		for _, outlier := range []float64{0, 0.9} {
			p.Draw(&rng.Block{}, 101)
			for k := range s.To {
				p.Step(k)
			}
			x := p.Factor(s.To)
			x[0], x[1] = s.centre[s.To]+0.999*s.radius[s.To], s.centre[s.To]-0.99*s.radius[s.To]
			x[50] += outlier
			got, doubled, two := make([]float64, 101), make([]float64, 101), vec.NewRow()
			vec.Fill(two, 2)
			q.Set(got, p)
			q.Add(doubled, two, p)
			if q.approximates(p) != (outlier == 0) {
				t.Errorf("%s: with an outlier of %v, the polynomial's use is %v", c.market.Rates.Model, outlier, q.approximates(p))
			}
			for i := range got {
				want := (1 - c.bond(x[i], 20)) / (c.bond(x[i], 10) + c.bond(x[i], 20))
				if !(math.Abs(got[i]-want) <= tolerance) || doubled[i] != 2*got[i] {
					t.Fatalf("%s at %v: %v, and doubled %v; want %v", c.market.Rates.Model, x[i], got[i], doubled[i], want)
				}
			}
		}
	}
}

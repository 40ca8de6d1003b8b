package fund

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// openingPrices has those of zero-coupon bonds at the valuation date, by year.
type openingPrices struct {
	market *market.Model
	known  map[plan.Credit][]float64
}

func newOpeningPrices(m *market.Model) *openingPrices {
	return &openingPrices{m, map[plan.Credit][]float64{}}
}

// zeros goes at least up to a year.
func (o *openingPrices) zeros(c plan.Credit, last int) []float64 {
	key := plan.Credit{Model: c.Model, Rating: c.Rating}
	for year := len(o.known[key]); year <= last; year++ {
		o.known[key] = append(o.known[key], o.market.Price(c.Model-1, c.Rating, float64(year)))
	}
	return o.known[key]
}

// bond pays at whole years. One whose maturity lies between two is a mix of those that end
// at either, which keeps its duration.
type bond struct {
	plan.Credit
	// first is the earlier of those years, and later the share that ends a year after.
	first int
	later float64
	// fixed and floating are by year, for a nominal of 1. The second earns the one-year rate.
	fixed, floating []float64
	price           float64
}

func (o *openingPrices) bond(p plan.Position) *bond {
	maturity := max(p.Maturity, 1)
	b := &bond{Credit: p.Credit, first: int(maturity), later: maturity - math.Floor(maturity), price: p.MarketValue / p.Nominal}
	b.fixed = make([]float64, 1+int(math.Ceil(maturity)))
	b.floating = make([]float64, len(b.fixed))
	for year := 1; year < len(b.fixed); year++ {
		before := b.outstanding(year - 1)
		if b.fixed[year] = math.FMA(before, p.Coupon, before-b.outstanding(year)); p.Kind == plan.Floating {
			b.floating[year] = before
		}
	}
	// The first coupon is already fixed.
	b.fixed[1], b.floating[1] = math.FMA(b.floating[1], 1/o.market.Discount(1)-1, b.fixed[1]), 0
	return b
}

// outstanding is the nominal after a year's payments.
func (b *bond) outstanding(year int) float64 {
	switch {
	case year < b.first:
		return 1
	case year == b.first:
		return b.later
	}
	return 0
}

// carried is the book value after a year's payments, amortised in a straight line.
func (b *bond) carried(year int, nominal, book float64) (sum float64) {
	for i, share := range [...]float64{1 - b.later, b.later} {
		if end := b.first + i; year < end {
			sum = math.FMA(share, math.FMA(nominal-book, float64(year)/float64(end), book), sum)
		}
	}
	return sum
}

// values has the present value of each year's payments, on an issuer's prices.
func (o *openingPrices) values(b *bond, c plan.Credit) []float64 {
	values := make([]float64, len(b.fixed))
	zeros, riskFree := o.zeros(c, len(values)), o.zeros(plan.Credit{}, len(values))
	for year := 1; year < len(values); year++ {
		values[year] = zeros[year] * math.FMA(b.floating[year], riskFree[year-1]/riskFree[year]-1, b.fixed[year])
	}
	return values
}

// impliedSpread is the constant, continuously compounded one at which some present values
// add up to a price. Their logarithm is convex in it, so Newton's method cannot overshoot twice.
func impliedSpread(values []float64, price float64) (spread float64) {
	for range 100 {
		sum, timed := discounted(values, spread)
		step := fmath.Log(sum/price) * sum / timed
		if spread += step; !(math.Abs(step) > 1e-15) {
			break
		}
	}
	return spread
}

// discounted gives the sum of some years' values at a spread, and that weighted by the years.
func discounted(values []float64, spread float64) (sum, timed float64) {
	yearly, factor := fmath.Exp(-spread), 1.0
	for year, value := range values {
		value = float64(value * factor)
		sum, timed, factor = sum+value, math.FMA(float64(year), value, timed), factor*yearly
	}
	return sum, timed
}

// position is what a holding buys at the valuation date, in a fund worth 1.
func (o *openingPrices) position(h plan.Holding) plan.Position {
	p := plan.Position{Kind: h.Kind, MarketValue: h.Weight, BookValue: h.Weight, Index: h.Index, Coupon: h.Coupon, Maturity: float64(h.Term), Credit: h.Credit}
	if h.Kind != plan.Bond {
		return p
	}
	zeros, annuity := o.zeros(h.Credit, h.Term), 0.0
	for _, price := range zeros[1 : h.Term+1] {
		annuity += price
	}
	if h.Par {
		p.Coupon = (1 - zeros[h.Term]) / annuity
	}
	if p.Nominal = h.Weight / math.FMA(p.Coupon, annuity, zeros[h.Term]); h.Price != 0 {
		p.Nominal = h.Weight / h.Price
	}
	return p
}

// position is riskFree if it comes from a holding that says nothing of credit.
type position struct {
	plan.Position
	riskFree bool
}

// positions gives a fund's, and their market value.
func (o *openingPrices) positions(f *plan.Fund) (positions []position, size float64) {
	for _, p := range f.Positions {
		positions = append(positions, position{Position: p})
	}
	if positions != nil {
		return positions, f.MarketValue()
	}
	for _, h := range f.Holdings {
		if h.Weight > 0 {
			positions = append(positions, position{o.position(h), !h.HasCredit()})
		}
	}
	return positions, 1
}

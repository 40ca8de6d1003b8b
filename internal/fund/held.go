package fund

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// held keeps what it bought at the valuation date. Coupons and redemptions go
// to cash.
type held struct {
	holdings
	// receipts has the bonds' payments, one for each year from the first.
	receipts []market.Payment
	// outstanding values those still due at each step's end, from the span's start.
	outstanding []*market.Quote
}

func newHeld(f *plan.Fund, m *market.Simulation) *held {
	h := &held{holdings: sortHoldings(f)}
	for _, bond := range h.bonds {
		h.buy(bond, m.Opening())
	}
	for k := m.From; k < m.To; k++ {
		quote := m.Value(k+1, h.receipts[min(k/m.StepsPerYear, len(h.receipts)):])
		quote.Approximate(tolerance)
		h.outstanding = append(h.outstanding, quote)
	}
	return h
}

func (h *held) buy(bond plan.Holding, m *market.Model) {
	annuity, redemption := 0.0, m.Discount(float64(bond.Term))
	for year := 1; year <= bond.Term; year++ {
		annuity += m.Discount(float64(year))
	}
	coupon := bond.Coupon
	if bond.Par {
		coupon = (1 - redemption) / annuity
	}
	nominal := bond.Weight / math.FMA(coupon, annuity, redemption)
	for i, payment := range bondPayments(0, bond.Term, coupon, 1) {
		if i == len(h.receipts) {
			h.receipts = append(h.receipts, market.Payment{Time: payment.Time})
		}
		h.receipts[i].Amount = math.FMA(nominal, payment.Amount, h.receipts[i].Amount)
	}
}

func (h *held) Cost() (cost float64) {
	for _, quote := range h.outstanding {
		cost += quote.Cost() + float64(2+len(h.equities))/10
	}
	return cost
}

type heldPaths struct {
	levels
	fund *held
	// Each has the value of the cash, then of each equity: at the span's start,
	// and at the latest whole year.
	opening, sleeves vec.Rows
	liquid           []float64
}

func (h *held) NewPaths(m *market.Paths) Paths {
	count := 1 + len(h.equities)
	p := &heldPaths{newLevels(m), h, vec.NewRows(0, count), vec.NewRows(0, count), vec.NewRow()}
	vec.Fill(p.opening.At(0, vec.Lanes), h.cash)
	for i, equity := range h.equities {
		vec.Fill(p.opening.At(1+i, vec.Lanes), equity.Weight)
	}
	return p
}

func (p *heldPaths) Start(earlier Paths, spread market.Spread) {
	m, before := p.market, earlier.(*heldPaths)
	spread(p.Level(m.From), before.Level(m.From))
	for i := range 1 + len(p.fund.equities) {
		spread(p.opening.At(i, m.Lanes), before.sleeves.At(i, before.market.Lanes))
	}
}

// State has the shares of the fund that its cash and its equities make up.
func (p *heldPaths) State() (shares [][]float64) {
	for i := range 1 + len(p.fund.equities) {
		share := make([]float64, p.market.Lanes)
		vec.Div(share, p.sleeves.At(i, len(share)), p.Level(p.market.To))
		shares = append(shares, share)
	}
	return shares
}

// Mix has nothing to do: the weights depend on the path so far.
func (*heldPaths) Mix(int) {}

func (p *heldPaths) Step(k int) {
	m, n := p.market, p.market.Lanes
	sleeves := p.sleeves
	if k < m.From+m.StepsPerYear {
		sleeves = p.opening
	}
	liquid := sleeves.At(0, n)
	for i, equity := range p.fund.equities {
		vec.MulAdd(p.liquid[:n], sleeves.At(1+i, n), m.Excess(equity.Index, k), liquid)
		liquid = p.liquid
	}
	level := p.Level(k + 1)
	p.fund.outstanding[k-m.From].Set(level, m)
	vec.MulAdd(level, m.Accrual(), liquid, level)
	if (k+1)%m.StepsPerYear != 0 {
		return
	}

	cash := p.sleeves.At(0, n)
	vec.Mul(cash, sleeves.At(0, n), m.Accrual())
	if year := k / m.StepsPerYear; year < len(p.fund.receipts) {
		vec.Affine(cash, 1, cash, p.fund.receipts[year].Amount)
	}
	for i, equity := range p.fund.equities {
		sleeve := p.sleeves.At(1+i, n)
		vec.Mul(sleeve, sleeves.At(1+i, n), m.Excess(equity.Index, k))
		vec.Mul(sleeve, sleeve, m.Accrual())
	}
}

package fund

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// rebalanced restores its weights, with new bonds, at each whole year. Within a
// year its growth is
//
//	accrual (cash + Σ equity excess) + principal + Σ amount price
//
// where each bond's amount is fixed by the rates at the year's start. A par
// bond costs 1 whatever they are: its amount is its coupon, its price is that of
// an annuity, and its redemption is part of principal.
type rebalanced struct {
	holdings
	market *market.Simulation
	// steps is numbered from the span's start.
	steps []bondStep
}

type bondStep struct {
	// amounts is set in a year's first step only. The others are at its end.
	amounts, prices []*market.Quote
	principal       *market.Quote
	// polynomials is nil unless every quote has one.
	polynomials *vec.BondStep
}

var noBonds bondStep

func (s *bondStep) gatherPolynomials() {
	complete := true
	gather := func(quotes ...*market.Quote) (polynomials [][]float64) {
		for _, q := range quotes {
			polynomials, complete = append(polynomials, q.Polynomial()), complete && q.Polynomial() != nil
		}
		return polynomials
	}
	all := vec.BondStep{Amounts: gather(s.amounts...), Prices: gather(s.prices...), Principal: []float64{0}}
	if s.principal != nil {
		all.Principal = gather(s.principal)[0]
	}
	if complete {
		s.polynomials = &all
	}
}

func newRebalanced(f *plan.Fund, m *market.Simulation) *rebalanced {
	r := &rebalanced{holdings: sortHoldings(f), market: m}
	for start := m.From; start < m.To && len(r.bonds) > 0; start += m.StepsPerYear {
		r.steps = append(r.steps, r.bondYear(start, min(start+m.StepsPerYear, m.To))...)
	}
	return r
}

func (r *rebalanced) bondYear(start, end int) []bondStep {
	m, year := r.market, start/r.market.StepsPerYear
	steps := make([]bondStep, end-start)
	var redemptions []market.Payment
	for _, bond := range r.bonds {
		spent := []market.Payment{{Time: float64(year), Amount: bond.Weight}}
		bought := bondPayments(year, bond.Term, bond.Coupon, 1)
		if bond.Par {
			redemption := market.Payment{Time: float64(year + bond.Term), Amount: bond.Weight}
			redemptions = append(redemptions, redemption)
			spent = append(spent, market.Payment{Time: redemption.Time, Amount: -bond.Weight})
			bought = bondPayments(year, bond.Term, 1, 0)
		}
		amount := m.Ratio(start, spent, bought)
		if opening := m.Opening(); start == 0 && opening != m.Model {
			amount = m.Value(0, []market.Payment{{Amount: presentValue(opening, spent) / presentValue(opening, bought)}})
		}
		largestAmount, largestPrice := amount.Size(), 0.0
		for i := range steps {
			price := m.Value(start+i+1, bought)
			price.Approximate(tolerance / largestAmount)
			steps[i].prices, largestPrice = append(steps[i].prices, price), max(largestPrice, price.Size())
		}
		amount.Approximate(tolerance / largestPrice)
		steps[0].amounts = append(steps[0].amounts, amount)
	}
	for i := range steps {
		if redemptions != nil {
			steps[i].principal = m.Value(start+i+1, redemptions)
			steps[i].principal.Approximate(tolerance)
		}
		steps[i].gatherPolynomials()
	}
	return steps
}

func presentValue(m *market.Model, payments []market.Payment) (value float64) {
	for _, p := range payments {
		value = math.FMA(p.Amount, m.Discount(p.Time), value)
	}
	return value
}

func (r *rebalanced) Cost() float64 {
	cost := float64(r.market.To-r.market.From) / 10
	for _, step := range r.steps {
		for _, quotes := range [][]*market.Quote{step.amounts, step.prices, {step.principal}} {
			for _, q := range quotes {
				if q != nil {
					cost += q.Cost()
				}
			}
		}
	}
	return cost
}

type rebalancedPaths struct {
	levels
	fund            *rebalanced
	liquid, amounts vec.Rows
	growth          []float64
}

func (r *rebalanced) NewPaths(m *market.Paths) Paths {
	return &rebalancedPaths{newLevels(m), r, vec.NewRows(m.From, m.To), vec.NewRows(0, len(r.bonds)), vec.NewRow()}
}

func (p *rebalancedPaths) Start(earlier Paths, spread market.Spread) {
	spread(p.Level(p.market.From), earlier.Level(p.market.From))
}

func (*rebalancedPaths) State() [][]float64 { return nil }

func (p *rebalancedPaths) Mix(k int) {
	liquid := p.liquid.At(k, p.market.Lanes)
	vec.Fill(liquid, p.fund.cash)
	for _, equity := range p.fund.equities {
		vec.Axpy(liquid, equity.Weight, p.market.Excess(equity.Index, k), liquid)
	}
}

func (p *rebalancedPaths) Step(k int) {
	m := p.market
	growth, liquid, opening := p.growth[:m.Lanes], p.liquid.At(k, m.Lanes), p.Level(k-k%m.StepsPerYear)
	step := &noBonds
	if len(p.fund.steps) > 0 {
		step = &p.fund.steps[k-m.From]
	}
	if step.polynomials != nil && (step.amounts == nil || m.Usual(k)) && m.Usual(k+1) {
		step.polynomials.Apply(p.Level(k+1), opening, m.Accrual(), liquid, m.Factor(k), m.Factor(k+1), p.amounts)
		return
	}
	for i, amount := range step.amounts {
		amount.Set(p.amounts.At(i, m.Lanes), m)
	}
	if step.principal != nil {
		step.principal.Set(growth, m)
		vec.MulAdd(growth, m.Accrual(), liquid, growth)
	} else {
		vec.Mul(growth, m.Accrual(), liquid)
	}
	for i, price := range step.prices {
		price.Add(growth, p.amounts.At(i, m.Lanes), m)
	}
	vec.Mul(p.Level(k+1), opening, growth)
}

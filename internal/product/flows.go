package product

import (
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// flows is a Book whose policies are not path-dependent, so that they add up to
// fixed amounts, amounts in units of funds, and puts on those units. Every list
// is by time, in steps from the valuation date.
type flows struct {
	account float64
	// outgo has the fixed amounts that the company pays.
	outgo  []float64
	linked []*linkedFlows
}

// linkedFlows are the flows that depend on one fund.
type linkedFlows struct {
	fund int
	// In units: the company's net income, and the benefits and costs paid.
	income, outgo []float64
	guarantees    []ladder
}

func newFlows(steps int) *flows { return &flows{outgo: make([]float64, steps+1)} }

func (f *flows) linkedTo(fund int) *linkedFlows {
	for _, l := range f.linked {
		if l.fund == fund {
			return l
		}
	}
	n := len(f.outgo)
	f.linked = append(f.linked, &linkedFlows{fund, make([]float64, n), make([]float64, n), make([]ladder, n)})
	return f.linked[len(f.linked)-1]
}

// guarantee makes the company top up so many policies' units to an amount each.
func (f *flows) guarantee(l *linkedFlows, at int, policies, amount, units float64) {
	switch {
	case policies == 0 || amount == 0:
	case units < amount*0x1p-200:
		// No fund can grow so far; and the strike would overflow.
		f.outgo[at] += float64(policies * amount)
	default:
		l.guarantees[at].add(vec.Put{Strike: amount / units, Amount: float64(-policies * units)})
	}
}

func (f *flows) seal() *flows {
	for _, l := range f.linked {
		for k := range l.guarantees {
			l.guarantees[k].seal()
		}
	}
	return f
}

func (f *flows) Account() float64 { return f.account }

// firstAfter is the first time whose flows belong to a span that starts at step.
func firstAfter(step int) int {
	if step == 0 {
		return 0
	}
	return step + 1
}

func (f *flows) Realised(income []float64, block *scenario.Block) {
	var row [vec.Lanes]float64
	cash := row[:len(income)]
	for k := firstAfter(block.From); k <= block.To && k < len(f.outgo); k++ {
		vec.Fill(cash, -f.outgo[k])
		for _, l := range f.linked {
			vec.Axpy(cash, l.income[k], block.Level(l.fund, k), cash)
		}
		vec.MulAdd(income, cash, block.Deflator(k), income)
		if k > block.From {
			f.Simulate(income, block, k-1)
		}
	}
}

// Known values fixed amounts as bonds. A deflated unit is a martingale, so later
// units are worth as much as units now.
func (f *flows) Known(m *market.Simulation, step int) Valuer {
	var payments []market.Payment
	units := make([]float64, len(f.linked))
	for k := firstAfter(step); k < len(f.outgo); k++ {
		payments = append(payments, market.Payment{Time: m.Time(k), Amount: -f.outgo[k]})
		for i, l := range f.linked {
			units[i] += l.income[k]
		}
	}
	fixed := m.Value(step, payments)
	return func(dst, scratch []float64, block *scenario.Block) {
		fixed.Set(scratch, block.Paths)
		vec.Add(dst, dst, scratch)
		for i, l := range f.linked {
			vec.Axpy(dst, units[i], block.Level(l.fund, step), dst)
		}
	}
}

func (f *flows) Simulated() (needs Needs) {
	for _, l := range f.linked {
		last := 0
		for k := range l.guarantees {
			if cost := l.guarantees[k].cost(); cost > 0 {
				last, needs.Cost = k, needs.Cost+cost
			}
		}
		if last > 0 {
			needs.Funds, needs.Steps = append(needs.Funds, l.fund), max(needs.Steps, last)
		}
	}
	return needs
}

func (f *flows) Simulate(income []float64, block *scenario.Block, step int) {
	end := step + 1
	for _, l := range f.linked {
		if end < len(l.guarantees) && !l.guarantees[end].empty() {
			l.guarantees[end].addPayoff(income, block.Deflator(end), block.Level(l.fund, end))
		}
	}
}

func (f *flows) Outgo(m *market.Model) []market.Payment {
	payments := make([]market.Payment, len(f.outgo))
	for k, fixed := range f.outgo {
		value := float64(fixed * m.Discount(m.Time(k)))
		for _, l := range f.linked {
			value += l.outgo[k]
		}
		payments[k] = market.Payment{Time: m.Time(k), Amount: value}
	}
	return payments
}

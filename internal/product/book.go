package product

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Book is some policies' income on any scenario. It is safe for concurrent use.
//
// Income that falls exactly on the end of a span belongs to that span, and
// income at time 0 to the span that starts there.
type Book struct {
	portfolio *Portfolio
	flows     *flows
	// singles are the policies that are projected one by one.
	singles []int32
}

// firstIn is the first time whose flows belong to a span that starts at step.
func firstIn(step int) int {
	if step == 0 {
		return 0
	}
	return step + 1
}

// Account is the policyholders' units at the valuation date.
func (b *Book) Account() float64 { return b.flows.account }

// Steps is the length of the longest policy.
func (b *Book) Steps() int { return len(b.flows.fixed) - 1 }

// Valuer adds a value on each of a block's scenarios to dst. It may use scratch.
type Valuer func(dst, scratch []float64, block *scenario.Block)

// Known prepares the part of the value at a step that is in closed form. Fixed
// amounts are bonds. A deflated unit is a martingale, so later units are worth as
// much as units now.
func (b *Book) Known(m *market.Simulation, step int) Valuer {
	f := b.flows
	var payments []market.Payment
	units := make([]float64, len(f.units))
	for k := firstIn(step); k < len(f.fixed); k++ {
		payments = append(payments, market.Payment{Time: m.Time(k), Amount: f.fixedIncome(k)})
		for i, u := range f.units {
			units[i] += f.income(&u.rows[k])
		}
	}
	fixed, size := m.Value(step, payments), 0.0
	for _, payment := range payments {
		size += math.Abs(payment.Amount)
	}
	if len(payments) > 8 {
		fixed.Approximate(1e-12 * size)
	}
	return func(dst, scratch []float64, block *scenario.Block) {
		fixed.Set(scratch, block.Paths)
		vec.Add(dst, dst, scratch)
		for i, u := range f.units {
			vec.Axpy(dst, units[i], block.Level(u.fund, step), dst)
		}
	}
}

// KnownToday adds to a ledger the present values of what is in closed form, and
// returns the income among them.
func (b *Book) KnownToday(ledger Ledger) (income float64) {
	f := b.flows
	for k := range f.fixed {
		var row Row
		row.AddScaled(b.portfolio.discount[k], &f.fixed[k])
		if f.bought != nil {
			row.AddScaled(1, &f.bought[k])
		}
		for _, u := range f.units {
			row.AddScaled(b.portfolio.levels[u.fund], &u.rows[k])
		}
		ledger[k].AddScaled(1, &row)
		income += f.income(&row)
	}
	return income
}

// Realised adds to income what the flows in closed form pay in the workspace's
// span, deflated.
func (b *Book) Realised(income []float64, w *Workspace) {
	f, block, cash := b.flows, w.block, w.row(0)
	for k := firstIn(block.From); k <= block.To && k < len(f.fixed); k++ {
		vec.Fill(cash, f.fixedIncome(k))
		for _, u := range f.units {
			vec.Axpy(cash, f.income(&u.rows[k]), block.Level(u.fund, k), cash)
		}
		vec.MulAdd(income, cash, block.Deflator(k), income)
	}
}

// Needs describes the simulated part of a book.
type Needs struct {
	// Stepwise are those of the Funds whose growth in each step is read.
	Funds, Stepwise []int
	// Items is the number of parts that can be simulated apart: 0 if there are none.
	Items int
	// Steps counts from the valuation date.
	Steps int
	// Cost is about the nanoseconds a path.
	Cost float64
}

func (n *Needs) add(fund, steps int, cost float64) {
	n.Funds, n.Steps, n.Cost = including(n.Funds, fund), max(n.Steps, steps), n.Cost+cost
}

func including(funds []int, fund int) []int {
	if slices.Contains(funds, fund) {
		return funds
	}
	return append(funds, fund)
}

// SimulatesExpenses reports whether any are left to Simulate.
func (b *Book) SimulatesExpenses() bool { return len(b.singles) > 0 || b.flows.pool != nil }

// Needs tells what Simulate needs.
func (b *Book) Needs() (n Needs) {
	f := b.flows
	for _, u := range f.units {
		for k := range u.guarantees {
			if cost := u.guarantees[k].cost(); cost > 0 {
				n.add(u.fund, k, cost)
			}
		}
	}
	for _, r := range f.rules {
		r.needs(&n)
	}
	if f.pool != nil && len(f.rules) > 0 {
		n.Cost += float64(poolCost * float64(b.Steps()/f.perYear))
	}
	for _, i := range b.singles {
		b.portfolio.product.(projector).needs(int(i), &n)
	}
	if len(n.Funds)+len(b.singles) > 0 {
		n.Items, n.Cost = 1+len(f.rules)+len(b.singles), math.Max(n.Cost, 0.1)
	}
	return n
}

// Simulate adds to income one item's deflated flows in the workspace's span. The
// workspace's Err tells if a formula failed.
func (b *Book) Simulate(item int, income []float64, w *Workspace) {
	switch rules := b.flows.rules; {
	case item == 0:
		for _, u := range b.flows.units {
			u.simulate(income, w)
		}
		if p := b.flows.pool; p != nil && w.Ledger != nil && len(rules) > 0 {
			w.Ledger[0][TopUps] += w.yearlyGrowth(p.fund, p).topUps
		}
	case item <= len(rules):
		rules[item-1].simulate(income, w)
	default:
		b.portfolio.product.(projector).project(int(b.singles[item-1-len(rules)]), income, w)
	}
}

package product

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
)

// someLanes reaches both the assembly and the loop after it.
const someLanes = 11

// rounding is allowed as a share of all the money that moves.
const rounding = 1e-12

func (t trial) market() *market.Model { return market.New(&t.plan.Market, t.plan.Run.StepsPerYear) }

func (t trial) assumptions() *Assumptions { return NewAssumptions(t.plan, t.market(), life.Stress{}) }

func (t trial) portfolio(basis Basis) *Portfolio {
	return t.assumptions().Portfolio(&t.plan.Books[0], basis)
}

var allFunds = []int{0, 1, 2}

func (t trial) draw(span market.Span, lanes int) *scenario.Block {
	block := scenario.NewGenerator(t.market(), span, t.plan.Funds, allFunds, allFunds...).NewBlock()
	block.Draw(&rng.Block{Seed: t.random.Uint64()}, lanes)
	return block
}

func (t trial) run(block *scenario.Block) *scenario.Block {
	if err := block.Run(); err != nil {
		t.Fatal(err)
	}
	return block
}

func (t trial) fromToday(lanes int) *scenario.Block {
	return t.run(t.draw(market.Span{To: longestTerm * t.plan.Run.StepsPerYear}, lanes))
}

func (t trial) firstYear(lanes int) *scenario.Block {
	return t.run(t.draw(market.Span{To: t.plan.Run.StepsPerYear, RealWorld: true}, lanes))
}

// after goes on from the first year's lanes, each in turn.
func (t trial) after(year *scenario.Block, lanes int) *scenario.Block {
	block := t.draw(market.Span{From: year.To, To: longestTerm * year.To}, lanes)
	block.Start(year, func(dst, src []float64) {
		for lane := range dst {
			dst[lane] = src[lane%year.Lanes]
		}
	})
	return t.run(block)
}

// calm takes all the chance out of the risk-neutral measure, and none out of the real world.
func (t trial) calm() {
	t.plan.Market.Rates.Factors[0].RiskNeutral.Volatility, t.plan.Market.Equities[0].Volatility = 0, 0
}

// world is one lane of consecutive blocks. Its bond prices are Hull and White's, from
// Brigo and Mercurio (2006, section 4.2).
func (t trial) world(lane int, blocks ...*scenario.Block) world {
	first, d := blocks[0], t.plan.Market.Rates.Factors[0].RiskNeutral
	at := func(step int) (*scenario.Block, int) {
		if step <= first.To {
			return first, lane % first.Lanes
		}
		return blocks[1], lane
	}
	variance := func(years float64) float64 {
		decay := math.Exp(-d.Speed * years)
		return math.Pow(d.Volatility/d.Speed, 2) * (years + (2*decay-decay*decay/2-1.5)/d.Speed)
	}
	return world{curve: first.Discount,
		level: func(fund, step int) float64 {
			block, lane := at(step)
			return block.Level(fund, step)[lane]
		},
		deflator: func(step int) float64 {
			block, i := at(step)
			if block == first {
				return block.Deflator(step)[i]
			}
			return first.Deflator(first.To)[lane%first.Lanes] * block.Deflator(step)[i]
		},
		bond: func(step int, years float64) float64 {
			block, lane := at(step)
			now := first.Time(step)
			return first.Discount(now+years) / first.Discount(now) *
				math.Exp((variance(years)-variance(now+years)+variance(now))/2+math.Expm1(-d.Speed*years)/d.Speed*block.Factor(step)[lane])
		}}
}

// outcome is deflated to the valuation date. It has the income on each path, and the
// ledger's sum over them.
type outcome struct {
	income []float64
	ledger Ledger
}

func (t trial) newOutcome(lanes int) outcome {
	return outcome{make([]float64, lanes), make(Ledger, longestTerm*t.plan.Run.StepsPerYear+1)}
}

// add takes in what the reference gives for one policy on one path.
func (o outcome) add(lane int, p *referencePolicy) {
	for k, r := range p.project() {
		start, end := p.deflator(k), p.deflator(k+1)
		o.ledger[k].AddScaled(start, &Row{Premiums: r.premiums, Expenses: r.expenses, Survivals: r.inAdvance})
		benefits := r.onDeath + r.onLapse + r.onMaturity + r.inArrears
		if p.book.Product != plan.UnitLinked {
			o.ledger[k+1].AddScaled(end, &Row{Deaths: r.onDeath, Lapses: r.onLapse, Maturities: r.onMaturity, Survivals: r.inArrears})
			o.income[lane] += start*(r.premiums-r.expenses-r.inAdvance) - end*benefits
			continue
		}
		released := r.deathAccounts + r.lapseAccounts + r.maturityAccounts + r.withdrawnAccounts
		o.ledger[k+1].AddScaled(end, &Row{Deaths: r.deathAccounts, Lapses: r.lapseAccounts - r.surrenderCharges, Maturities: r.maturityAccounts,
			Survivals: r.withdrawnAccounts, Expenses: r.fundExpenses, Charges: r.fees + r.surrenderCharges,
			Guarantees: benefits - (released - r.surrenderCharges)})
		o.income[lane] += end*(r.fees+released-benefits-r.fundExpenses) - start*r.expenses
	}
}

// expected is the reference's outcome on the last block's lanes.
func (t trial) expected(blocks ...*scenario.Block) outcome {
	o := t.newOutcome(blocks[len(blocks)-1].Lanes)
	for lane := range o.income {
		w := t.world(lane, blocks...)
		for i := range t.policies {
			o.add(lane, newReference(t.plan, &t.plan.Books[0], i, w))
		}
	}
	return o
}

// simulated is the income of a book's items. The ledger can be nil.
func simulated(b *Book, block *scenario.Block, ledger Ledger) []float64 {
	income, w := make([]float64, block.Lanes), NewWorkspace(block)
	w.Ledger = ledger
	for item := range b.Needs().Items {
		b.Simulate(item, income, w)
	}
	return income
}

// paid is all of a book's income in a block's span.
func paid(b *Book, block *scenario.Block, ledger Ledger) []float64 {
	income := simulated(b, block, ledger)
	b.Realised(income, NewWorkspace(block))
	return income
}

// outcomeOf runs a book on paths from today. No caller needs the parts in closed form
// path by path, so those are read from the flows.
func (t trial) outcomeOf(b *Book, block *scenario.Block) outcome {
	o := t.newOutcome(block.Lanes)
	o.income = paid(b, block, o.ledger)
	for k := range b.flows.fixed {
		for lane, deflator := range block.Deflator(k) {
			o.ledger[k].AddScaled(deflator, &b.flows.fixed[k])
			for _, u := range b.flows.units {
				o.ledger[k].AddScaled(deflator*block.Level(u.fund, k)[lane], &u.rows[k])
			}
		}
	}
	return o
}

// pathwise stops the later premiums of folded unit-linked policies. What those buy is
// valued when they are paid, so it agrees with a projection only on average.
func (t trial) pathwise() trial {
	portfolio, policies := t.portfolio(Realistic), slices.Clone(t.policies)
	for i := range policies {
		if portfolio.Resolve(int32(i)).flows.bought != nil {
			policies[i] = maps.Clone(policies[i])
			policies[i]["premium_years"] = cell{number: 1}
		}
	}
	return t.with(policies)
}

// turnover is the money that moves on all the paths, and at least 1.
func (o outcome) turnover() float64 {
	sum := 1.0
	for _, row := range o.ledger {
		for _, amount := range row[:Holding] {
			sum += math.Abs(amount)
		}
	}
	return sum
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.15g, want %.15g to within %.2g", what, got, want, tolerance)
	}
}

// agree stops at the first difference beyond a share of the turnover.
func agree(t testing.TB, got, want outcome, share float64) {
	t.Helper()
	tolerance := share * want.turnover()
	for k := range got.ledger {
		for part, amount := range got.ledger[k][:Holding] {
			if !(math.Abs(amount-want.ledger[k][part]) <= tolerance) {
				t.Errorf("after %d steps, part %d is %.15g, want %.15g", k, part, amount, want.ledger[k][part])
				return
			}
		}
	}
	for lane, income := range got.income {
		if !(math.Abs(income-want.income[lane]) <= tolerance) {
			t.Errorf("the income on path %d is %.15g, want %.15g", lane, income, want.income[lane])
			return
		}
	}
}

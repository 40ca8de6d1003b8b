package product

import (
	"math"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fund"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// poolCost is about the nanoseconds of a segregated fund's accounts, for a year on one path.
const poolCost = 8

// pool is a segregated fund with all the books that it backs. It keeps the fund's accounts to
// find its return, which each book is then credited from as from any other fund's.
type pool struct {
	*plan.Segregation
	fund  int
	size  float64
	flows func() *flows
}

func (a *Assumptions) newPool(fund int) *pool {
	p := &pool{Segregation: a.plan.Funds[fund].Segregated, fund: fund, size: a.plan.Funds[fund].MarketValue()}
	p.flows = sync.OnceValue(func() *flows {
		f, surrender := &flows{perYear: a.market.StepsPerYear, pool: p, boundless: true}, 0.0
		for i := range a.plan.Books {
			if backing, ok := a.plan.Backing(&a.plan.Books[i]); !ok || backing != fund {
				continue
			}
			book := a.Portfolio(Merge(&a.plan.Books[i]), Realistic)
			f.fixed = append(f.fixed, make(Ledger, max(len(book.discount)-len(f.fixed), 0))...)
			for policy := range book.book.Policies {
				book.product.fold(f, policy)
				surrender += book.Exits(policy).Surrender
			}
		}
		if shock := a.stress.Shock; shock.Mass > 0 && shock.From == 0 {
			f.lapseAtOnce(shock.Mass, surrender)
		}
		return f
	})
	return p
}

// lapseAtOnce takes away a share of a pool's policies, which are all worth some surrender value.
func (f *flows) lapseAtOnce(share, surrender float64) {
	ledgers := []Ledger{f.fixed}
	for _, r := range f.rules {
		for _, s := range r.strands {
			ledgers = append(ledgers, s.slots)
		}
	}
	for _, ledger := range ledgers {
		for k := range ledger {
			vec.Affine(ledger[k][:], 1-share, ledger[k][:], 0)
		}
	}
	f.fixed[0][Lapses] += float64(share * surrender)
}

// FundYear is a segregated fund's accounts for the year up to a whole one, on each path.
type FundYear struct {
	Year int
	// Receipts are coupons and redemptions, and Gains those realised. Income is all that the
	// accounts count, and Growth is 1 plus its return on the year's mean assets.
	Receipts, Gains, Income, Growth []float64
	// Flows are the premiums, less the benefits and expenses, after the year's start.
	Flows []float64
	// Shareholders is what they take at the end, or pay in if it is negative. The last three
	// are after that, and before the fund trades.
	Shareholders                    []float64
	Reserve, BookValue, MarketValue []float64
}

// Accounts visits each year of a segregated fund, on a block that has been run. The rows are
// valid during the visit. In the last year of its books the shareholders take what is left.
func (a *Assumptions) Accounts(fund int, w *Workspace, visit func(*FundYear)) {
	w.yearlyGrowth(fund, a.pools[fund]).accounts.run(visit)
}

// cohort is the policies under one rule, in the year under way.
type cohort struct {
	*rule
	// levels is by strand, and stayed is the share that responsive lapses have left.
	levels vec.Rows
	stayed []float64
}

// poolPaths keeps a pool's accounts on one block.
type poolPaths struct {
	pool    *pool
	flows   *flows
	block   *scenario.Block
	account *fund.Account
	cohorts []cohort
	// market has 1 plus the rate that lapses respond to, by year, and stayed is for any rule's use.
	quotes         []*market.Quote
	market, stayed vec.Rows
	rows           vec.Rows
}

func (p *pool) newPaths(block *scenario.Block) *poolPaths {
	years := block.To / block.StepsPerYear
	a := &poolPaths{pool: p, flows: p.flows(), block: block, account: block.NewAccount(p.fund),
		market: vec.NewRows(1, years+1), stayed: vec.NewRows(0, years+1), rows: vec.NewRows(0, 11)}
	for _, r := range a.flows.rules {
		a.cohorts = append(a.cohorts, cohort{r, vec.NewRows(0, len(r.strands)), vec.NewRow()})
	}
	for year := 1; year <= years && p.Lapses != nil; year++ {
		a.quotes = append(a.quotes, block.Value(year*block.StepsPerYear, []market.Payment{{Time: float64(year + p.Lapses.Term), Amount: 1}}))
	}
	return a
}

func (a *poolPaths) row(i int) []float64 { return a.rows.At(i, a.block.Lanes) }

func netFlow(r *Row) float64   { return r.income(false) }
func reserveOf(r *Row) float64 { return r[Reserve] }

// add adds to dst a figure of one of a cohort's slots.
func (c *cohort) add(dst []float64, slot int, figure func(*Row) float64) {
	for i, s := range c.strands {
		if slot < len(s.slots) && figure(&s.slots[slot]) != 0 {
			vec.AddProduct(dst, figure(&s.slots[slot]), c.levels.At(i, len(dst)), c.stayed)
		}
	}
}

// sum sets dst to a figure of all the books, so many steps into a year. Fixed amounts at its
// end count as at the start of the next.
func (a *poolPaths) sum(dst []float64, year, steps int, figure func(*Row) float64) {
	m := a.flows.perYear
	if clear(dst); steps < m {
		vec.Fill(dst, figure(&a.flows.fixed[year*m+steps]))
	}
	for i := range a.cohorts {
		a.cohorts[i].add(dst, year*(m+1)+steps, figure)
	}
}

// pay passes the flows so many steps into a year through the fund, adds them to a total, and returns them.
func (a *poolPaths) pay(total []float64, year, steps int) []float64 {
	flow := a.row(0)
	a.sum(flow, year, steps, netFlow)
	a.account.Deposit(flow, year*a.flows.perYear+steps)
	vec.Add(total, total, flow)
	return flow
}

func (a *poolPaths) run(visit func(*FundYear)) {
	m, last := a.flows.perYear, (len(a.flows.fixed)-1)/a.flows.perYear
	y := &FundYear{0, a.account.Receipts(), a.account.Gains(), a.row(3), a.row(4), a.row(5), a.row(6), a.row(7), a.row(8), a.row(9)}
	assets := a.row(10)
	openingReserve, surplus := a.open(assets, y.Reserve)
	for y.Year = 1; y.Year <= min(last, a.block.To/m); y.Year++ {
		a.earn(y, assets)
		a.pay(y.Flows, y.Year-1, m)
		for _, c := range a.cohorts {
			for i := 0; i < len(c.strands) && y.Year <= len(c.credits); i++ {
				c.credit(c.strands[i], c.levels.At(i, len(assets)), y.Growth, y.Year-1)
			}
		}
		if a.pay(y.Flows, y.Year, 0); a.pool.Lapses != nil {
			a.lapse(y)
		}
		a.sum(y.Reserve, y.Year, 0, reserveOf)
		a.settle(y, assets, openingReserve, surplus, y.Year == last)
		visit(y)
		if clear(y.Gains); y.Year*m < a.block.To {
			a.account.Trade(y.Year)
		}
	}
}

// open sets the assets as the accounts value them, after the flows at the valuation date.
func (a *poolPaths) open(assets, scratch []float64) (reserve, surplus float64) {
	if vec.Fill(assets, a.account.Open()); a.pool.MarketValues {
		vec.Fill(assets, a.pool.size)
	}
	for _, c := range a.cohorts {
		vec.Fill(c.stayed, 1)
		for i, s := range c.strands {
			vec.Fill(c.levels.At(i, len(assets)), s.deposits.opening())
		}
	}
	a.pay(assets, 0, 0)
	a.sum(scratch, 0, 0, reserveOf)
	reserve = max(scratch[0], 0)
	return reserve, max(assets[0]-reserve, 0)
}

// earn finds a year's return, given the assets at its start. Flows within it count for the
// time that they were in the fund (Dietz 1966).
func (a *poolPaths) earn(y *FundYear, assets []float64) {
	m, mean := a.flows.perYear, a.row(1)
	copy(mean, assets)
	clear(y.Flows)
	for steps := 1; steps < m; steps++ {
		vec.Axpy(mean, float64(m-steps)/float64(m), a.pay(y.Flows, y.Year-1, steps), mean)
	}
	a.account.EndYear(y.Year)
	income := func() {
		a.account.Total(y.Income, a.pool.MarketValues)
		vec.Axpy(y.Income, -1, assets, y.Income)
		vec.Axpy(y.Income, -1, y.Flows, y.Income)
	}
	if income(); a.pool.TargetReturn != nil {
		lacking := a.row(2)
		vec.Affine(lacking, *a.pool.TargetReturn, mean, 0)
		vec.Axpy(lacking, -1, y.Income, lacking)
		a.account.Realise(lacking, y.Year)
		income()
	}
	vec.Div(y.Growth, y.Income, mean)
	vec.Affine(y.Growth, 1, y.Growth, 1)
	// An empty fund returns what cash does.
	vec.Select(y.Growth, mean, 1e-12*a.pool.size, a.account.Accrual(y.Year*m), y.Growth)
}

// lapse pays those who respond to the year's rates.
func (a *poolPaths) lapse(y *FundYear) {
	market, paid, staying := a.market.At(y.Year, a.block.Lanes), a.row(0), a.row(1)
	a.quotes[y.Year-1].Set(market, a.block.Paths)
	vec.Log(market, market)
	vec.Affine(market, -1/float64(a.pool.Lapses.Term), market, 0)
	vec.Exp(market, market)
	clear(paid)
	for i := range a.cohorts {
		if c, slot := &a.cohorts[i], y.Year*(a.flows.perYear+1); y.Year < len(c.credits) {
			c.staying(staying, y.Growth, market, y.Year)
			c.add(paid, slot, func(r *Row) float64 { return -r[Surrender] })
			vec.Mul(c.stayed[:len(paid)], c.stayed, staying)
			c.add(paid, slot, func(r *Row) float64 { return r[Surrender] })
		}
	}
	a.account.Deposit(paid, 0)
	vec.Add(y.Flows, y.Flows, paid)
}

// settle has the shareholders bring the assets to the reserve, plus an opening surplus that runs off with it.
func (a *poolPaths) settle(y *FundYear, assets []float64, openingReserve, surplus float64, last bool) {
	kept := a.row(0)
	vec.AtLeast(assets, y.Reserve, 0)
	// kept is the surplus, less the share of it that has run off.
	vec.Affine(kept, -1/math.Max(openingReserve, 0x1p-100*a.pool.size), assets, 1)
	vec.AtLeast(kept, kept, 0)
	vec.Affine(kept, -surplus, kept, surplus)
	vec.Add(assets, assets, kept)
	a.account.Total(y.Shareholders, a.pool.MarketValues || last)
	vec.Axpy(y.Shareholders, -1, assets, y.Shareholders)
	vec.Affine(kept, -1, y.Shareholders, 0)
	a.account.Deposit(kept, 0)
	a.account.Total(y.MarketValue, true)
	a.account.Total(y.BookValue, last)
}

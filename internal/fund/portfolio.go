package fund

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// portfolio is a fund of positions, or of bonds with credit risk. It is made of sleeves:
// cash, each equity index, and the bonds of each issuer's model. Whatever a sleeve sells, it
// sells in proportion. So the market is followed once for a unit of each year's purchases
// (bondPaths), and any number of Accounts then hold such units.
type portfolio struct {
	market   *market.Simulation
	strategy strategy
	// size is the market value, of which all amounts are shares.
	size     float64
	cash     sleeve
	equities []equitySleeve
	bonds    []*bondSleeve
	// segregated funds are valued at whole years only, and keep every year's prices.
	segregated bool
}

type strategy int

const (
	buyAndHold strategy = iota
	constantMix
	// rolling sells everything at each whole year.
	rolling
)

// sleeve has the opening values, and the share of what is invested.
type sleeve struct{ value, book, target float64 }

type equitySleeve struct {
	sleeve
	index int
}

func isPortfolio(f *plan.Fund) bool {
	return f.Positions != nil || slices.ContainsFunc(f.Holdings, plan.Holding.HasCredit)
}

func strategyOf(f *plan.Fund) strategy {
	switch {
	case f.Held:
		return buyAndHold
	case f.Positions == nil:
		return rolling
	}
	return constantMix
}

func newPortfolio(f *plan.Fund, m *market.Simulation) *portfolio {
	p := &portfolio{market: m, strategy: strategyOf(f), segregated: f.Segregated != nil}
	prices := newOpeningPrices(m.Opening())
	positions, size := prices.positions(f)
	p.size = size
	for _, index := range distinctIndices(f) {
		p.equities = append(p.equities, equitySleeve{index: index})
	}
	for _, position := range positions {
		p.add(position, prices)
	}
	for _, h := range f.Holdings {
		switch {
		case h.Weight == 0 || f.Held && f.Positions == nil:
		case h.Kind == plan.Equity:
			p.equity(h.Index).target += h.Weight
		case h.Kind == plan.Bond:
			p.sleeveOf(h.Model).addLine(h, prices)
		}
	}
	for _, s := range p.bonds {
		s.seal()
	}
	return p
}

func distinctIndices(f *plan.Fund) []int {
	return slices.Compact(slices.Sorted(slices.Values(f.Indices())))
}

func (p *portfolio) equity(index int) *sleeve {
	return &p.equities[slices.IndexFunc(p.equities, func(e equitySleeve) bool { return e.index == index })].sleeve
}

func (p *portfolio) sleeveOf(model int) *bondSleeve {
	i := slices.IndexFunc(p.bonds, func(s *bondSleeve) bool { return s.model == model })
	if i < 0 {
		i, p.bonds = len(p.bonds), append(p.bonds, newBondSleeve(p, model))
	}
	return p.bonds[i]
}

// add counts a bond that ends within the year partly as cash, which keeps its duration.
func (p *portfolio) add(position position, prices *openingPrices) {
	liquid, share, kept := &p.cash, 1.0, 1.0
	switch position.Kind {
	case plan.Equity:
		liquid = p.equity(position.Index)
	case plan.Bond, plan.Floating:
		share = max(1-position.Maturity, 0)
		b := prices.bond(position.Position)
		kept = prices.shock(b, position, p.market.Model)
		p.sleeveOf(position.Model).addBond(b, (1-share)*position.Nominal/p.size, (1-share)*position.BookValue/p.size, prices)
	}
	liquid.value += share * kept * position.MarketValue / p.size
	liquid.book += share * position.BookValue / p.size
}

// valuedAt reports whether the bonds are priced after so many steps.
func (p *portfolio) valuedAt(k int) bool {
	return k > 0 && (!p.segregated || k%p.market.StepsPerYear == 0)
}

func (p *portfolio) Cost() float64 {
	cost := float64((p.market.To-p.market.From)*(2+len(p.equities))) / 5
	for _, s := range p.bonds {
		cost += s.cost
	}
	return cost
}

// portfolioPaths is also an Account with no cash flows, whose value is the fund's level.
type portfolioPaths struct {
	levels
	*portfolio
	bondPaths []*bondPaths
	// accrual and growths, of the equities, count from the start of each step's year. They go
	// back to the valuation date, since an account goes through the first year again.
	accrual vec.Rows
	growths []vec.Rows
	account *Account
}

func (p *portfolio) NewPaths(m *market.Paths) Paths {
	paths := &portfolioPaths{levels: newLevels(m), portfolio: p, accrual: vec.NewRows(1, m.To+1)}
	for range p.equities {
		paths.growths = append(paths.growths, vec.NewRows(1, m.To+1))
	}
	for _, s := range p.bonds {
		paths.bondPaths = append(paths.bondPaths, s.newPaths(m))
	}
	paths.account = paths.newAccount(1)
	return paths
}

func (p *portfolioPaths) Start(earlier Paths, spread market.Spread) {
	m, before := p.levels.market, earlier.(*portfolioPaths)
	lanes := before.levels.market.Lanes
	spread(p.Level(m.From), before.Level(m.From))
	for k := 1; k <= m.From; k++ {
		spread(p.accrual.At(k, m.Lanes), before.accrual.At(k, lanes))
	}
	for i := range p.growths {
		spread(p.growths[i].At(m.From, m.Lanes), before.growths[i].At(m.From, lanes))
	}
	for i, b := range p.bondPaths {
		b.start(before.bondPaths[i], spread)
	}
}

// Mix has nothing to do: the weights depend on the path so far.
func (*portfolioPaths) Mix(int) {}

func (p *portfolioPaths) Step(k int) {
	m := p.levels.market
	if k == m.From {
		p.account.Open()
		for _, b := range p.bondPaths {
			b.open()
		}
	}
	if year := k / m.StepsPerYear; k > 0 && k%m.StepsPerYear == 0 {
		p.account.EndYear(year)
		p.account.Trade(year)
	}
	copy(p.accrual.At(k+1, m.Lanes), m.Accrual())
	for i, e := range p.equities {
		vec.Mul(p.growths[i].At(k+1, m.Lanes), m.Accrual(), m.Excess(e.index, k))
	}
	if !p.valuedAt(k + 1) {
		vec.Mul(p.Level(k+1), p.Level(k-k%m.StepsPerYear), m.Accrual())
		return
	}
	for _, b := range p.bondPaths {
		b.advance(k + 1)
	}
	p.account.worth(p.Level(k+1), k+1)
}

// State has the growth of cash, and the equities' values, over that of the fund after its first year.
func (p *portfolioPaths) State() (shares [][]float64) {
	m := p.levels.market
	share := func(opening float64, growth vec.Rows) {
		row := make([]float64, m.Lanes)
		vec.Affine(row, opening, growth.At(m.To, m.Lanes), 0)
		vec.Div(row, row, p.Level(m.To))
		shares = append(shares, row)
	}
	if p.strategy == rolling {
		return nil
	}
	share(1, p.accrual)
	for i, e := range p.equities {
		share(e.value, p.growths[i])
	}
	return shares
}

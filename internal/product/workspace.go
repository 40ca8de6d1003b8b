package product

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Workspace has the buffers for projecting books on one block.
type Workspace struct {
	// Ledger, unless it is nil, gets what is simulated, deflated and summed over
	// the lanes.
	Ledger Ledger

	block   *scenario.Block
	scratch vec.Rows
	zeros   []float64
	// rates remembers perStep's answers, by a hash of the yearly rate.
	rates [256]struct{ yearly, step float64 }
	// The others are made when first needed.
	accounts *vec.Accounts
	stepSums *[vec.MostSteps]vec.StepSums
	years    []*fundYears
	growths  []*yearlyGrowth
	bonds    map[int]*bondPrices
	trace    *Trace
	runners  map[runnerKey]*runner
	err      error
}

// NewWorkspace makes one for a block.
func NewWorkspace(block *scenario.Block) *Workspace {
	return &Workspace{block: block, scratch: vec.NewRows(0, 3), zeros: vec.NewRow(), runners: map[runnerKey]*runner{}}
}

// Err is the first failure of a formula since Forget, as a *scenario.NotFinite.
func (w *Workspace) Err() error { return w.err }

// Forget must follow each run of the block.
func (w *Workspace) Forget() {
	w.err = nil
	for _, r := range w.runners {
		r.prepared = false
	}
	for _, b := range w.bonds {
		b.priced = 0
	}
	for _, y := range w.years {
		y.current = false
	}
	for i := range w.growths {
		w.growths[i].current = false
	}
}

func (w *Workspace) row(i int) []float64 { return w.scratch.At(i, w.block.Lanes) }

// perStep is life.PerStep, for rates that many policies share.
func (w *Workspace) perStep(yearly float64) float64 {
	const golden = 0x9E3779B97F4A7C15 // Knuth's multiplicative hash
	known := &w.rates[math.Float64bits(yearly)*golden>>56]
	if known.yearly != yearly {
		known.yearly, known.step = yearly, life.PerStep(yearly, w.block.StepsPerYear)
	}
	return known.step
}

// deflator is that of a step's end, or 0 if the step is only gone through again.
func (w *Workspace) deflator(step int) []float64 {
	if step < w.block.From {
		return w.zeros
	}
	return w.block.Deflator(step + 1)
}

type fundYears struct {
	years   []*vec.FundYear
	fund    int
	current bool
}

// fundYears are shared by all the accounts in a fund.
func (w *Workspace) fundYears(fund int) []*vec.FundYear {
	block, m := w.block, w.block.StepsPerYear
	i := slices.IndexFunc(w.years, func(y *fundYears) bool { return y.fund == fund })
	if i < 0 {
		i, w.years = len(w.years), append(w.years, &fundYears{fund: fund})
		for range block.To / m {
			w.years[i].years = append(w.years[i].years, vec.NewFundYear())
		}
	}
	y := w.years[i]
	if y.current {
		return y.years
	}
	growth := w.row(0)
	for k := range m * len(y.years) {
		if k%m == 0 {
			vec.Fill(growth, 1)
		}
		vec.Mul(growth, growth, block.Growth(fund, k))
		y.years[k/m].Set(k%m, growth, w.deflator(k))
	}
	y.current = true
	return y.years
}

// yearlyGrowth is a fund's, by year, which all its crediting rules share.
type yearlyGrowth struct {
	fund int
	// accounts is nil unless the fund is segregated.
	accounts *poolPaths
	rows     vec.Rows
	// topUps is deflated and summed over the paths, if the workspace has a ledger.
	topUps  float64
	current bool
}

// yearlyGrowth starts at the valuation date, even if the block starts a year later:
// the level then says all that the first year did. It takes the fund's pool, if any.
func (w *Workspace) yearlyGrowth(fund int, p *pool) *yearlyGrowth {
	block, m := w.block, w.block.StepsPerYear
	i := slices.IndexFunc(w.growths, func(g *yearlyGrowth) bool { return g.fund == fund && (p == nil || g.accounts.pool == p) })
	if i < 0 {
		i, w.growths = len(w.growths), append(w.growths, &yearlyGrowth{fund: fund, rows: vec.NewRows(0, block.To/m)})
		if p != nil {
			w.growths[i].accounts = p.newPaths(block)
		}
	}
	g := w.growths[i]
	switch {
	case g.current:
	case p != nil:
		g.topUps = 0
		g.accounts.run(func(y *FundYear) {
			if copy(g.rows.At(y.Year-1, block.Lanes), y.Growth); w.Ledger != nil && block.From == 0 {
				paid := w.row(0)
				vec.Affine(paid, -1, y.Shareholders, 0)
				vec.AtLeast(paid, paid, 0)
				g.topUps += vec.Dot(paid, block.Deflator(y.Year*m))
			}
		})
	default:
		copy(g.rows.At(0, block.Lanes), block.Level(fund, m))
		for year := 1; year < block.To/m; year++ {
			vec.Div(g.rows.At(year, block.Lanes), block.Level(fund, (year+1)*m), block.Level(fund, year*m))
		}
	}
	g.current = true
	return g
}

// bondPrices are those at one step of bonds of 1, 2, ... years, which all the
// policies that end then share.
type bondPrices struct {
	quotes []*market.Quote
	rows   [][]float64
	priced int
}

// bond is the price at a step of 1 paid so many years later.
func (w *Workspace) bond(step, years int) []float64 {
	if w.bonds == nil {
		w.bonds = map[int]*bondPrices{}
	}
	if w.bonds[step] == nil {
		w.bonds[step] = &bondPrices{}
	}
	b, block := w.bonds[step], w.block
	for ; b.priced < years; b.priced++ {
		if b.priced == len(b.quotes) {
			payment := market.Payment{Time: block.Time(step) + float64(b.priced+1), Amount: 1}
			b.quotes, b.rows = append(b.quotes, block.Value(step, []market.Payment{payment})), append(b.rows, vec.NewRow())
		}
		b.quotes[b.priced].Set(b.rows[b.priced][:block.Lanes], block.Paths)
	}
	return b.rows[years-1][:block.Lanes]
}

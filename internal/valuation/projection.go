package valuation

import (
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// stretch is the risk-neutral future from one date, as far as any book needs it
// simulated.
type stretch struct {
	company   *Company
	generator *scenario.Generator
	// simulated lists the books that do.
	simulated []int
	cost      market.Cost
}

func (c *Company) newStretch(m *market.Model, from int) *stretch {
	s, span := &stretch{company: c}, market.Span{From: from, To: from}
	var funds []int
	booksCost := 0.0
	for i, needs := range c.needs {
		if needs.Steps > from {
			s.simulated, funds = append(s.simulated, i), append(funds, needs.Funds...)
			span.To, booksCost = max(span.To, needs.Steps), booksCost+needs.Cost+0.2
		}
	}
	s.generator = scenario.NewGenerator(m, span, c.plan.Funds, distinct(funds))
	s.cost = s.generator.Cost()
	s.cost.Step += booksCost
	return s
}

// TodayCost is the cost of a path from the valuation date: 0 if nothing needs one.
func (c *Company) TodayCost() market.Cost { return c.today().cost }

// LaterCost is the cost of a path from year one: 0 if nothing needs one.
func (c *Company) LaterCost() market.Cost { return c.later().cost }

// Projection finds the simulated part of each book's value on a block of
// risk-neutral paths. It belongs to one goroutine.
type Projection struct {
	*stretch
	block *scenario.Block
	books vec.Rows
	total []float64
	// timed is nil unless the income is wanted by time as well.
	timed []float64
}

func (s *stretch) newProjection() *Projection {
	return &Projection{stretch: s, block: s.generator.NewBlock(), books: vec.NewRows(0, len(s.company.books)), total: vec.NewRow()}
}

// FromToday makes a projection from the valuation date.
func (c *Company) FromToday() *Projection {
	p := c.today().newProjection()
	p.timed = vec.NewRow()
	return p
}

// FromYearOne makes a projection whose paths Start from year-one states.
func (c *Company) FromYearOne() *Projection { return c.later().newProjection() }

// Draw takes new shocks, which serve any number of starts and runs.
func (p *Projection) Draw(source rng.Source, lanes int) { p.block.Draw(source, lanes) }

// Start spreads the states of a year's scenarios over the lanes.
func (p *Projection) Start(year *Year, spread market.Spread) { p.block.Start(year.block, spread) }

// Run projects every lane. Its error is a *scenario.NotFinite.
func (p *Projection) Run() error {
	if err := p.block.Run(); err != nil {
		return err
	}
	b := p.block
	if p.timed != nil {
		vec.Fill(p.Timed(), 0)
	}
	for n, i := range p.simulated {
		income, last := p.Book(i), p.company.needs[i].Steps
		vec.Fill(income, 0)
		for k := b.From; k < last; k++ {
			// Summing by parts: Σ t income(t) = T total - dt Σ (total so far).
			if p.timed != nil {
				vec.Axpy(p.Timed(), -b.Time(1), income, p.timed)
			}
			p.company.books[i].Simulate(income, b, k)
		}
		if p.timed != nil {
			vec.Axpy(p.Timed(), b.Time(last), income, p.timed)
		}
		if lane := vec.FirstNotFinite(income); lane >= 0 {
			return &scenario.NotFinite{What: p.company.bookValue(i), Lane: lane, Value: income[lane]}
		}
		if n == 0 {
			copy(p.total, income)
		} else {
			vec.Add(p.Total(), p.total, income)
		}
	}
	return nil
}

// Simulated lists the books whose rows are not always 0.
func (p *Projection) Simulated() []int { return p.simulated }

// Book is a book's deflated income on each path.
func (p *Projection) Book(i int) []float64 { return p.books.At(i, p.block.Lanes) }

// Total is the sum of the books.
func (p *Projection) Total() []float64 { return p.total[:p.block.Lanes] }

// Timed is Total with each flow weighted by its time in years. Only a projection
// from today has it.
func (p *Projection) Timed() []float64 { return p.timed[:p.block.Lanes] }

package valuation

import (
	"errors"
	"fmt"

	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Paths is some of those from the valuation date. They come in blocks of vec.Lanes,
// whose second half mirrors the first.
type Paths struct {
	// Central makes them the one scenario in which all earns the forward rates.
	Central bool `json:"central,omitempty"`
	// FirstBlock keeps a later stage's paths apart from an earlier one's.
	FirstBlock int `json:"first_block,omitempty"`
	Count      int `json:"count"`
}

// CentralPath is that scenario.
var CentralPath = Paths{Central: true, Count: 1}

// Blocks counts them, the last of which may not be full.
func (p Paths) Blocks() int { return (p.Count + vec.Lanes - 1) / vec.Lanes }

// Part is the blocks from first up to end.
func (p Paths) Part(first, end int) Paths {
	return Paths{p.Central, p.FirstBlock + first, min(p.Count, end*vec.Lanes) - first*vec.Lanes}
}

// MarketCost is about the nanoseconds of a path from today, without any policy.
func (c *Company) MarketCost() float64 {
	cost := c.today().generator.Cost()
	return cost.Draw + cost.Step
}

// Today is a block of paths from the valuation date.
type Today struct {
	company *Company
	projector
	income []float64
}

// EachBlock runs some paths, and visits each block of them.
func (c *Company) EachBlock(paths Paths, tick func() error, visit func(*Today) error) error {
	if paths.Central {
		return c.central().eachBlock(paths, tick, visit)
	}
	return c.today().eachBlock(paths, tick, visit)
}

func (s *stretch) eachBlock(paths Paths, tick func() error, visit func(*Today) error) error {
	c := s.company
	t := &Today{c, newProjector(s.generator, tick), vec.NewRow()}
	for block := range paths.Blocks() {
		t.block.Draw(paths.Source(c.plan.Run.Seed, block))
		err := t.run()
		if err == nil {
			err = visit(t)
		}
		switch bad, ok := errors.AsType[*scenario.NotFinite](err); {
		case ok && paths.Central:
			return fmt.Errorf("on the central scenario %w", err)
		case ok:
			return fmt.Errorf("in scenario %d of the valuation at time 0, %w", (paths.FirstBlock+block)*vec.Lanes+bad.Lane+1, err)
		case err != nil:
			return err
		}
		if err := tick(); err != nil {
			return err
		}
	}
	return nil
}

// Simulate gives the deflated income on each path from some of a section's items,
// valid until the next call. It adds their sum over the paths to the ledger, if any.
func (t *Today) Simulate(section, first, end int, ledger product.Ledger) ([]float64, error) {
	return t.project(t.company.layout[section].Book, t.company.sections[section].Book, first, end, ledger)
}

func (t *Today) project(book int, policies *product.Book, first, end int, ledger product.Ledger) ([]float64, error) {
	income := t.income[:t.block.Lanes]
	vec.Fill(income, 0)
	t.workspace.Ledger = ledger
	if err := t.simulate(policies, first, end, income); err != nil {
		return nil, err
	}
	if lane := vec.FirstNotFinite(income); lane >= 0 {
		return nil, &scenario.NotFinite{What: t.company.bookValue(book), Lane: lane, Value: income[lane]}
	}
	return income, nil
}

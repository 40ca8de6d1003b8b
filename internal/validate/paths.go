package validate

import (
	"errors"
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// paths is a block of the risk-neutral paths that the valuation uses, with any fault that
// was asked for.
type paths struct {
	*scenario.Block
	v *validation
	// fresh has a new block's deflators, since a study may write over them, and
	// deterministic rates fill them only once.
	fresh          vec.Rows
	scratch, spare []float64
}

func (v *validation) newPaths(g *scenario.Generator) *paths {
	p := &paths{Block: g.NewBlock(), v: v, fresh: vec.NewRows(0, g.Market.To+1), scratch: vec.NewRow(), spare: vec.NewRow()}
	for k := range p.To + 1 {
		copy(p.fresh.At(k, vec.Lanes), p.Deflator(k)[:vec.Lanes])
	}
	return p
}

// simulate runs one block of the first so many paths.
func (p *paths) simulate(block, count int) error {
	p.Draw(valuation.Paths{Count: count}.Source(p.v.claimed.Run.Seed, block))
	for k := range p.To + 1 {
		copy(p.Deflator(k), p.fresh.At(k, p.Lanes))
	}
	if bad, ok := errors.AsType[*scenario.NotFinite](p.Run()); ok {
		return fmt.Errorf("on path %d, %w", block*vec.Lanes+bad.Lane+1, bad)
	}
	for k := 0; k <= p.To && p.v.WrongDrift != 0; k++ {
		vec.Affine(p.Deflator(k), math.Exp(p.v.WrongDrift*p.Time(k)), p.Deflator(k), 0)
	}
	if p.v.spoil != nil {
		p.v.spoil(p)
	}
	return nil
}

package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// OnPaths resolves every policy so that each cash flow can be followed along a path. It
// differs from All only for units that later premiums buy, which All values in closed form.
func (p *Portfolio) OnPaths() *Book {
	if u, ok := p.product.(*unitLinked); ok {
		return (&Portfolio{p.policies, laterPremiumsProjected{u}}).All()
	}
	return p.All()
}

type laterPremiumsProjected struct{ *unitLinked }

func (u laterPremiumsProjected) fold(f *flows, i int) bool {
	var c contract
	if u.read(&c, i); c.due.none() {
		return u.unitLinked.fold(f, i)
	}
	f.account = math.FMA(c.Count, u.account.Number(i)*u.levels[c.fund], f.account)
	u.foldToday(f, i)
	return false
}

// PostRealised adds to the workspace's ledger the flows whose income Realised gives.
func (b *Book) PostRealised(w *Workspace) {
	f, block := b.flows, w.block
	for k := firstIn(block.From); k <= block.To && k < len(f.fixed); k++ {
		w.Ledger[k].AddScaled(vec.Sum(block.Deflator(k)), &f.fixed[k])
		for _, u := range f.units {
			w.Ledger[k].AddScaled(vec.Dot(block.Deflator(k), block.Level(u.fund, k)), &u.rows[k])
		}
	}
}

package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// Prices is a valuation turned round: in place of adding up the policies and
// running them on each path, it adds up the paths, and gives what a put of any
// strike and a strand are worth. One policy's value then costs the same for any
// number of paths. Once made, it is safe for concurrent use.
type Prices struct {
	// puts is by fund and time.
	puts    map[int][]putPrices
	strands map[strandKey][]float64
}

type strandKey struct {
	crediting
	deposits years
}

// putPrices uses parity. The mean of deflator x max(level - strike, 0) is a ladder
// in the strike, with a put for each path.
type putPrices struct {
	calls       ladder
	bond, level float64
}

// NewPrices prices what a book's folded policies need. replay must run every one of
// so many paths in the workspace that it passes, the same ones each time.
func (b *Book) NewPrices(paths int, replay func(visit func(*Workspace)) error) (*Prices, error) {
	p := &Prices{puts: map[int][]putPrices{}, strands: map[strandKey][]float64{}}
	for _, u := range b.flows.units {
		p.puts[u.fund] = make([]putPrices, len(u.guarantees))
	}
	weight := 1 / float64(paths)
	err := replay(func(w *Workspace) {
		p.addPuts(b.flows, w, weight)
		p.addStrands(b.flows, w, weight)
	})
	if err == nil && paths > mostPuts && len(p.puts) > 0 {
		p.eachPut(func(put *putPrices) { *put = putPrices{calls: put.calls.again()} })
		err = replay(func(w *Workspace) { p.addPuts(b.flows, w, weight) })
	}
	if err != nil {
		return nil, err
	}
	p.eachPut(func(put *putPrices) { put.calls.seal() })
	return p, nil
}

func (p *Prices) eachPut(visit func(*putPrices)) {
	for _, puts := range p.puts {
		for k := range puts {
			visit(&puts[k])
		}
	}
}

func (p *Prices) addPuts(f *flows, w *Workspace, weight float64) {
	for _, u := range f.units {
		for k := range u.guarantees {
			if u.guarantees[k].empty() {
				continue
			}
			put, deflator, level := &p.puts[u.fund][k], w.block.Deflator(k), w.block.Level(u.fund, k)
			put.bond, put.level = math.FMA(weight, vec.Sum(deflator), put.bond), math.FMA(weight, vec.Dot(deflator, level), put.level)
			for lane := range level {
				// A call on a level at or below 0 is worthless, since every strike is above it.
				if level[lane] > 0 {
					put.calls.add(level[lane], weight*deflator[lane])
				}
			}
		}
	}
}

func (p *Prices) addStrands(f *flows, w *Workspace, weight float64) {
	for _, r := range f.rules {
		if r.responsive {
			continue
		}
		var prices []float64
		r.walk(w, func(s *strand, slot, at int, level []float64) {
			if key := (strandKey{r.crediting, s.deposits}); slot == 0 {
				if prices = p.strands[key]; prices == nil {
					prices = make([]float64, len(s.slots))
					p.strands[key] = prices
				}
			}
			prices[slot] = math.FMA(weight, vec.Dot(w.block.Deflator(at), level), prices[slot])
		})
	}
}

// Value adds to a ledger the mean of what Simulate would, for one policy of the
// book that was priced, and returns the income in it. If ok is false, it has done
// nothing, and the policy must be simulated.
func (p *Prices) Value(b *Book, ledger Ledger) (income float64, ok bool) {
	f := b.flows
	if len(b.singles) > 0 {
		return 0, false
	}
	for _, r := range f.rules {
		for _, s := range r.strands {
			if len(p.strands[strandKey{r.crediting, s.deposits}]) < len(s.slots) {
				return 0, false
			}
		}
	}
	for _, u := range f.units {
		for k := range u.guarantees {
			for _, put := range u.guarantees[k].puts {
				prices := &p.puts[u.fund][k]
				// Parity can leave a rounding error below 0.
				cost := float64(put.Amount * max(math.FMA(put.Strike, prices.bond, -prices.level)+prices.calls.payoff(put.Strike), 0))
				ledger[k][Guarantees] += cost
				income -= cost
			}
		}
	}
	for _, r := range f.rules {
		for _, s := range r.strands {
			prices := p.strands[strandKey{r.crediting, s.deposits}]
			for slot := range s.slots {
				ledger[slot-slot/(r.perYear+1)].AddScaled(prices[slot], &s.slots[slot])
				income = math.FMA(prices[slot], s.slots[slot].income(false), income)
			}
		}
	}
	return income, true
}

package product

import (
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Trace is one policy on one path, by time in steps.
type Trace struct {
	// Lives has each step's numbers of policies.
	Lives []life.Step
	// Flows are deflated to the start of the span that they are in.
	Flows Ledger
	// States are one policy's amounts, after all that happens at each time. Names has
	// their names, from the model file.
	Names  []string
	States [][]float64
	// Fund is the policy's, or -1.
	Fund int
	// Today is nil for a built-in product. A written one has its own figures at the valuation
	// date there, all its names in States, and no Lives.
	Today map[string]float64

	book *Book
	// left is the number of policies at the latest time recorded.
	left   float64
	policy int
	// opening is the deflator at the latest span's end.
	opening float64
}

// NewTrace prepares to follow a policy. Its needs are not those of the same policy
// in a Book: a unit-linked one is always projected by itself, which shows its account.
func (p *Portfolio) NewTrace(policy int) (*Trace, Needs) {
	t := &Trace{book: p.Resolve(int32(policy)), Fund: -1, policy: policy, opening: 1}
	if u, ok := p.product.(*unitLinked); ok {
		t.book = &Book{portfolio: p, flows: p.newFlows(p.termOf(policy)), singles: []int32{int32(policy)}}
		u.foldToday(t.book.flows, policy)
	}
	formulas, isWritten := p.product.(*written)
	if fund, ok := p.book.Columns["fund"].Ref(policy); ok && !isWritten {
		t.Fund = fund
	}
	t.Names = map[string][]string{plan.UnitLinked: {"account", "death_guarantee", "maturity_guarantee"},
		plan.Participating: {"sum_assured"}, plan.Savings: {"account"}}[p.book.Product]
	t.Lives, t.Flows = t.book.flows.lives, make(Ledger, len(t.book.flows.fixed))
	needs := t.book.Needs()
	if isWritten {
		formulas.newTrace(t)
		formulas.needs(policy, &needs)
	}
	if needs.Steps = t.book.Steps(); t.Fund >= 0 {
		needs.Funds = including(needs.Funds, t.Fund)
	}
	return t, needs
}

// Follow adds the span of a workspace with one lane. Spans come in order.
func (t *Trace) Follow(w *Workspace) {
	f, block := t.book.flows, w.block
	w.Ledger, w.trace = t.Flows, t
	for item := range t.book.Needs().Items {
		t.book.Simulate(item, make([]float64, 1), w)
	}
	if formulas, ok := t.book.portfolio.product.(*written); ok {
		formulas.trace(t, t.policy, w)
	}
	if len(f.rules) > 0 && f.rules[0].responsive && block.To == t.book.Steps() {
		t.respond(f.rules[0], w)
	}
	t.opening *= block.Deflator(block.To)[0]
	for k := firstIn(block.From); k <= block.To && k < len(f.fixed); k++ {
		deflator := block.Deflator(k)[0]
		t.Flows[k].AddScaled(deflator, &f.fixed[k])
		switch {
		case f.linked || t.Today != nil:
		case len(t.Names) == 0:
			t.States = append(t.States, nil)
		case k%f.perYear == 0:
			t.States = append(t.States, []float64{t.Flows[k][Holding] / deflator})
		default:
			t.States = append(t.States, t.States[k-1])
		}
	}
}

// respond takes out of Lives those who lapse in response to the rates, once the rule has been
// simulated to its end.
func (t *Trace) respond(r *rule, w *Workspace) {
	if len(r.credits) < 2 {
		return
	}
	stayed, before := w.yearlyGrowth(r.fund, r.pool).accounts.stayed, 1.0
	for k := r.perYear; k < len(t.Lives); k++ {
		n, share := &t.Lives[k], stayed.At(k/r.perYear, 1)[0]
		t.Lives[k-1].Lapses += float64(n.InForce * (before - share))
		n.InForce, n.Deaths, n.Lapses, n.Maturities, before = n.InForce*share, n.Deaths*share, n.Lapses*share, n.Maturities*share, share
	}
}

// Income is the company's own share of a row of Flows.
func (t *Trace) Income(row *Row) float64 { return t.book.flows.income(row) }

// record notes the first lane at a time, after a step with some rate of dying.
func (a *account) record(at int, dying float64) {
	t := a.w.trace
	t.States = append(t.States, []float64{a.Value[0], a.Death[0], a.Maturity[0]})
	if at == 0 {
		t.left = a.Count
		return
	}
	n := life.Step{InForce: t.left, Deaths: float64(t.left * dying)}
	n.Lapses, t.left = max(t.left-n.Deaths-a.InForce[0], 0), a.InForce[0]
	if at == len(t.Flows)-1 {
		n.Maturities = t.left
	}
	t.Lives = append(t.Lives, n)
}

package product

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// runner runs a written product's code on a workspace's block, for the policies of one fund.
type runner struct {
	policyInputs
	machine *formula.Machine
	space   *Workspace
	funds   []int
	quotes  map[bondKey]*market.Quote
	// prepared is set once the machine has seen the block's latest run.
	prepared bool
}

type runnerKey struct {
	code *formula.Code
	fund int
}

type bondKey struct {
	step  int
	years float64
}

// mostQuotes bounds the memory of bonds whose terms differ from policy to policy.
const mostQuotes = 1 << 16

func (w *written) runner(code *formula.Code, i int, space *Workspace) *runner {
	key := runnerKey{code, -1}
	if slices.Contains(w.program.Funds, formula.OwnFund) {
		key.fund, _ = w.fund.Ref(i)
	}
	r := space.runners[key]
	if r == nil {
		r = &runner{policyInputs: policyInputs{written: w}, machine: code.NewMachine(), space: space, funds: w.fundsOf(i), quotes: map[bondKey]*market.Quote{}}
		space.runners[key] = r
	}
	if r.choose(i); !r.prepared {
		r.machine.Prepare(r, space.block.Lanes, min(space.block.To, len(w.discount)-1))
		r.prepared = true
	}
	return r
}

func (r *runner) run(policy formula.Policy) *formula.Failure {
	return r.machine.Run(policy, min(r.termOf(r.policy)*r.perYear, r.space.block.To))
}

func (r *runner) Growth(fund, step int) []float64 { return r.space.block.Growth(r.funds[fund], step) }

func (r *runner) Bond(dst []float64, step int, years float64) {
	block, key := r.space.block, bondKey{step, years}
	if r.quotes[key] == nil {
		if len(r.quotes) == mostQuotes {
			clear(r.quotes)
		}
		r.quotes[key] = block.Value(step+1, []market.Payment{{Time: block.Time(step+1) + years, Amount: 1}})
	}
	r.quotes[key].Set(dst, block.Paths)
}

// Deflators are 0 for the steps that are only gone through again.
func (r *runner) Deflators(step int) (start, end []float64) {
	if block := r.space.block; step >= block.From {
		return block.Deflator(step), block.Deflator(step + 1)
	}
	return r.space.zeros, r.space.zeros
}

// Number posts a cash flow's sum over the paths.
func (r *runner) Number(output, step int, sum float64) {
	at, from := r.paidAt(output, step), r.space.block.From
	if t := r.space.trace; t != nil && at == from {
		sum = float64(sum * t.opening)
	}
	if step >= from {
		r.space.Ledger[at].post(&r.program.Outputs[output], sum)
	}
}

// follower shows each name's value on the first path, and finds the first that overflows
// on any.
type follower struct {
	*runner
	show     func(output, step int, x float64)
	overflow *formula.Failure
}

func (w *written) follow(i int, space *Workspace, show func(output, step int, x float64)) *formula.Failure {
	f := &follower{runner: w.runner(w.named, i, space), show: show}
	if failure := f.run(f); f.overflow == nil {
		return failure
	}
	return f.overflow
}

func (f *follower) Number(output, step int, x float64) { f.show(output, step, x) }

func (f *follower) Vector(output, step int, row []float64) {
	if lane := vec.FirstNotFinite(row); lane >= 0 && f.overflow == nil {
		f.overflow = &formula.Failure{Formula: f.program.Outputs[output].Name, Problem: formula.Overflow, Step: step, Lane: lane}
	}
	f.show(output, step, row[0])
}

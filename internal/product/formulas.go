package product

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// written is a product that is written as formulas. The cash flows that do not depend on
// the market are folded, and the others are projected on each path.
//
// A kind of cash flow has the position of its Part. One at the start of a step belongs to
// that step's span, which leaves the value at year one as it is.
type written struct {
	*policies
	program *formula.Program
	inputs  []input
	fund    plan.Column

	// income has the random cash flows that the company shares in, random all of them, and
	// named every output.
	income, random, named *formula.Code
	folders               sync.Pool
	// failed has the failure of each policy that could not be folded, for a path to report.
	failed sync.Map
}

func newWritten(p *policies) product {
	program := p.book.Formulas.Program(p.perYear)
	w := &written{policies: p, program: program, fund: p.book.Columns["fund"]}
	p.linked = program.Linked()
	for _, name := range program.Inputs {
		w.inputs = append(w.inputs, p.input(name))
	}
	share := func(o formula.Output) float64 {
		var row Row
		row[o.Kind] = 1
		return row.income(p.linked)
	}
	w.income, w.random, w.named = program.Flows(share, false), program.Flows(share, true), program.Named()
	fixed := program.Fixed()
	w.folders.New = func() any { return &folder{policyInputs: policyInputs{written: w}, machine: fixed.NewMachine()} }
	return w
}

// paidAt is the time, in steps, of one of a step's outputs.
func (w *written) paidAt(output, step int) int {
	if w.program.Outputs[output].AtStart {
		return step
	}
	return step + 1
}

// post adds an amount of a cash flow.
func (r *Row) post(o *formula.Output, amount float64) {
	switch r[o.Kind] += amount; {
	case Part(o.Kind) == Survivals && o.AtStart:
		r[Advances] += amount
	case Part(o.Kind) == Expenses && !o.AtStart:
		r[Arrears] += amount
	}
}

// folder adds a policy's fixed amounts to some flows.
type folder struct {
	policyInputs
	machine   *formula.Machine
	flows     *flows
	surrender float64
}

func (f *folder) Number(output, step int, x float64) {
	switch o := &f.program.Outputs[output]; {
	case o.Role == formula.Cash:
		f.flows.fixed[f.paidAt(output, step)].post(o, x)
	case o.Role != formula.Today:
	case o.Name == formula.Units:
		// Units in several funds are shown at their value before any shock, which changes no charge.
		if funds := f.fundsOf(f.policy); len(funds) == 1 {
			x = float64(x * f.levels[funds[0]])
		}
		f.flows.account += x
	case o.Name == formula.Surrender:
		f.surrender = x
	}
}

func (w *written) fold(f *flows, i int) bool {
	folder := w.folders.Get().(*folder)
	defer w.folders.Put(folder)
	folder.choose(i)
	folder.flows = f
	if failure := folder.machine.Run(folder, w.termOf(i)*w.perYear); failure != nil {
		w.failed.Store(i, failure)
		return false
	}
	return !w.program.Random
}

// exits leaves a failure for fold to report.
func (w *written) exits(i int) Exits {
	folder := w.folders.Get().(*folder)
	defer w.folders.Put(folder)
	folder.choose(i)
	folder.flows, folder.surrender = &flows{}, math.NaN()
	if folder.machine.Run(folder, 0); math.IsNaN(folder.surrender) || w.count.Number(i) == 0 {
		return Exits{plan.Absent, plan.Absent}
	}
	return Exits{plan.Absent, folder.surrender / w.count.Number(i)}
}

// fundsOf gives a policy's position for each of the program's funds.
func (w *written) fundsOf(i int) (funds []int) {
	for _, name := range w.program.Funds {
		fund := w.book.Formulas.Funds[name]
		if name == formula.OwnFund {
			fund, _ = w.fund.Ref(i)
		}
		funds = append(funds, fund)
	}
	return funds
}

func (w *written) needs(i int, n *Needs) {
	steps := w.termOf(i) * w.perYear
	n.Steps, n.Cost = max(n.Steps, steps), n.Cost+float64(w.income.Cost()*float64(steps))
	for _, fund := range w.fundsOf(i) {
		n.Funds, n.Stepwise = including(n.Funds, fund), including(n.Stepwise, fund)
	}
}

// project goes through the first year again, as a unit-linked policy does.
func (w *written) project(i int, income []float64, space *Workspace) {
	if failure, ok := w.failed.Load(i); ok {
		w.fail(i, failure.(*formula.Failure), space)
		return
	}
	code := w.income
	if space.Ledger != nil {
		code = w.random
	}
	r := w.runner(code, i, space)
	r.machine.SetIncome(income)
	failure := r.run(r)
	if failure == formula.Unnamed || failure == nil && vec.FirstNotFinite(income) >= 0 {
		failure = w.follow(i, space, func(int, int, float64) {})
	}
	w.fail(i, failure, space)
}

func (w *written) fail(i int, failure *formula.Failure, space *Workspace) {
	if failure == nil || space.err != nil {
		return
	}
	when := "at the valuation date"
	if failure.Step >= 0 {
		when = fmt.Sprintf("in step %d (from time %.4g)", failure.Step, float64(failure.Step)/float64(w.perYear))
	}
	space.err = &scenario.NotFinite{Lane: failure.Lane, Problem: failure.Problem,
		What: fmt.Sprintf("for %s, %s, the formula %s", w.book.PolicyName(i), when, fault.Printable(failure.Formula))}
}

// newTrace has a column for each name of a step.
func (w *written) newTrace(t *Trace) {
	for _, o := range w.program.Outputs {
		if o.Role != formula.Today && !slices.Contains(t.Names, o.Name) {
			t.Names = append(t.Names, o.Name)
		}
	}
	t.Today = map[string]float64{}
	for range t.Flows {
		t.States = append(t.States, make([]float64, len(t.Names)))
	}
}

// trace notes every name in a workspace's span, at the time that it is known or paid.
func (w *written) trace(t *Trace, i int, space *Workspace) {
	w.fail(i, w.follow(i, space, func(output, step int, x float64) {
		if o := &w.program.Outputs[output]; o.Role == formula.Today {
			t.Today[o.Name] = x
		} else {
			t.States[w.paidAt(output, step)][slices.Index(t.Names, o.Name)] = x
		}
	}), space)
}

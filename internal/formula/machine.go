package formula

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// Policy is one to run, and takes the outputs. Those of the valuation date have step -1.
type Policy interface {
	// Input is one of Program.Inputs, in a year from the valuation date.
	Input(input, year int) float64
	Number(output, step int, x float64)
}

// Follower is the Policy of code from Named.
type Follower interface {
	Policy
	// Vector's row is valid during the call.
	Vector(output, step int, row []float64)
}

// Market is a block of scenarios, from the valuation date.
type Market interface {
	// Growth is the factor of one of Program.Funds over a step.
	Growth(fund, step int) []float64
	// Bond sets dst to the price at a step's end of 1 paid so many years later.
	Bond(dst []float64, step int, years float64)
	// Deflators are for the cash flows at a step's start and at its end.
	Deflators(step int) (start, end []float64)
}

// Machine has the buffers for running some code. It belongs to one goroutine.
type Machine struct {
	*Code
	registers []float64
	// recent has the latest operands of each slow operation, most of which change yearly.
	recent [][MaxKeys]float64
	// clock has the shared values of perStep, step after step.
	clock, carried []float64
	tabulated      int

	policy Policy
	market Market
	lanes  int
	// rows are the buffers and then what is lent, and block has what perBlock shares.
	buffers, scratch vec.Rows
	rows             [][]float64
	block            []vec.Rows
	frame            *vec.Frame
}

// NewMachine makes one. Random code needs Prepare before Run.
func (c *Code) NewMachine() *Machine {
	m := &Machine{Code: c, registers: make([]float64, len(c.nodes)), recent: make([][MaxKeys]float64, len(c.nodes)),
		carried: make([]float64, len(c.states[perPolicyStep])), rows: make([][]float64, c.slots), block: make([]vec.Rows, len(c.blockRows))}
	for i := range c.nodes {
		if x, fixed := c.valueOf(id(i)); fixed {
			m.registers[i] = x
		}
		m.recent[i][0] = math.NaN()
	}
	m.buffers, m.scratch = vec.NewRows(0, int(c.rowCount)), vec.NewRows(0, 2)
	m.frame = vec.NewFrame(m.rows, m.registers, len(c.tallies))
	m.numbers(once, 0)
	return m
}

// setStep loads what depends on the step alone.
func (m *Machine) setStep(step int) {
	shared := m.shared[perStep]
	for ; m.tabulated <= step; m.tabulated++ {
		m.numbers(perStep, m.tabulated)
		for _, n := range shared {
			m.clock = append(m.clock, m.registers[n])
		}
	}
	for i, x := range m.clock[step*len(shared):][:len(shared)] {
		m.registers[shared[i]] = x
	}
}

// Run projects a policy over so many steps, which are no more than were prepared. It is
// nil unless a formula fails.
func (m *Machine) Run(policy Policy, steps int) *Failure {
	m.policy = policy
	if failure := m.numbers(perPolicy, -1); failure != nil {
		return failure
	}
	r, states := m.registers, m.states[perPolicyStep]
	for _, s := range states {
		r[s.node] = r[s.start]
	}
	m.startVectors()
	for step, year := 0, 0; step < steps; step++ {
		if step == year*m.stepsPerYear {
			for _, n := range m.yearly {
				r[n] = policy.Input(int(m.nodes[n].which), year)
			}
			if failure := m.numbers(perPolicyYear, step); failure != nil {
				return failure
			}
			year++
		}
		m.setStep(step)
		failure := m.numbers(perPolicyStep, step)
		if failure == nil && len(m.instructions[perPath]) > 0 {
			failure = m.pathStep(step)
		}
		if failure != nil {
			return failure
		}
		for i, s := range states {
			m.carried[i] = r[s.next]
		}
		for i, s := range states {
			r[s.node] = m.carried[i]
		}
	}
	return nil
}

func (m *Machine) holds(c condition) bool { return m.registers[c.node] > 0 != c.negated }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// numbers runs a stage that has no vectors.
func (m *Machine) numbers(at stage, step int) *Failure {
	r, code := m.registers, m.instructions[at]
	for i := range code {
		in := &code[i]
		x, y := r[in.operands[0]], r[in.operands[1]]
		switch in.op {
		case opAdd:
			r[in.dst] = x + y
		case opSubtract:
			r[in.dst] = x - y
		case opMultiply:
			r[in.dst] = x * y
		case opSelect:
			if r[in.dst] = y; !(x > 0) {
				r[in.dst] = r[in.operands[2]]
			}
		case opInput:
			r[in.dst] = m.policy.Input(int(in.which), 0)
		case opStep:
			r[in.dst] = float64(step)
		case opPower, opPerStep, opExp, opLog, opLookup:
			if operands := [MaxKeys]float64{x, y, r[in.operands[2]], r[in.operands[3]]}; operands != m.recent[in.dst] {
				m.recent[in.dst] = operands
				r[in.dst] = m.compute(&in.node, &m.recent[in.dst])
			}
		case opCheck:
			if !finite(x) && m.guarded(in, 0) {
				return m.failure(in, step, 0)
			}
		case opOutput:
			if !finite(x) {
				return m.failure(in, step, 0)
			}
			m.policy.Number(int(in.which), step, x)
		default:
			r[in.dst] = in.op.of(x, y)
		}
	}
	return nil
}

func (m *Machine) compute(n *node, operands *[MaxKeys]float64) float64 {
	if n.op == opLookup {
		return m.Lookups[n.which].at(operands)
	}
	return n.op.of(operands[0], operands[1])
}

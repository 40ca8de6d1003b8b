package formula

import "slices"

// stage is when an operation is done.
type stage uint8

const (
	// once is for a look-up with constant keys, and what follows from it.
	once stage = iota
	perPolicy
	// perStep is tabulated, for all policies.
	perStep
	perPolicyYear
	perPolicyStep
	// perBlock is done on vectors, for all policies.
	perBlock
	perPath
	stages
)

var stageOf = [...]stage{onPolicy: perPolicy, onStep: perStep, onPolicy | onStep: perPolicyStep,
	onStep | onMarket: perBlock, onPolicy | onStep | onMarket: perPath}

// instruction is a node to compute. A number is kept in the register of its node, and a
// vector in a row.
type instruction struct {
	node
	dst id
	// row and rows are those of the result and of the operands, or nowhere for a number.
	row  int32
	rows [MaxKeys]int32
	// only is a condition on numbers, outside which nothing reads the result.
	only condition
	// reads has the rows of the operands, and of a check's guards.
	reads []int32
}

// always is the condition that the constant 0 is not above 0.
var always = condition{0, true}

// Code computes some of a program's outputs. It is safe for concurrent use.
type Code struct {
	*Program
	stage        []stage
	instructions [stages][]instruction
	states       [stages][]state
	// yearly lists the inputs to read each year, and growths the funds' nodes.
	yearly, growths []id
	// shared lists the nodes of perStep and of perBlock that later stages read.
	shared [stages][]id
	// rowOf is by node. The first rowCount rows are buffers, and the rest are lent for one step.
	rowOf           []int32
	rowCount, slots int32
	// These have the rows in which perBlock keeps what it shares, and its states.
	blockRows, blockStates []int32
	// carries end a step, and move the states on.
	carries [stages][]instruction
	// passages are the instructions on vectors as they are run. Those of perPath have its carries.
	passages     [stages][]passage
	blockCarries []passage

	// share and tallied are the arguments of Flows.
	share   func(Output) float64
	tallied bool
	tallies []tally
	// incomeRow is followed by those of the deflators at a step's start and end.
	incomeRow int32
}

// tally has the cash flows that share a total, each with the number that weights it.
type tally struct {
	only    condition
	outputs []int
	weights []id
}

// Fixed gives the figures of the valuation date, and the cash flows that are not random.
// It needs no market.
func (p *Program) Fixed() *Code {
	return (&Code{Program: p}).build(false, opOutput, func(o Output) bool { return o.Role == Today || o.Role == Cash && !o.Random })
}

// Flows deflates the random cash flows, and adds each to the income with its share: 1, -1
// or 0. If they are tallied, Policy.Number also gets each one's sum over the paths.
// A failure on a path is Unnamed.
func (p *Program) Flows(share func(Output) float64, tallied bool) *Code {
	return (&Code{Program: p, share: share, tallied: tallied}).build(true, opFlow, func(o Output) bool { return tallied || share(o) != 0 })
}

// Named gives every output.
func (p *Program) Named() *Code {
	return (&Code{Program: p}).build(true, opOutput, func(Output) bool { return true })
}

func (c *Code) build(random bool, form operation, wanted func(Output) bool) *Code {
	p := c.Program
	c.stage = make([]stage, len(p.nodes))
	live := make([]bool, len(p.nodes))
	var need func(id)
	need = func(n id) {
		if live[n] {
			return
		}
		live[n] = true
		p.inputsOf(p.nodes[n], need)
		if p.nodes[n].op == opState {
			need(p.states[p.nodes[n].which].start)
			need(p.states[p.nodes[n].which].next)
		}
	}
	for i, n := range p.nodes {
		if n.op == form && wanted(p.Outputs[n.which]) || n.op == opWatch && form == opFlow ||
			n.op == opCheck && (random && form == opOutput || !p.random(id(i))) {
			need(id(i))
		}
	}
	for i, n := range p.nodes {
		if live[i] && n.op != opConstant {
			c.place(id(i), n)
		}
	}
	c.findShared()
	c.allocate()
	return c
}

func (c *Code) place(i id, n node) {
	depends := c.depends[i]
	switch {
	case n.op >= opFlow, n.op == opOutput && c.Outputs[n.which].Role >= Quantity, n.op == opCheck && !c.checks[n.which].starting:
		// Only a policy's own steps count, and a failure must name both.
		depends |= onPolicy | onStep
	case n.op == opOutput || n.op == opCheck:
		depends |= onPolicy
	}
	at := stageOf[depends]
	if at == perPolicyStep && n.op != opState && n.op != opOutput && c.steady(n) {
		at = perPolicyYear
	}
	switch c.stage[i] = at; n.op {
	case opState:
		c.states[at] = append(c.states[at], c.graph.states[n.which])
	case opYearly:
		c.yearly = append(c.yearly, i)
	case opGrowth:
		c.growths = append(c.growths, i)
	default:
		c.instructions[at] = append(c.instructions[at], instruction{node: n, dst: i, only: always})
	}
}

// steady reports whether all that a node reads stays the same through a year.
func (c *Code) steady(n node) bool {
	steady := true
	c.inputsOf(n, func(input id) { steady = steady && (c.stage[input] <= perPolicy || c.stage[input] == perPolicyYear) })
	return steady
}

func (c *Code) findShared() {
	for at := range stages {
		read := func(n id) {
			from := c.stage[n]
			if (from == perStep || from == perBlock && c.nodes[n].op != opGrowth) && from != at && !slices.Contains(c.shared[from], n) {
				c.shared[from] = append(c.shared[from], n)
			}
		}
		for _, in := range c.instructions[at] {
			c.inputsOf(in.node, read)
			if in.op == opCheck {
				// A failure shows the operands of what it checks.
				c.inputsOf(c.nodes[in.operands[0]], func(n id) {
					if c.stage[n] == perStep {
						read(n)
					}
				})
			}
		}
		for _, s := range c.states[at] {
			read(s.next)
		}
	}
}

// Cost is about the nanoseconds of one policy's step on one path, of a full block.
func (c *Code) Cost() float64 {
	return float64(4*len(c.instructions[perPath])+2*len(c.instructions[perPolicyStep])) / 250
}

package formula

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
)

// id is a node's position. The first node is the constant 0, which fills unused operands.
type id = int32

type operation uint8

const (
	// These have no operands.
	opConstant operation = iota
	opInput
	opYearly
	opStep
	opState
	opGrowth

	opAdd
	opSubtract
	opMultiply
	opDivide
	opMin
	opMax
	opExp
	opLog
	opSqrt
	opFloor
	opRound
	opPower
	opPerStep
	// opSelect gives its second operand where the first is above 0, and else its third.
	opSelect
	opLookup
	opBond
	opCopy

	// These give no value.
	opCheck
	opOutput
	// opFlow and opWatch are a cash flow and a check in the forms that factorise gives them.
	opFlow
	opWatch
)

// node is one operation. Its operands come before it.
type node struct {
	op       operation
	operands [MaxKeys]id
	// which is a constant's bits, or a position among the inputs, states, funds, look-ups,
	// checks or outputs.
	which uint64
}

// dependence is what a value varies with.
type dependence uint8

const (
	onPolicy dependence = 1 << iota
	onStep
	onMarket
)

// condition holds where its node is above 0, or where it is not.
type condition struct {
	node    id
	negated bool
}

// state carries a value from one step to the next.
type state struct{ node, start, next id }

// check fails a run if a node is not finite where all its guards hold.
type check struct {
	formula string
	// starting is set for a value at the valuation date.
	starting bool
	guards   []condition
}

type graph struct {
	nodes   []node
	depends []dependence
	// late is set for what is known only at the end of the step.
	late   []bool
	known  map[node]id
	states []state
	checks []check
}

// add shares a node with any equal one.
func (g *graph) add(n node) id {
	if at, ok := g.known[n]; ok {
		return at
	}
	late := n.op == opGrowth || n.op == opBond
	for _, operand := range n.operands {
		late = late || operand > 0 && g.late[operand]
	}
	g.known[n], g.nodes, g.late = id(len(g.nodes)), append(g.nodes, n), append(g.late, late)
	return g.known[n]
}

func (g *graph) leaf(op operation, which int) id { return g.add(node{op: op, which: uint64(which)}) }

func (g *graph) constant(x float64) id {
	return g.add(node{op: opConstant, which: math.Float64bits(x)})
}

func (g *graph) valueOf(n id) (x float64, constant bool) {
	return math.Float64frombits(g.nodes[n].which), g.nodes[n].op == opConstant
}

// apply folds constants, and drops an operation that changes nothing. It never reorders
// arithmetic, which would move the bits.
func (g *graph) apply(op operation, a, b id) id {
	if a > b && (op == opAdd || op == opMultiply) {
		a, b = b, a
	}
	x, fixedX := g.valueOf(a)
	y, fixedY := g.valueOf(b)
	switch {
	case fixedX && fixedY:
		return g.constant(op.of(x, y))
	case fixedY && (y == 0 && op == opSubtract || y == 1 && (op == opMultiply || op == opDivide || op == opPower || op == opPerStep)):
		return a
	case fixedX && (x == 0 && op == opAdd || x == 1 && op == opMultiply):
		return b
	case fixedY && y == 2 && op == opPower:
		return g.apply(opMultiply, a, a)
	}
	return g.add(node{op: op, operands: [MaxKeys]id{a, b}})
}

func (g *graph) choose(c condition, yes, no id) id {
	if c.negated {
		yes, no = no, yes
	}
	switch x, fixed := g.valueOf(c.node); {
	case yes == no || fixed && x > 0:
		return yes
	case fixed:
		return no
	}
	return g.add(node{op: opSelect, operands: [MaxKeys]id{c.node, yes, no}})
}

// indicator is 1 where a condition holds, and else 0.
func (g *graph) indicator(c condition) id { return g.choose(c, g.constant(1), 0) }

// inputsOf visits what must be known before a node.
func (g *graph) inputsOf(n node, visit func(id)) {
	for _, operand := range n.operands {
		visit(operand)
	}
	if n.op == opCheck {
		for _, guard := range g.checks[n.which].guards {
			visit(guard.node)
		}
	}
}

var ownDependence = map[operation]dependence{opInput: onPolicy, opYearly: onPolicy | onStep, opStep: onStep, opState: onStep,
	opGrowth: onStep | onMarket, opBond: onStep | onMarket}

// trace finds what each node depends on, going round until the states' is settled.
func (g *graph) trace() {
	g.depends = make([]dependence, len(g.nodes))
	for changed := true; changed; {
		changed = false
		for i, n := range g.nodes {
			d := g.depends[i] | ownDependence[n.op]
			g.inputsOf(n, func(input id) { d |= g.depends[input] })
			if n.op == opState {
				d |= g.depends[g.states[n.which].start] | g.depends[g.states[n.which].next]
			}
			changed, g.depends[i] = changed || d != g.depends[i], d
		}
		// What depends on the step alone is tabulated, which a state cannot be.
		for _, s := range g.states {
			if !changed && g.depends[s.node] == onStep {
				g.depends[s.node], changed = onStep|onPolicy, true
			}
		}
	}
}

// smallestNormal is the least number that has a logarithm.
const smallestNormal = 0x1p-1022

// of defines each operation on one or two numbers.
func (op operation) of(x, y float64) float64 {
	switch op {
	case opAdd:
		return x + y
	case opSubtract:
		return x - y
	case opMultiply:
		return float64(x * y)
	case opDivide:
		return x / y
	case opMin:
		return min(x, y)
	case opMax:
		return max(x, y)
	case opExp:
		return fmath.Exp(x)
	case opLog:
		if x <= smallestNormal {
			return math.NaN()
		}
		return fmath.Log(x)
	case opSqrt:
		return math.Sqrt(x)
	case opFloor:
		return math.Floor(x)
	case opRound:
		return math.Round(x)
	case opPower:
		return power(x, y)
	case opPerStep:
		return -fmath.Expm1(fmath.Log1p(-x) / y)
	default:
		return x
	}
}

func power(x, y float64) float64 {
	if y != math.Floor(y) || math.Abs(y) > 1024 {
		return fmath.Exp(y * fmath.Log(x))
	}
	result := 1.0
	for n := int(math.Abs(y)); n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			result *= x
		}
	}
	if y < 0 {
		return 1 / result
	}
	return float64(result)
}

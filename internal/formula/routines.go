package formula

import (
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// passage is a routine, and then perhaps an instruction that no routine can do.
type passage struct {
	routine vec.Routine
	code    *vec.Compiled
	then    *instruction
}

// arithmetic has each operation's order for when the accumulator holds its first operand,
// and for when it holds its second.
var arithmetic = map[operation][2]vec.Operation{opAdd: {vec.Plus, vec.Plus}, opSubtract: {vec.Minus, vec.SubtractFrom},
	opMultiply: {vec.Times, vec.Times}, opDivide: {vec.Over, vec.DivideInto}, opMin: {vec.Least, vec.Least}, opMax: {vec.Most, vec.Most}}

// nowhere is the row of a number, and what an accumulator holds when that is not known.
const nowhere = -1

// assembler turns a stage's instructions into passages.
type assembler struct {
	*Code
	passages []passage
	orders   vec.Routine
	// held is the row whose value is in the accumulator.
	held int32
	// only is the condition of the latest orders, and skip the position of the order that tests it.
	only condition
	skip int
}

// assemble keeps the values that end up in some rows.
func (c *Code) assemble(code []instruction, kept []int32) []passage {
	a := &assembler{Code: c, held: nowhere, only: always}
	var previous *instruction
	for i := range code {
		a.instruction(&code[i], previous)
		previous = &code[i]
	}
	if len(a.orders) > 0 {
		a.finish(nil)
	}
	compile(a.passages, kept)
	return a.passages
}

func (a *assembler) finish(then *instruction) {
	a.under(always)
	a.passages, a.orders, a.held = append(a.passages, passage{routine: a.orders, then: then}), nil, nowhere
}

// under makes the next orders depend on a condition.
func (a *assembler) under(c condition) {
	if c == a.only {
		return
	}
	if a.only != always {
		a.orders[a.skip].Other, a.held = int32(len(a.orders)-a.skip-1), nowhere
	}
	if a.only, a.skip = c, len(a.orders); c.negated && c != always {
		a.emit(vec.SkipWhere, c.node, 0)
	} else if c != always {
		a.emit(vec.SkipUnless, c.node, 0)
	}
}

func (a *assembler) emit(op vec.Operation, operand, other int32) {
	a.orders = append(a.orders, vec.Order{Operation: op, Operand: operand, Other: other})
}

// with emits an order on one of an instruction's operands.
func (a *assembler) with(op vec.Operation, in *instruction, operand int, other int32) {
	if a.emit(op, in.rows[operand], other); in.rows[operand] == nowhere {
		a.orders[len(a.orders)-1].Number, a.orders[len(a.orders)-1].Operand = true, in.operands[operand]
	}
}

// either puts one of two operands in the accumulator, unless one is there, and tells which.
func (a *assembler) either(in *instruction, first, second int) (loaded, other int) {
	if in.rows[second] != nowhere && (in.rows[second] == a.held || in.rows[first] == nowhere) {
		first, second = second, first
	}
	if in.rows[first] == nowhere || in.rows[first] != a.held {
		a.with(vec.Load, in, first, 0)
	}
	a.held = in.rows[first]
	return first, second
}

func (a *assembler) store(in *instruction) {
	a.emit(vec.Store, in.row, 0)
	a.held = in.row
}

func (a *assembler) move(in *instruction, operand int, where condition) {
	if in.rows[operand] != in.row {
		a.under(where)
		a.either(in, operand, operand)
		a.store(in)
	}
}

func (a *assembler) instruction(in, previous *instruction) {
	orders, isArithmetic := arithmetic[in.op]
	switch {
	case in.op == opCopy:
		a.move(in, 0, in.only)
	case in.op == opSelect && in.rows[0] == nowhere:
		test := condition{node: in.operands[0]}
		a.move(in, 1, test)
		a.move(in, 2, test.not())
	case in.op == opSelect:
		a.under(in.only)
		loaded, other := a.either(in, 1, 2)
		a.with([...]vec.Operation{1: vec.KeepWhere, 2: vec.KeepUnless}[loaded], in, other, in.rows[0])
		a.store(in)
	case isArithmetic:
		a.under(in.only)
		loaded, other := a.either(in, 0, 1)
		a.with(orders[loaded], in, other, 0)
		a.store(in)
	case in.op == opWatch:
		a.under(in.only)
		a.either(in, 0, 0)
		a.with(vec.Watch, in, 1, 0)
	case in.op == opFlow:
		a.under(in.only)
		a.flow(in, previous)
	default:
		a.finish(in)
	}
}

func (a *assembler) flow(in, previous *instruction) {
	o := a.Outputs[in.which]
	// Cash flows that differ in their weights alone share a product, and its total.
	same := previous != nil && previous.op == opFlow && [2]id(previous.operands[:]) == [2]id(in.operands[:]) &&
		previous.only == in.only && a.Outputs[previous.which].AtStart == o.AtStart
	if !same {
		a.deflate(in, o.AtStart)
	}
	if share := a.share(o); share > 0 {
		a.emit(vec.Receive, a.incomeRow, in.operands[2])
	} else if share < 0 {
		a.emit(vec.Pay, a.incomeRow, in.operands[2])
	}
	if a.tallied && !same {
		a.emit(vec.Tally, int32(len(a.tallies)), 0)
		a.tallies = append(a.tallies, tally{only: in.only})
	}
	if a.tallied {
		last := &a.tallies[len(a.tallies)-1]
		last.outputs, last.weights = append(last.outputs, int(in.which)), append(last.weights, in.operands[2])
	}
}

func (a *assembler) deflate(in *instruction, atStart bool) {
	if _, other := a.either(in, 0, 1); in.rows[other] != nowhere {
		a.with(vec.Times, in, other, 0)
	}
	if a.held = nowhere; atStart {
		a.emit(vec.Times, a.incomeRow+1, 0)
	} else {
		a.emit(vec.Times, a.incomeRow+2, 0)
	}
}

// compile leaves out the stores of values that are only ever taken from the accumulator.
func compile(passages []passage, kept []int32) {
	read := map[int32]bool{}
	for _, row := range kept {
		read[row] = true
	}
	for p := range slices.Backward(passages) {
		if then := passages[p].then; then != nil {
			for _, row := range then.reads {
				read[row] = true
			}
		}
		orders, later := passages[p].routine, maps.Clone(read)
		conditional := make([]bool, len(orders))
		for i, o := range orders {
			for j := 1; isSkip(o) && j <= int(o.Other); j++ {
				conditional[i+j] = true
			}
		}
		dropped := int32(0)
		for i := range slices.Backward(orders) {
			switch o := orders[i]; {
			case isSkip(o):
				orders[i].Other, dropped = o.Other-dropped, 0
			case o.Operation == vec.Store && !read[o.Operand]:
				if orders = slices.Delete(orders, i, i+1); conditional[i] {
					dropped++
				}
			case o.Operation == vec.Store:
				read[o.Operand] = conditional[i]
			case o.Operation == vec.KeepWhere || o.Operation == vec.KeepUnless:
				read[o.Other] = true
				fallthrough
			case o.Operation != vec.Tally:
				read[o.Operand] = read[o.Operand] || !o.Number
			}
		}
		if passages[p].routine = orders; len(orders) > 0 {
			passages[p].code = orders.Compile(func(row int32) bool { return later[row] })
		}
	}
}

func isSkip(o vec.Order) bool { return o.Operation == vec.SkipWhere || o.Operation == vec.SkipUnless }

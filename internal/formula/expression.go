package formula

import (
	"maps"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

type valueKind uint8

const (
	amount valueKind = iota
	flag
	// spoilt follows from a mistake that has been reported, and passes for either.
	spoilt
)

// value is a number, which is its node, or a flag, which is its condition.
type value struct {
	condition
	kind valueKind
}

func numeric(n id) value { return value{condition: condition{node: n}} }

func (c condition) not() condition { return condition{c.node, !c.negated} }

// stored is a value as a number.
func (c *compiler) stored(v value) id {
	if v.kind == flag {
		return c.indicator(v.condition)
	}
	return v.node
}

// like compiles what must be of the same kind as another value.
func (c *compiler) like(other value, e *expression) value {
	switch v := c.value(e); {
	case v.kind == other.kind || v.kind == spoilt || other.kind == spoilt:
		return v
	case v.kind == flag:
		return c.failf(e.token, "%s gives true or false, where a number is needed; write if ... then 1 else 0", e.token)
	}
	return c.failf(e.token, "%s gives a number, where true or false is needed; compare it with something, as in > 0", e.token)
}

func (c *compiler) number(e *expression) id { return c.like(value{kind: amount}, e).node }

func (c *compiler) condition(e *expression) condition { return c.like(value{kind: flag}, e).condition }

// within compiles a branch, whose failures count only where it is taken.
func (c *compiler) within(guard condition, branch func() value) value {
	c.guards = append(c.guards, guard)
	defer func() { c.guards = c.guards[:len(c.guards)-1] }()
	return branch()
}

// checked is for the result of an operation that can fail.
func (c *compiler) checked(result id) id {
	if x, fixed := c.valueOf(result); fixed && math.Abs(x) <= math.MaxFloat64 {
		return result
	}
	which := slices.IndexFunc(c.checks, func(k check) bool { return k.formula == c.formula && slices.Equal(k.guards, c.guards) })
	if which < 0 {
		which, c.checks = len(c.checks), append(c.checks, check{c.formula, c.starting, slices.Clone(c.guards)})
	}
	c.add(node{op: opCheck, operands: [MaxKeys]id{result}, which: uint64(which)})
	return result
}

func (c *compiler) value(e *expression) value {
	switch {
	case e.call:
		return c.call(e)
	case e.kind == number:
		x, mistake := e.value()
		if mistake != nil {
			return c.failf(e.token, "%s", mistake.Problem)
		}
		return numeric(c.constant(x))
	case e.kind == quoted:
		return c.failf(e.token, "quotes are only for the name of a fund or an index, as in return(%s)", fault.Printable(fault.Short(e.text)))
	case e.text == "true" || e.text == "false":
		return value{condition{0, e.text == "true"}, flag}
	case len(e.operands) == 0:
		return c.named(e.token)
	case e.text == "if":
		return c.conditional(e)
	case e.text == "not":
		return value{c.condition(e.operands[0]).not(), flag}
	case e.text == "and" || e.text == "or":
		return c.logical(e)
	case len(e.operands) == 1:
		return numeric(c.apply(opSubtract, 0, c.number(e.operands[0])))
	}
	return c.binary(e.text, c.number(e.operands[0]), c.number(e.operands[1]))
}

func (c *compiler) binary(operator string, a, b id) value {
	switch operator {
	case "+", "-", "*":
		return numeric(c.apply(map[string]operation{"+": opAdd, "-": opSubtract, "*": opMultiply}[operator], a, b))
	case "/":
		if x, fixed := c.valueOf(b); fixed && math.Abs(x) >= 1 {
			return numeric(c.apply(opDivide, a, b))
		}
		return numeric(c.checked(c.apply(opDivide, a, b)))
	case "^":
		return numeric(c.checked(c.apply(opPower, a, b)))
	// The difference of two floats has the sign of their comparison, exactly.
	case ">", "<=":
		return value{condition{c.apply(opSubtract, a, b), operator == "<="}, flag}
	case "<", ">=":
		return value{condition{c.apply(opSubtract, b, a), operator == ">="}, flag}
	}
	return value{condition{c.apply(opMax, c.apply(opSubtract, a, b), c.apply(opSubtract, b, a)), operator == "=="}, flag}
}

func (c *compiler) conditional(e *expression) value {
	test := c.condition(e.operands[0])
	yes := c.within(test, func() value { return c.value(e.operands[1]) })
	no := c.within(test.not(), func() value { return c.like(yes, e.operands[2]) })
	return value{condition{node: c.choose(test, c.stored(yes), c.stored(no))}, max(yes.kind, no.kind)}
}

// logical reads its second operand only where the first leaves the answer open.
func (c *compiler) logical(e *expression) value {
	open, settled := c.condition(e.operands[0]), e.text == "or"
	if settled {
		open = open.not()
	}
	second := c.within(open, func() value { return c.like(value{kind: flag}, e.operands[1]) })
	otherwise := c.indicator(condition{0, settled != second.negated})
	return value{condition{c.choose(open, second.node, otherwise), second.negated}, flag}
}

func (c *compiler) named(name token) value {
	switch m := c.names[name.text]; {
	case m == nil:
	case m.keyword == fieldWord && m.kind.text == FlagField:
		return value{condition{node: c.input(name.text, false)}, flag}
	case m.keyword == fieldWord:
		return numeric(c.input(name.text, m.kind.text == RateField))
	case !c.starting:
		return m.value
	case m.keyword == stateWord || m.keyword == spoiltWord:
		return m.start
	default:
		return c.failf(name, "%s belongs to a step, so a value at the valuation date cannot use it; use fields and states, or make it a state", name)
	}
	if v, ok := c.builtIn(name.text); ok {
		return v
	}
	switch at, later := c.defined[name.text]; {
	case len(c.mistakes) >= maxMistakes:
		return value{kind: spoilt}
	case later && name.text == c.formula:
		return c.failf(name, "%s is defined by itself; to carry it from step to step, first declare state %s = its starting value", name, name.text)
	case later:
		return c.failf(name, "%s is used before its definition, %s below; move that up, or declare it as a state to read the last step's value", name, linesApart(name.Position, at))
	case unreadable[name.text] != "":
		return c.failf(name, "%s cannot be read as it is; use %s", name, unreadable[name.text])
	}
	if meant, ok := fault.Nearest(name.text, append(slices.Sorted(maps.Keys(c.names)), builtInNames()...)); ok {
		return c.failf(name, "%s is not defined; did you mean %s?", name, meant)
	}
	return c.failf(name, "%s is not defined; give it a formula above, or declare it as a field or a state", name)
}

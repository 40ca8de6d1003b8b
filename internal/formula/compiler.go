package formula

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// meaning is what one of a product's own names stands for.
type meaning struct {
	statement
	// value is its latest, and start a state's first.
	value, start value
	state        int
}

type bondUse struct {
	token
	years id
}

// compiler goes on after a mistake, so that one pass finds them all.
type compiler struct {
	Program
	scope    Scope
	mistakes []Mistake
	names    map[string]*meaning
	// defined has where each name first is, and levels each fund's state.
	defined map[string]Position
	levels  map[string]int
	bonds   []bondUse

	// formula names the statement at hand. starting is set if that is at the valuation
	// date, and guards has the branches that lead to the operation at hand.
	formula  string
	starting bool
	guards   []condition
}

// Compile checks a product's text. The program is nil if there is any mistake.
func Compile(text string, scope Scope) (*Program, []Mistake) {
	c := &compiler{scope: scope, names: map[string]*meaning{}, defined: map[string]Position{}, levels: map[string]int{}}
	c.known, c.stepsPerYear = map[node]id{}, scope.StepsPerYear
	c.constant(0)
	all := c.parse(text)
	for i := 0; i < len(all) && len(c.mistakes) < maxMistakes; i++ {
		c.statement(all[i])
		if len(c.Fields) > MaxFields || len(c.names)-len(c.Fields) > MaxNames || len(c.nodes) > MaxOperations {
			c.failf(all[i].name, "the product is past a limit, of %d fields, %d other names and %d operations; split it in two", MaxFields, MaxNames, MaxOperations)
			break
		}
	}
	if c.mistakes == nil {
		c.finish(all)
	}
	if c.mistakes != nil {
		slices.SortStableFunc(c.mistakes, func(a, b Mistake) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
		return nil, c.mistakes[:min(len(c.mistakes), maxMistakes)]
	}
	c.known = nil
	return &c.Program, nil
}

var textStart = token{Position: Position{1, 1}}

func (c *compiler) parse(text string) (all []statement) {
	// The canonical text can be twice as long, with a space after each character.
	var tokens [][]token
	if len(text) <= 2*MaxBytes {
		tokens = statements(text)
	}
	if c.Text = canonical(tokens); len(text) > 2*MaxBytes || len(c.Text) > MaxBytes {
		c.failf(textStart, "the formulas are longer than the limit of %d KB; split the product in two", MaxBytes/1000)
		return nil
	}
	for _, tokens := range tokens {
		p := &parser{tokens: tokens}
		s := p.statement()
		if p.mistake != nil {
			c.mistakes, s = append(c.mistakes, *p.mistake), statement{keyword: spoiltWord, name: s.name}
		}
		if _, ok := c.defined[s.name.text]; !ok {
			c.defined[s.name.text] = s.name.Position
		}
		all = append(all, s)
	}
	return all
}

// spoiltWord marks a statement that could not be read, whose name is not questioned again.
const spoiltWord = "?"

func (c *compiler) failf(at token, format string, args ...any) value {
	if len(c.mistakes) < 2*maxMistakes {
		c.mistakes = append(c.mistakes, *mistakef(at.Position, format, args...))
	}
	return value{kind: spoilt}
}

func (c *compiler) statement(s statement) {
	c.formula, c.starting = s.name.text, s.keyword == stateWord || s.keyword == todayWord || s.keyword == fieldWord
	earlier, m := c.names[s.name.text], &meaning{statement: s}
	_, common := unreadable[s.name.text]
	_, input := builtInInputs[s.name.text]
	switch {
	case s.keyword == spoiltWord:
		m.value, m.start = value{kind: spoilt}, value{kind: spoilt}
		m = cmp.Or(earlier, m)
	case s.keyword == todayWord:
		c.today(s)
		return
	case earlier != nil && s.keyword == "" && (earlier.keyword == stateWord || earlier.keyword == spoiltWord):
		earlier.value = c.like(earlier.start, s.value)
		return
	case earlier != nil:
		c.failf(s.name, "%s is already defined, %s above; give this another name, since only a state can change", s.name, linesApart(earlier.name.Position, s.name.Position))
		return
	case input || common && s.keyword == fieldWord:
		c.failf(s.name, "every policy already has %s; use that one, or give this another name", s.name)
		return
	case s.keyword == fieldWord:
		c.field(s)
	case s.keyword == stateWord:
		m.start = c.value(s.value)
		m.state = c.newState(c.stored(m.start))
		m.value = value{condition{node: c.states[m.state].node}, m.start.kind}
		c.output(Output{Name: s.name.text, Role: StartingState}, c.states[m.state].start)
	case s.keyword == cashWord:
		m.value = numeric(c.cash(s))
	default:
		m.value = c.value(s.value)
		c.output(Output{Name: s.name.text, Role: Quantity}, c.stored(m.value))
	}
	c.names[s.name.text] = m
}

// linesApart does without line numbers, which the file around the text would shift.
func linesApart(first, second Position) string {
	if second.Line-first.Line == 1 {
		return "1 line"
	}
	return fmt.Sprint(second.Line-first.Line, " lines")
}

func (c *compiler) newState(start id) int {
	n := c.leaf(opState, len(c.states))
	c.states = append(c.states, state{n, start, n})
	return len(c.states) - 1
}

func (c *compiler) output(o Output, value id) {
	o.node = c.add(node{op: opOutput, operands: [MaxKeys]id{value}, which: uint64(len(c.Outputs))})
	c.Outputs = append(c.Outputs, o)
}

func (c *compiler) field(s statement) {
	f := Field{Position: s.name.Position, Name: s.name.text, Kind: s.kind.text, Required: s.value == nil}
	if kinds := []string{AmountField, RateField, NumberField, FlagField}; !slices.Contains(kinds, f.Kind) {
		c.failf(s.kind, "%s is no kind of field; %s", s.kind, fault.Suggest(f.Kind, kinds))
	} else if !f.Required {
		var fixed bool
		wanted := map[bool]value{true: {kind: flag}}[f.Kind == FlagField]
		// With one step a year, dt would pass for a constant of any model.
		if f.Default, fixed = c.valueOf(c.stored(c.like(wanted, s.value))); !fixed || !literal(s.value) {
			c.failf(s.value.token, "a field's default is a plain number, or true or false")
		}
	}
	c.Fields = append(c.Fields, f)
}

func literal(e *expression) bool {
	return e.kind == number || e.text == "true" || e.text == "false" || e.text == "-" && len(e.operands) == 1 && e.operands[0].kind == number
}

func (c *compiler) today(s statement) {
	if figures := []string{Units, Surrender}; !slices.Contains(figures, s.name.text) {
		c.failf(s.name, "%s is no figure of the valuation date; %s", s.name, fault.Suggest(s.name.text, figures))
	}
	if slices.ContainsFunc(c.Outputs, func(o Output) bool { return o.Role == Today && o.Name == s.name.text }) {
		c.failf(s.name, "today %s is given twice; keep one", s.name.text)
	}
	c.output(Output{Name: s.name.text, Role: Today}, c.number(s.value))
}

func (c *compiler) cash(s statement) id {
	amount, kind := c.number(s.value), slices.Index(CashKinds, s.kind.text)
	if kind < 0 {
		c.failf(s.kind, "%s is no kind of cash flow; %s", s.kind, fault.Suggest(s.kind.text, CashKinds))
	}
	if s.atStart && c.late[amount] {
		c.failf(s.name, "%s is paid at the start of the step, but depends on the market at its end; pay it at end, or move it above the formula that reads the market", s.name)
	}
	c.output(Output{Name: s.name.text, Role: Cash, Kind: kind, AtStart: s.atStart}, amount)
	return amount
}

// finish checks what needs the whole product.
func (c *compiler) finish(all []statement) {
	for _, s := range all {
		switch m := c.names[s.name.text]; {
		case s.keyword == stateWord:
			c.states[m.state].next = c.stored(m.value)
			c.output(Output{Name: s.name.text, Role: Quantity}, c.states[m.state].next)
		case s.keyword == cashWord && s.kind.text == "charge" && !c.Linked():
			c.failf(s.kind, "a charge is taken from policyholders' units, and there are none; add today units, or make it a premium")
		}
	}
	if !slices.ContainsFunc(c.Outputs, func(o Output) bool { return o.Role == Cash }) {
		c.failf(textStart, "the product has no cash flow; add one, such as cash claims: death at end = count * dying * 1000")
	}
	c.trace()
	for _, bond := range c.bonds {
		if c.depends[bond.years]&onMarket != 0 {
			c.failf(bond.token, "a bond's term cannot depend on the market; choose between two bonds with if")
		}
	}
	for i := range c.Outputs {
		c.Outputs[i].Random = c.depends[c.Outputs[i].node]&onMarket != 0
		c.Random = c.Random || c.Outputs[i].Random
	}
	c.factorise()
	c.doubt(all)
}

package formula

import (
	"maps"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// The inputs that are no policy field. The first two are a year's rates, after any shock.
// The rest are the shocks themselves, for a product that has rates of its own.
const (
	DeathRate       = "death_rate"
	LapseRate       = "lapse_rate"
	MortalityFactor = "mortality_factor"
	MortalityExcess = "mortality_excess"
	LapseFactor     = "lapse_factor"
	ExpenseFactor   = "expense_factor"
	// Expense is the policy's field, after any shock.
	Expense = "expense"
	// DiscretionaryFactor is 1, or 0 while the guaranteed benefits alone are valued.
	DiscretionaryFactor = "discretionary_factor"
)

var (
	// builtInInputs says of each whether it can change from year to year.
	builtInInputs = map[string]bool{"count": false, "age": false, "term": false, "duration": false, Expense: true, "expense_inflation": false,
		"premium": false, "next_premium": false, "premium_years": false,
		DeathRate: true, LapseRate: true, MortalityFactor: true, MortalityExcess: true, LapseFactor: true, ExpenseFactor: true, DiscretionaryFactor: false}

	// unreadable are the other fields that every policy has.
	unreadable = map[string]string{"id": "", "group": "", "sex": "", "birth_year": "", "birth_date": "age", "issue_date": "duration",
		"maturity_date": "term", "age_at_entry": "age - duration", "policy_term": "term + duration", "mortality": "death_rate or dying",
		"mortality_scale": "death_rate or dying", "lapse": "lapse_rate or lapsing", OwnFund: "return(fund) or level(fund)"}

	// derived are the built-in names that follow from those, and from step and steps_per_year.
	derived = definitions(`
dt = 1 / steps_per_year
time = step / steps_per_year
year = floor(time)
year_start = year >= time
year_end = (step + 1) / steps_per_year >= year + 1
last_step = step + 1 >= term * steps_per_year
dying = per_step(death_rate)
lapsing = per_step(lapse_rate)
step_expense = expense * dt * (1 + expense_inflation) ^ year
premium_due = if year_start and next_premium <= year and year < premium_years then premium else 0`)
)

func definitions(text string) map[string]*expression {
	values := map[string]*expression{}
	for _, tokens := range statements(text) {
		s := (&parser{tokens: tokens}).statement()
		values[s.name.text] = s.value
	}
	return values
}

func builtInNames() []string {
	return slices.Concat([]string{"step", "steps_per_year"}, slices.Sorted(maps.Keys(builtInInputs)), slices.Sorted(maps.Keys(derived)))
}

func (c *compiler) builtIn(name string) (v value, ok bool) {
	if definition, ok := derived[name]; ok {
		// A product's own name must not change what a built-in one means.
		own := c.names
		c.names = nil
		defer func() { c.names = own }()
		return c.value(definition), true
	}
	switch yearly, ok := builtInInputs[name]; {
	case ok:
		return numeric(c.input(name, yearly)), true
	case name == "steps_per_year":
		return numeric(c.constant(float64(c.scope.StepsPerYear))), true
	case name == "step" && !c.starting:
		return numeric(c.leaf(opStep, 0)), true
	}
	return numeric(0), name == "step"
}

func (c *compiler) input(name string, yearly bool) id {
	if yearly && !c.starting {
		return c.leaf(opYearly, placeIn(&c.Inputs, name))
	}
	return c.leaf(opInput, placeIn(&c.Inputs, name))
}

func placeIn(list *[]string, name string) int {
	if !slices.Contains(*list, name) {
		*list = append(*list, name)
	}
	return slices.Index(*list, name)
}

// arities has the least and the most operands of each function.
var arities = map[string][2]int{"min": {2, MaxBytes}, "max": {2, MaxBytes}, "abs": {1, 1}, "exp": {1, 1}, "log": {1, 1}, "sqrt": {1, 1},
	"floor": {1, 1}, "round": {1, 2}, "per_step": {1, 1}, "return": {1, 1}, "level": {1, 1}, "opening_level": {1, 1}, "bond": {1, 1}}

// IsFunction reports whether a name is that of a built-in function, or another word of the language.
func IsFunction(name string) bool { return arities[name][0] > 0 || slices.Contains(keywords, name) }

func (c *compiler) call(e *expression) value {
	arity, known := arities[e.text]
	table := slices.IndexFunc(c.scope.Lookups, func(l Lookup) bool { return l.Name == e.text })
	if table >= 0 {
		arity, known = [2]int{c.scope.Lookups[table].Keys, c.scope.Lookups[table].Keys}, true
	}
	switch n := len(e.operands); {
	case !known:
		names := slices.Sorted(maps.Keys(arities))
		for _, l := range c.scope.Lookups {
			names = append(names, l.Name)
		}
		return c.failf(e.token, "%s is no function or look-up table; %s", e.token, fault.Suggest(e.text, names))
	case n < arity[0]:
		return c.failf(e.token, "%s takes at least %d values, and has %d", e.text, arity[0], n)
	case n > arity[1]:
		return c.failf(e.token, "%s takes at most %d, and has %d values", e.text, arity[1], n)
	case table >= 0:
		return c.lookUp(e, c.scope.Lookups[table])
	case e.text == "return" || strings.HasSuffix(e.text, "level") || e.text == "bond":
		return c.market(e)
	}
	return numeric(c.function(e))
}

func (c *compiler) function(e *expression) id {
	x := c.number(e.operands[0])
	switch e.text {
	case "min", "max":
		for _, operand := range e.operands[1:] {
			x = c.apply(map[string]operation{"min": opMin, "max": opMax}[e.text], x, c.number(operand))
		}
		return x
	case "abs":
		return c.apply(opMax, x, c.apply(opSubtract, 0, x))
	case "floor":
		return c.apply(opFloor, x, 0)
	case "round":
		scale := c.constant(1)
		if len(e.operands) > 1 {
			scale = c.apply(opPower, c.constant(10), c.number(e.operands[1]))
		}
		return c.checked(c.apply(opDivide, c.apply(opRound, c.apply(opMultiply, x, scale), 0), scale))
	case "per_step":
		return c.checked(c.apply(opPerStep, x, c.constant(float64(c.scope.StepsPerYear))))
	}
	return c.checked(c.apply(map[string]operation{"exp": opExp, "log": opLog, "sqrt": opSqrt}[e.text], x, 0))
}

func (c *compiler) lookUp(e *expression, table Lookup) value {
	which := slices.IndexFunc(c.Lookups, func(l Lookup) bool { return l.Name == table.Name })
	if which < 0 {
		which, c.Lookups = len(c.Lookups), append(c.Lookups, table)
	}
	n := node{op: opLookup, which: uint64(which)}
	for i, key := range e.operands {
		n.operands[i] = c.number(key)
	}
	return numeric(c.checked(c.add(n)))
}

func (c *compiler) market(e *expression) value {
	if c.starting {
		return c.failf(e.token, "a value at the valuation date cannot use %s; every level starts at 1", e.text)
	}
	if e.text == "bond" {
		years := c.number(e.operands[0])
		c.bonds = append(c.bonds, bondUse{e.token, years})
		return numeric(c.checked(c.add(node{op: opBond, operands: [MaxKeys]id{years}})))
	}
	name, ok := e.operands[0].label()
	if !ok {
		return c.failf(e.token, "%s takes the name of a fund or an index, in double quotes if it has a hyphen or a space", e.text)
	}
	if name != OwnFund && !slices.Contains(c.scope.Funds, name) {
		return c.failf(e.operands[0].token, "%s is no fund or index; %s", fault.Quote(name), fault.Suggest(name, append([]string{OwnFund}, c.scope.Funds...)))
	}
	growth := c.leaf(opGrowth, placeIn(&c.Funds, name))
	if e.text == "return" {
		return numeric(c.apply(opSubtract, growth, c.constant(1)))
	}
	if _, ok := c.levels[name]; !ok {
		level := c.newState(c.constant(1))
		c.levels[name], c.states[level].next = level, c.apply(opMultiply, c.states[level].node, growth)
	}
	if e.text == "level" {
		return numeric(c.states[c.levels[name]].next)
	}
	return numeric(c.states[c.levels[name]].node)
}

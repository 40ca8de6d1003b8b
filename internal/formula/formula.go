// Package formula compiles a product that is written as formulas, and runs it.
//
// The text becomes statements (parser.go), and those one graph for a whole step, with its
// constants folded and its common parts shared (compiler.go, graph.go). Each operation
// is then placed by what it depends on (code.go): it is done once for a policy, once for a
// step, once for a block of scenarios, or else on vectors for each policy and step.
// Those get rows (rows.go), and become routines for an accumulator (routines.go).
// docs/formula-reference.md defines the language.
package formula

import "slices"

// The limits of one product.
const (
	MaxBytes = 100_000
	// MaxDepth is that of one formula's operations.
	MaxDepth  = 100
	MaxFields = 200
	// MaxNames counts states, quantities and cash flows.
	MaxNames = 1000
	// MaxOperations counts the distinct ones of a step.
	MaxOperations = 10_000
	// MaxBondYears is the longest bond that has a price.
	MaxBondYears = 150

	maxMistakes = 20
)

// Scope is what formulas can see of their model.
type Scope struct {
	StepsPerYear int
	// Funds names the funds and the indices.
	Funds   []string
	Lookups []Lookup
}

// OwnFund is the name of the policy's own.
const OwnFund = "fund"

// The kinds of field.
const (
	AmountField = "amount"
	// RateField can be a list by policy year.
	RateField   = "rate"
	NumberField = "number"
	FlagField   = "flag"
)

// Field is one that a product declares for its policies.
type Field struct {
	Position
	Name, Kind string
	Required   bool
	Default    float64
}

// CashKinds are those of cash flow. The last is what the company takes from policyholders' units.
var CashKinds = []string{"premium", "death", "lapse", "maturity", "survival", "expense", "guarantee", "charge"}

// The figures at the valuation date: the units held for policyholders, and what a lapse pays.
const (
	Units     = "units"
	Surrender = "surrender"
)

// Role says what an Output is.
type Role int

// The roles. The first two are given once, before any step.
const (
	Today Role = iota
	StartingState
	// Quantity is any name of a step, with a state at its end.
	Quantity
	Cash
)

// Output is a named value.
type Output struct {
	Name string
	Role Role
	// Kind, a position in CashKinds, and AtStart describe a cash flow.
	Kind    int
	AtStart bool
	// Random is set if it depends on the market.
	Random bool

	node id
}

// Program is a product's formulas, checked. It is safe for concurrent use.
type Program struct {
	// Text has no comments or layout, and compiles to the same program.
	Text    string
	Fields  []Field
	Outputs []Output
	// Inputs, Funds and Lookups are those that it reads.
	Inputs  []string
	Funds   []string
	Lookups []Lookup
	// Random is set if it reads the market at all.
	Random bool
	// Doubts are likely slips that do not stop it from running.
	Doubts []Mistake

	stepsPerYear int
	graph
}

// Reads reports whether any of some inputs is read.
func (p *Program) Reads(inputs ...string) bool {
	return slices.ContainsFunc(inputs, func(input string) bool { return slices.Contains(p.Inputs, input) })
}

// Linked reports whether the product holds units for its policyholders.
func (p *Program) Linked() bool { return p.Gives(Units) }

// Gives reports whether the product states a figure of the valuation date.
func (p *Program) Gives(figure string) bool {
	return slices.ContainsFunc(p.Outputs, func(o Output) bool { return o.Role == Today && o.Name == figure })
}

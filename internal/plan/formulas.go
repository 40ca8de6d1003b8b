package plan

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/formula"
)

// Written is the Product of a book whose own is written as formulas.
const Written = "formulas"

// Formulas is a user's own product.
type Formulas struct {
	Name string `json:"name"`
	Text string `json:"text"`
	// Funds has the position in Plan.Funds of each that the text names. An index has a
	// fund that holds it alone.
	Funds   map[string]int   `json:"funds,omitempty"`
	Lookups []formula.Lookup `json:"lookups,omitempty"`
}

func (f *Formulas) compile(stepsPerYear int) (*formula.Program, []formula.Mistake) {
	return formula.Compile(f.Text, formula.Scope{StepsPerYear: stepsPerYear, Funds: sortedKeys(f.Funds), Lookups: f.Lookups})
}

// Program compiles a valid plan's.
func (f *Formulas) Program(stepsPerYear int) *formula.Program {
	program, _ := f.compile(stepsPerYear)
	return program
}

// Linked reports whether a book's policyholders hold units.
func (b *Book) Linked() bool {
	return b.Product == UnitLinked || b.Formulas != nil && b.Formulas.Program(1).Linked()
}

// ProductName is as the model has it.
func (b *Book) ProductName() string {
	if b.Formulas != nil {
		return b.Formulas.Name
	}
	return b.Product
}

// Fields lists those of a valid book's policies.
func (b *Book) Fields() []Field {
	if b.Formulas == nil {
		return Fields(b.Product)
	}
	return WrittenFields(b.Formulas.Program(1))
}

var writtenKinds = map[string]Field{
	formula.AmountField: {Kind: KindAmount, Range: AmountRange, Help: "an amount for each policy"},
	formula.RateField:   {Kind: KindSchedule, Range: Range{Min: -1, Max: 2, Percent: true}, Help: "a rate, or a list of them by policy year"},
	formula.NumberField: {Kind: KindNumber, Range: Range{Min: -AmountRange.Max, Max: AmountRange.Max}, Help: "a number"},
	formula.FlagField:   {Kind: KindFlag, Range: flagRange, Help: "true or false"},
}

// WrittenField is one that a product declares.
func WrittenField(declared formula.Field) Field {
	f := writtenKinds[declared.Kind]
	f.Name, f.Required, f.Default = declared.Name, declared.Required, declared.Default
	return f
}

// WrittenFields are the common ones, of which only those that are read are required, and
// then the product's own.
func WrittenFields(program *formula.Program) []Field {
	mortal := program.Reads(formula.DeathRate)
	required := map[string]bool{"age": mortal || program.Reads("age"), "mortality": mortal, "term": !mortal, "fund": slices.Contains(program.Funds, formula.OwnFund)}
	fields := append(slices.Clone(commonFields), Field{Name: "fund", Kind: KindFund, Help: "the fund that the formulas call fund"})
	for i := range fields {
		fields[i].Required = required[fields[i].Name]
	}
	for _, declared := range program.Fields {
		fields = append(fields, WrittenField(declared))
	}
	return fields
}

// fieldsOf is nil unless the book's product is sound.
func (v *validator) fieldsOf(path string, b *Book) []Field {
	f, before := b.Formulas, v.faults
	if f == nil || b.Product != Written {
		if products[b.Product] == nil || f != nil {
			v.unknown(path+".product", b.Product, Products()...)
			return nil
		}
		return products[b.Product]
	}
	v.check(path+".product", CheckLabel(f.Name))
	for i := range f.Lookups {
		v.check(path+".product.lookups", f.Lookups[i].Check())
	}
	for _, name := range sortedKeys(f.Funds) {
		if f.Funds[name] < 0 || f.Funds[name] >= len(v.Funds) {
			v.addf(path+".product", "refers to fund %d of %d", f.Funds[name], len(v.Funds))
		}
	}
	if v.faults > before {
		return nil
	}
	program, mistakes := f.compile(max(v.Run.StepsPerYear, 1))
	if program == nil {
		v.addf(path+".product", "has a mistake at %v", mistakes[0])
		return nil
	}
	return WrittenFields(program)
}

// FundsOf lists those that a book's policies or its formulas name.
func (p *Plan) FundsOf(b *Book) (funds []int) {
	named := make([]bool, len(p.Funds)+1)
	for _, ref := range b.Columns["fund"].Refs {
		named[ref] = true
	}
	if b.Formulas != nil {
		for _, f := range b.Formulas.Funds {
			named[f+1] = true
		}
	}
	for f, is := range named[1:] {
		if is {
			funds = append(funds, f)
		}
	}
	return funds
}

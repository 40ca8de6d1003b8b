package plan

import (
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Kind says what a policy field holds.
type Kind int

// The kinds of field.
const (
	KindNumber    Kind = iota
	KindAmount         // money for each policy
	KindRate           // a decimal, to which a file's unit applies
	KindSchedule       // a rate, or a reference to Book.Schedules
	KindMortality      // a rate, or a reference to Plan.Tables
	KindFund           // a reference to Plan.Funds
	KindGroup          // nothing, or a reference to Book.Groups
	KindID             // kept in Book.IDs
	KindSex            // picks a life table, and is not kept
)

// Stored reports whether fields of this kind are in Book.Columns.
func (k Kind) Stored() bool { return k != KindID && k != KindSex }

// Field describes one field of a product's policies.
type Field struct {
	Name string
	Kind Kind
	// Range bounds the field's numbers, and the entries of its lists.
	Range    Range
	Default  float64
	Required bool
	Help     string
}

var (
	chargeRange = Range{Max: 0.25, Percent: true}
	growthRange = Range{Min: -0.25, Max: 0.25, Percent: true}
)

var commonFields = []Field{
	{Name: "id", Kind: KindID, Help: "the policy's name in messages"},
	{Name: "group", Kind: KindGroup, Help: "a label for grouping policies"},
	{Name: "count", Range: Range{Max: 1e9}, Default: 1, Help: "the number of policies that the row stands for"},
	{Name: "age", Range: AgeRange, Required: true, Help: "the age at the valuation date"},
	{Name: "sex", Kind: KindSex, Help: "male or female, for a life table by sex"},
	{Name: "term", Range: Range{Min: 1, Max: MaxTerm, Whole: true}, Help: "the years left; by default, until the life table ends"},
	{Name: "duration", Range: Range{Max: MaxTerm, Whole: true}, Help: "the years since issue"},
	{Name: "mortality", Kind: KindMortality, Range: ProbabilityRange, Required: true, Help: "a life table's name, or a flat yearly rate"},
	{Name: "mortality_scale", Range: Range{Max: 20, Percent: true}, Default: 1, Help: "a factor on the death rates"},
	{Name: "lapse", Kind: KindSchedule, Range: ProbabilityRange, Help: "a yearly lapse rate, or a list of them by policy year"},
	{Name: "expense", Kind: KindAmount, Range: AmountRange, Help: "the yearly cost of one policy"},
	{Name: "expense_inflation", Kind: KindRate, Range: growthRange, Help: "the yearly growth of the expense"},
}

var unitLinkedFields = []Field{
	{Name: "fund", Kind: KindFund, Required: true, Help: "the fund that the account is invested in"},
	{Name: "account", Kind: KindAmount, Range: AmountRange, Required: true, Help: "the account value at the valuation date"},
	{Name: "fee", Kind: KindRate, Range: chargeRange, Help: "the share of the account that the company takes each year"},
	{Name: "fund_expense", Kind: KindRate, Range: chargeRange, Help: "the company's yearly costs, as a share of the account"},
	{Name: "surrender_charge", Kind: KindRate, Range: ProbabilityRange, Help: "the share of the account kept on a lapse"},
	{Name: "surrender_guarantee", Kind: KindAmount, Range: AmountRange, Help: "the least paid on a lapse"},
	{Name: "death_guarantee", Kind: KindAmount, Range: AmountRange, Help: "the least paid on death, at the valuation date"},
	{Name: "death_rollup", Kind: KindRate, Range: growthRange, Help: "the yearly growth of the death guarantee"},
	{Name: "maturity_guarantee", Kind: KindAmount, Range: AmountRange, Help: "the least paid at the term, at the valuation date"},
	{Name: "maturity_rollup", Kind: KindRate, Range: growthRange, Help: "the yearly growth of the maturity guarantee"},
}

var products = map[string][]Field{
	UnitLinked: slices.Concat(commonFields, unitLinkedFields),
}

// Products names the products, in alphabetical order.
func Products() []string { return sortedKeys(products) }

// Fields lists a product's policy fields, or is nil for an unknown product.
func Fields(product string) []Field { return slices.Clone(products[product]) }

// PolicyName names a policy in a message, by its id or else by its position,
// counted from 1: `policy "A17" of book va`, `policy 3 of book va`.
func (b *Book) PolicyName(i int) string {
	book := fault.Printable(b.Name)
	if i >= 0 && i < len(b.IDs) && b.IDs[i] != "" {
		return fmt.Sprintf("policy %s of book %s", fault.Quote(b.IDs[i]), book)
	}
	return fmt.Sprintf("policy %d of book %s", i+1, book)
}

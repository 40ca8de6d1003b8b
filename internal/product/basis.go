package product

import (
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Basis is a set of assumptions to value a book on. All but the first are for the
// analysis of a participating book (Johansson 2008, sections 5 and 6), or of savings in a
// segregated fund.
type Basis int

// The bases.
const (
	// Realistic gives the best estimate.
	Realistic Basis = iota
	// Traditional has no readjustment, and discounts at the technical rate.
	Traditional
	// Guaranteed credits only the minimum rate, and Base has no minimum.
	Guaranteed
	Base
	// The rest have pure premiums and no expenses. FirstOrder has the tariff's
	// mortality and no lapses, SecondOrder the realistic mortality, and ThirdOrder
	// the lapses too.
	FirstOrderTraditional
	FirstOrder
	SecondOrder
	ThirdOrder
)

// Bases counts those that a book is valued on, from Realistic.
func Bases(p *plan.Plan, b *plan.Book) Basis {
	_, segregated := p.Backing(b)
	switch tariff := b.Columns["first_order_mortality"]; {
	case p.Task == plan.TaskCapital && (b.Product == plan.Savings || WithProfit(b)):
		return Guaranteed + 1
	case b.Product == plan.Savings && segregated:
		return Base + 1
	case b.Product != plan.Participating:
		return Realistic + 1
	case tariff.Number(0) == plan.Absent:
		return Base + 1
	}
	return ThirdOrder + 1
}

// WithProfit reports whether a book can have discretionary benefits.
func WithProfit(b *plan.Book) bool {
	if b.Formulas != nil {
		return b.Formulas.Program(1).Reads(formula.DiscretionaryFactor)
	}
	shares := b.Columns["participation"]
	return b.Product == plan.Participating || len(shares.Refs) > 0 || slices.ContainsFunc(shares.Numbers, func(share float64) bool { return share > 0 })
}

func (basis Basis) traditional() bool { return basis == Traditional || basis == FirstOrderTraditional }

// apply gives the book with the basis's decrements, premiums and expenses.
func (basis Basis) apply(b *plan.Book) *plan.Book {
	if basis < FirstOrderTraditional {
		return b
	}
	changed, c := *b, maps.Clone(b.Columns)
	changed.Columns, c["premium"] = c, c["pure_premium"]
	delete(c, "expense")
	if basis < ThirdOrder {
		delete(c, "lapse")
	}
	if basis < SecondOrder {
		c["mortality"], c["mortality_scale"] = c["first_order_mortality"], c["first_order_scale"]
	}
	return &changed
}

package product

import (
	"maps"
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// Expected values in this file are those of the same policies, listed in another way.

func (t trial) split() trial {
	var parts []policy
	for _, c := range t.policies {
		share := t.random.Float64()
		for _, share := range []float64{share, 1 - share} {
			part := maps.Clone(c)
			part["count"] = cell{number: share * c["count"].number}
			parts = append(parts, part)
		}
	}
	return t.with(parts)
}

func (t trial) shuffled() trial {
	policies := slices.Clone(t.policies)
	t.random.Shuffle(len(policies), func(i, j int) { policies[i], policies[j] = policies[j], policies[i] })
	return t.with(policies)
}

// same compares two books on some paths, and in closed form.
func (t trial) same(got, want *Book) {
	t.Helper()
	block := t.fromToday(someLanes)
	onPaths := t.outcomeOf(want, block)
	agree(t, t.outcomeOf(got, block), onPaths, rounding)
	known := func(b *Book) outcome {
		o := t.newOutcome(1)
		o.income[0] = b.KnownToday(o.ledger)
		return o
	}
	agree(t, known(got), known(want), rounding)
	near(t, "the account", got.Account(), want.Account(), rounding*want.Account())
}

func TestSplittingAndReorderingChangeNothing(t *testing.T) {
	eachTrial(t, plan.Products(), 15, 30, func(t trial) {
		whole := t.portfolio(Realistic).All()
		t.same(t.split().portfolio(Realistic).All(), whole)
		t.same(t.shuffled().portfolio(Realistic).All(), whole)
	})
}

func TestMergingChangesNothingOnAnyBasis(t *testing.T) {
	eachTrial(t, plan.Products(), 15, 150, func(t trial) {
		book := &t.plan.Books[0]
		merged := Merge(book)
		if book.Policies == 150 && t.product != plan.UnitLinked && merged.Policies > 135 {
			t.Errorf("a quarter of the policies differ from another only in amounts, but %d are left", merged.Policies)
		}
		for basis := range Bases(t.plan, book) {
			t.same(t.assumptions().Portfolio(merged, basis).All(), t.portfolio(basis).All())
		}
	})
}

// thinnedBook has more puts at each time than a ladder keeps, and a few policies of
// every other kind.
func (t trial) thinnedBook() trial {
	policies := slices.Clone(t.policies)
	for range mostPuts + 200 {
		c := regularPremium(t)
		c["premium"], c["term"], c["mortality"], c["mortality_scale"] = cell{}, cell{number: 2}, cell{number: 0.1}, cell{number: 1}
		for _, amount := range []string{"count", "account", "death_guarantee", "maturity_guarantee"} {
			c[amount] = cell{number: 90 + 20*t.random.Float64()}
		}
		policies = append(policies, c)
	}
	return t.with(policies)
}

func TestAThinnedBookDoesNotDependOnItsListingAndStaysNearTheReference(t *testing.T) {
	eachTrial(t, []string{plan.UnitLinked}, 2, 12, func(t trial) {
		t = t.pathwise().thinnedBook()
		book := t.portfolio(Realistic).All()
		if book.flows.unitsOf(1).guarantees[1].thinning == nil {
			t.Error("the first ladder is not thinned")
		}
		t.same(t.shuffled().portfolio(Realistic).All(), book)
		t.same(t.split().portfolio(Realistic).All(), book)
		block := t.fromToday(someLanes)
		agree(t, t.outcomeOf(book, block), t.expected(block), thinningError)
	})
}

package product

import (
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// pricesAgree expects each policy's value to be the mean of simulating it on the same
// paths. It returns the number that had a value by prices and needed one.
func pricesAgree(t trial, paths int, share float64) (priced int) {
	var blocks []*scenario.Block
	for left := paths; left > 0; left -= vec.Lanes {
		blocks = append(blocks, t.fromToday(min(left, vec.Lanes)))
	}
	merged := t.assumptions().Portfolio(Merge(&t.plan.Books[0]), Realistic).All()
	prices, err := merged.NewPrices(paths, func(visit func(*Workspace)) error {
		for _, block := range blocks {
			visit(NewWorkspace(block))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	portfolio := t.portfolio(Realistic)
	for i := range t.policies {
		policy, got, want := portfolio.Resolve(int32(i)), t.newOutcome(1), t.newOutcome(1)
		income, ok := prices.Value(policy, got.ledger)
		if got.income[0] = income; !ok {
			agree(t, got, want, 0)
			continue
		}
		sums := t.newOutcome(0).ledger
		for _, block := range blocks {
			want.income[0] += vec.Sum(simulated(policy, block, sums)) / float64(paths)
		}
		for k := range sums {
			want.ledger[k].AddScaled(1/float64(paths), &sums[k])
		}
		// The rest of the policy sets the scale of the errors.
		policy.KnownToday(got.ledger)
		policy.KnownToday(want.ledger)
		agree(t, got, want, share)
		priced += min(policy.Needs().Items, 1)
	}
	return priced
}

func TestPricesValueAPolicyAsSimulatingItDoes(t *testing.T) {
	for _, c := range []struct {
		name          string
		trials, paths int
		share         float64
	}{{"few paths", 20, someLanes, rounding}, {"a look-up", 5, 300, rounding}, {"thinned paths", 2, mostPuts + 100, thinningError}} {
		t.Run(c.name, func(t *testing.T) {
			priced := map[string]int{}
			products := []string{plan.UnitLinked, plan.Participating, plan.Savings}
			eachTrial(t, products, c.trials, 30, func(t trial) { priced[t.product] += pricesAgree(t, c.paths, c.share) })
			for _, product := range products {
				if priced[product] < c.trials {
					t.Errorf("only %d %s policies were valued by prices", priced[product], product)
				}
			}
		})
	}
}

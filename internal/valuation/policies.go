package valuation

import (
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// PolicyValue is one row of a book's.
type PolicyValue struct {
	BestEstimate, TimeValue float64
	product.Summary
}

// pricing is what one book's policies are valued with.
type pricing struct {
	portfolio       *product.Portfolio
	random, central *product.Prices
}

// PreparePolicies does the work that all calls of ValuePolicies for a book share.
// They report its error.
func (c *Company) PreparePolicies(book int, paths Paths) { _, _ = c.pricingOf(book, paths) }

func (c *Company) pricingOf(book int, paths Paths) (*pricing, error) {
	type key struct {
		book  int
		paths Paths
	}
	return once(&c.pricing, key{book, paths}, func() (p *pricing, err error) {
		p = &pricing{portfolio: c.Variant(book, Variant{})}
		if p.random, err = c.newPrices(c.wholes[book](), paths); err == nil {
			p.central, err = c.newPrices(c.wholes[book](), CentralPath)
		}
		return p, err
	})
}

func (c *Company) newPrices(whole resolved, paths Paths) (*product.Prices, error) {
	m := c.Market
	if paths.Central {
		m = m.Central()
	}
	s := c.newStretch(m, 0, []product.Needs{whole.needs})
	return whole.NewPrices(paths.Count, func(visit func(*product.Workspace)) error {
		// Other shards wait for this, so it is not for one of them to cancel.
		return s.eachBlock(paths, func() error { return nil }, func(t *Today) error {
			visit(t.workspace)
			return nil
		})
	})
}

// ValuePolicies values a book's policies from first up to end, on some paths.
func (c *Company) ValuePolicies(book, first, end int, paths Paths, tick func() error) ([]PolicyValue, error) {
	p, err := c.pricingOf(book, paths)
	if err != nil {
		return nil, err
	}
	values, perYear := make([]PolicyValue, end-first), c.Market.StepsPerYear
	var (
		unpriced []unpricedPolicy
		ledger   product.Ledger
	)
	for i := range values {
		v, policy := &values[i], p.portfolio.Resolve(int32(first+i))
		ledger = append(ledger[:0], make(product.Ledger, policy.Steps()+1)...)
		known := policy.KnownToday(ledger)
		income, ok := p.random.Value(policy, ledger)
		v.Add(1, ledger, perYear)
		central, _ := p.central.Value(policy, ledger)
		v.BestEstimate, v.TimeValue = policy.Account()-known-income, central-income
		if !ok {
			unpriced = append(unpriced, unpricedPolicy{v, resolve(policy)})
		}
		if err := tick(); err != nil {
			return nil, err
		}
	}
	if unpriced == nil {
		return values, nil
	}
	if err := c.simulatePolicies(book, unpriced, paths, tick); err != nil {
		return nil, err
	}
	return values, c.simulatePolicies(book, unpriced, CentralPath, tick)
}

// unpricedPolicy is one that must be run on each path.
type unpricedPolicy struct {
	value *PolicyValue
	resolved
}

func (c *Company) simulatePolicies(book int, policies []unpricedPolicy, paths Paths, tick func() error) error {
	weight := 1 / float64(paths.Count)
	var ledger product.Ledger
	return c.EachBlock(paths, tick, func(t *Today) error {
		for _, policy := range policies {
			ledger = append(ledger[:0], make(product.Ledger, policy.Steps()+1)...)
			row, err := t.project(book, policy.Book, 0, policy.needs.Items, ledger)
			if err != nil {
				return err
			}
			if v, income := policy.value, float64(weight*vec.Sum(row)); paths.Central {
				v.TimeValue += income
			} else {
				v.BestEstimate, v.TimeValue = v.BestEstimate-income, v.TimeValue-income
				v.Add(weight, ledger, c.Market.StepsPerYear)
			}
		}
		return nil
	})
}

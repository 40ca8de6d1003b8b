package product

import (
	"maps"
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// onOrder restates the policies on one of the orders of Johansson (2008, sections 6
// and 8.2), with pure premiums and no expenses.
func (t trial) onOrder(order int) trial {
	var policies []policy
	for _, c := range t.policies {
		c = maps.Clone(c)
		c["premium"], c["expense"] = c["pure_premium"], cell{}
		if order < 3 {
			c["lapse"] = cell{}
		}
		if order < 2 {
			c["mortality"], c["mortality_scale"] = c["first_order_mortality"], c["first_order_scale"]
		}
		policies = append(policies, c)
	}
	return t.with(policies)
}

// Expected values are the reference's, with the definitions of Johansson (2008,
// equation 6 and section 5) in place of its own.
func TestEachBasisFollowsItsDefinition(t *testing.T) {
	asItIs := func(*referencePolicy) {}
	traditional := func(p *referencePolicy) {
		rate := p.field("technical_rate")
		p.credit = func(_, _ float64) float64 { return rate }
		p.deflator = func(step int) float64 { return math.Pow(1+rate, -float64(step)*p.dt) }
	}
	definitions := map[Basis]struct {
		order  int
		change func(*referencePolicy)
	}{
		Realistic:             {0, asItIs},
		Traditional:           {0, traditional},
		Guaranteed:            {0, func(p *referencePolicy) { p.credit = func(_, minimum float64) float64 { return minimum } }},
		Base:                  {0, func(p *referencePolicy) { p.credit = func(shared, _ float64) float64 { return shared } }},
		FirstOrderTraditional: {1, traditional}, FirstOrder: {1, asItIs}, SecondOrder: {2, asItIs}, ThirdOrder: {3, asItIs},
	}
	seen := map[Basis]bool{}
	eachTrial(t, []string{plan.Participating}, 30, 8, func(t trial) {
		block := t.fromToday(3)
		for basis := range Bases(t.plan, &t.plan.Books[0]) {
			restated, definition, want := t, definitions[basis], t.newOutcome(block.Lanes)
			if seen[basis] = true; definition.order > 0 {
				restated = t.onOrder(definition.order)
			}
			for lane := range block.Lanes {
				for i := range t.policies {
					p := newReference(restated.plan, &restated.plan.Books[0], i, t.world(lane, block))
					definition.change(p)
					want.add(lane, p)
				}
			}
			// A traditional reserve is all at the valuation date.
			for k := 1; k < len(want.ledger) && basis.traditional(); k++ {
				want.ledger[0].AddScaled(1, &want.ledger[k])
				want.ledger[k] = Row{}
			}
			if agree(t, t.outcomeOf(t.portfolio(basis).All(), block), want, rounding); t.Failed() {
				t.Errorf("on basis %d", basis)
				return
			}
		}
	})
	if len(seen) != len(definitions) {
		t.Errorf("only the bases %v were tried", seen)
	}
}

// A valuation factor is the value of the readjustments of 1 (Johansson 2008, section
// 3). The reference gives those as a sum assured that earns bonuses on all of itself.
func TestTheValuationFactorsAreWeightedBySumAssured(t *testing.T) {
	eachTrial(t, []string{plan.Participating}, 15, 8, func(t trial) {
		block, perYear := t.fromToday(1), t.plan.Run.StepsPerYear
		got, want, w := t.outcomeOf(t.portfolio(Realistic).All(), block), t.newOutcome(1), t.world(0, block)
		for _, c := range t.policies {
			c["bonus_on"] = cell{number: plan.BonusOnSumAssured}
		}
		t = t.with(t.policies)
		for i, c := range t.policies {
			for k, r := range newReference(t.plan, &t.plan.Books[0], i, w).project() {
				want.ledger[k+1].AddScaled(w.deflator(k+1)*c["count"].number, &Row{Readjusted: r.state[0], Nominal: c["sum_assured"].number})
			}
		}
		for k := perYear; k < len(want.ledger); k += perYear {
			for _, part := range []Part{Readjusted, Nominal} {
				near(t, "a factor's part", got.ledger[k][part], want.ledger[k][part], rounding*want.ledger[k][Nominal])
			}
		}
	})
}

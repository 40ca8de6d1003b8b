package product

import "github.com/nestgrid/nestgrid/internal/plan"

// annuity pays while the annuitant lives.
type annuity struct {
	*policies
	payment, deferral, growth, timing plan.Column
}

func newAnnuity(p *policies) product {
	c := p.book.Columns
	return &annuity{p, c["payment"], c["deferral"], c["growth"], c["timing"]}
}

func (*annuity) exits(int) Exits { return Exits{0, plan.Absent} }

func (a *annuity) fold(f *flows, i int) bool {
	policy := a.life(i)
	policy.LapseMultiplier, policy.Shock = 0, nil
	lives := a.begin(f, i, policy)
	a.addPremiums(f, i)
	payment, growth := a.payment.Number(i)/float64(a.perYear), 1+a.growth.Number(i)
	inAdvance := a.timing.Number(i) == plan.InAdvance
	for start := int(a.deferral.Number(i)) * a.perYear; start < len(lives); start += a.perYear {
		for k := start; k < min(start+a.perYear, len(lives)); k++ {
			if n := &lives[k]; inAdvance {
				f.fixed[k][Survivals] += float64(n.InForce * payment)
				f.fixed[k][Advances] += float64(n.InForce * payment)
			} else {
				f.fixed[k+1][Survivals] += float64((n.InForce - n.Deaths) * payment)
			}
		}
		payment *= growth
	}
	return true
}

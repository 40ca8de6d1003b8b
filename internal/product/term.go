package product

import "github.com/nestgrid/nestgrid/internal/plan"

// termInsurance pays on death, and at no other time.
type termInsurance struct {
	*policies
	sumAssured, growth plan.Column
}

func newTerm(p *policies) product {
	return &termInsurance{p, p.book.Columns["sum_assured"], p.book.Columns["growth"]}
}

func (t *termInsurance) exits(i int) Exits { return Exits{t.sumAssured.Number(i), 0} }

func (t *termInsurance) fold(f *flows, i int) bool {
	lives := t.begin(f, i, t.life(i))
	t.addPremiums(f, i)
	sumAssured, growth := t.sumAssured.Number(i), 1+t.growth.Number(i)
	for start := 0; start < len(lives); start += t.perYear {
		for k := start; k < min(start+t.perYear, len(lives)); k++ {
			f.fixed[k+1][Deaths] += float64(lives[k].Deaths * sumAssured)
		}
		sumAssured *= growth
	}
	return true
}

// renewableTerm is term insurance that is priced anew each year.
type renewableTerm struct {
	*termInsurance
	pricingMortality, pricingScale, pricingRate, loading plan.Column
	// forwards discounts each year by itself, on the curve before any shock.
	forwards []float64
}

func newRenewableTerm(p *policies) product {
	c := p.book.Columns
	r := &renewableTerm{newTerm(p).(*termInsurance), c["pricing_mortality"], c["pricing_scale"], c["pricing_rate"], c["loading"], nil}
	for year, curve := 0, p.market.Opening(); (year+1)*p.perYear < len(p.discount); year++ {
		r.forwards = append(r.forwards, curve.Discount(float64(year+1))/curve.Discount(float64(year)))
	}
	return r
}

func (r *renewableTerm) fold(f *flows, i int) bool {
	r.termInsurance.fold(f, i)
	tariff, age, due := r.table(&r.pricingMortality, &r.pricingScale, i), int(r.age.Number(i)), r.dueYears(i)
	loaded, growth, rate := (1+r.loading.Number(i))*r.sumAssured.Number(i), 1+r.growth.Number(i), r.pricingRate.Number(i)
	for year, k := 0, 0; k < len(f.lives); year, k = year+1, k+r.perYear {
		if due.has(year) {
			discount := r.forwards[year]
			if rate != plan.Absent {
				discount = 1 / (1 + rate)
			}
			f.fixed[k][Premiums] += float64(f.lives[k].InForce * loaded * tariff.Rate(age+year) * discount)
		}
		loaded *= growth
	}
	return true
}

package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// savings is an account that earns a guaranteed rate, and a share of what a fund
// earns above it.
type savings struct {
	credited
	fund, account, guaranteedRate, participation, penalty plan.Column
}

func newSavings(p *policies) product {
	c := p.book.Columns
	s := &savings{credited{policies: p}, c["fund"], c["account"], c["guaranteed_rate"], c["participation"], c["surrender_penalty"]}
	s.product = s
	return s
}

func (s *savings) crediting(i int) crediting {
	terms := crediting{floor: s.yearly(&s.guaranteedRate, i), share: s.yearly(&s.participation, i), retained: plan.Absent, aboveFloor: true}
	terms.fund, _ = s.fund.Ref(i)
	return terms.on(s.policies)
}

func (s *savings) exits(i int) Exits { return Exits{s.account.Number(i), s.account.Number(i)} }

func (s *savings) fold(f *flows, i int) bool {
	if s.basis.traditional() {
		// The traditional reserve is the account.
		f.fixed[0][Maturities] += float64(s.count.Number(i) * s.account.Number(i))
		return true
	}
	lives, term, m := s.begin(f, i, s.life(i)), s.termOf(i), s.perYear
	s.addPremiums(f, i)
	terms := s.crediting(i)
	account, premium, due, penalty := s.account.Number(i), s.premium.Number(i), s.dueYears(i), s.yearly(&s.penalty, i)

	var (
		levels    [2][plan.MaxTerm + 1]float64
		deposited index
	)
	accepted := f.accepts(&terms)
	held := f.index(&terms, accepted, lumpSum, term, &levels[0])
	if premium > 0 && !due.none() {
		deposited = f.index(&terms, accepted, due, term, &levels[1])
	}
	// pay is of the account as it stands in a year, with that year's premium.
	pay := func(year, steps int, part Part, accounts float64) {
		held.pay(year, steps, part, float64(accounts*account))
		deposited.pay(year, steps, part, float64(accounts*premium))
		if due.has(year) {
			f.fixed[year*m+steps][part] += float64(accounts * premium)
		}
	}
	for year := 0; year*m < len(lives); year++ {
		if s.pool != nil {
			pay(year, 0, Reserve, lives[year*m].InForce)
			pay(year, 0, Surrender, lives[year*m].InForce)
		}
		for j, n := range lives[year*m : min((year+1)*m, len(lives))] {
			interest := float64(terms.floor.In(year) * float64(j+1) / float64(m))
			pay(year, j+1, Deaths, n.Deaths*(1+interest))
			pay(year, j+1, Lapses, (n.Lapses-n.Mass)*math.FMA(interest, 1-penalty.In(year), 1))
			if n.Mass > 0 {
				// These leave once the year is credited.
				held.pay(year+1, 0, Lapses, float64(n.Mass*account))
				deposited.pay(year+1, 0, Lapses, float64(n.Mass*premium))
			}
		}
	}
	if len(lives) == term*m {
		pay(term, 0, Maturities, lives[len(lives)-1].Maturities)
	}
	for year := range term + 1 {
		pay(year, 0, Holding, 1)
	}
	return accepted
}

package product

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// participating is an endowment whose sum assured is readjusted each year by a
// fund's return (De Felice and Moriconi; Johansson 2008).
type participating struct {
	credited
	fund, sumAssured, technicalRate, minimumRate, participation, retained plan.Column
	indexed, surrenderRate, bonusOn, initialSumAssured                    plan.Column
}

func newParticipating(p *policies) product {
	c := p.book.Columns
	product := &participating{credited{policies: p},
		c["fund"], c["sum_assured"], c["technical_rate"], c["minimum_rate"], c["participation"], c["retained"],
		c["premium_indexed"], c["surrender_rate"], c["bonus_on"], c["initial_sum_assured"]}
	product.product = product
	if p.basis.traditional() {
		return traditional{product}
	}
	return product
}

func (p *participating) crediting(i int) crediting {
	terms := crediting{floor: p.yearly(&p.minimumRate, i), share: p.yearly(&p.participation, i),
		retained: p.retained.Number(i), technical: p.technicalRate.Number(i)}.on(p.policies)
	terms.fund, _ = p.fund.Ref(i)
	if p.basis.traditional() {
		terms.floor = life.Yearly{Flat: terms.technical}
	}
	return terms
}

func (p *participating) fold(f *flows, i int) bool {
	lives, term, m := p.begin(f, i, p.life(i)), p.termOf(i), p.perYear
	terms, duration := p.crediting(i), p.duration.Number(i)
	var (
		levels [2][plan.MaxTerm + 1]float64
		paidUp index
	)
	accepted := f.accepts(&terms)
	readjusted := f.index(&terms, accepted, lumpSum, term, &levels[0])

	// Under the paid-up rule, a slice of the initial sum assured starts to earn bonuses
	// each year, like a deposit. The slices still to come earn nothing.
	sumAssured, slice := p.sumAssured.Number(i), 0.0
	if p.bonusOn.Number(i) == plan.BonusOnPaidUp {
		slice = p.initialSumAssured.Number(i) / (duration + float64(term))
		paidUp = f.index(&terms, accepted, years{0, term}, term, &levels[1])
	}
	earning := sumAssured - float64(slice*float64(term))
	// pay is of the sum assured after the readjustments up to a time, in steps.
	pay := func(at int, part Part, sums float64) {
		year, steps := at/m, at%m
		readjusted.pay(year, steps, part, float64(sums*earning))
		if slice != 0 {
			paidUp.pay(year, steps, part, float64(sums*slice))
			f.fixed[at][part] += float64(sums * slice * float64(term-year))
		}
	}

	premium, due := p.premium.Number(i), p.dueYears(i)
	f.surrenders = p.surrenders(f.surrenders[:0], i, len(lives))
	for k, n := range lives {
		pay(k+1, Deaths, n.Deaths)
		pay(k+1, Lapses, n.Lapses*f.surrenders[k+1])
	}
	if p.pool != nil {
		p.reserve(f, i, &readjusted, pay)
	}
	if len(lives) > 0 {
		pay(len(lives), Maturities, lives[len(lives)-1].Maturities)
	}
	if p.indexed.Number(i) == 0 {
		p.addPremiums(f, i)
	} else {
		for year := due.from; year < due.to && year*m < len(lives); year++ {
			readjusted.pay(year, 0, Premiums, float64(lives[year*m].InForce*premium))
		}
	}
	nominal := float64(p.count.Number(i) * sumAssured)
	for year := 0; year <= term; year++ {
		pay(year*m, Holding, 1)
		readjusted.pay(year, 0, Readjusted, nominal)
		f.fixed[year*m][Nominal] += nominal
	}
	return accepted
}

func (p *participating) exits(i int) Exits {
	return Exits{p.sumAssured.Number(i), p.sumAssured.Number(i) * p.surrenders(nil, i, 0)[0]}
}

// surrenders appends what a lapse pays of the sum assured, at each time up to so many steps.
func (p *participating) surrenders(shares []float64, i, steps int) []float64 {
	term, duration, rate := float64(p.termOf(i)), p.duration.Number(i), p.surrenderRate.Number(i)
	discount, unwind, paying := fmath.Compound(rate, -term), life.GrowthPerStep(rate, p.perYear), p.premium.Number(i) > 0
	for k := range steps + 1 {
		if shares = append(shares, discount); paying {
			shares[k] *= (duration + float64(float64(k)/float64(p.perYear))) / (duration + term)
		}
		discount *= unwind
	}
	return shares
}

// reserve adds the traditional one at each whole year, on the sum assured as it then stands.
func (p *participating) reserve(f *flows, i int, readjusted *index, pay func(at int, part Part, sums float64)) {
	m, due, discount := p.perYear, p.dueYears(i), 1/life.GrowthPerStep(p.technicalRate.Number(i), p.perYear)
	var benefits, premiums, expenses float64
	for k, n := range slices.Backward(f.lives) {
		benefits = discount * (benefits + math.FMA(n.Lapses, f.surrenders[k+1], n.Deaths+n.Maturities))
		premiums, expenses = float64(premiums*discount), float64(expenses*discount)
		if year := k / m; k%m == 0 {
			pay(k, Reserve, benefits)
			pay(k, Surrender, n.InForce*f.surrenders[k])
			// The surrender value leaves out the premium just paid, so that is given back.
			paid := 0.0
			if due.has(year) {
				paid = float64(n.InForce * p.premium.Number(i))
			}
			if f.fixed[k][Reserve] += expenses; p.indexed.Number(i) == 0 {
				f.fixed[k][Reserve] -= premiums
				f.fixed[k][Surrender] += paid
			} else {
				readjusted.pay(year, 0, Reserve, -premiums)
				readjusted.pay(year, 0, Surrender, paid)
			}
			premiums += paid
		}
		expenses = math.FMA(n.InForce*p.stepExpense(i), fmath.Compound(p.inflation.Number(i), float64(k/m)), expenses)
	}
}

// traditional discounts each policy at its own technical rate, and so folds it
// into an amount at the valuation date.
type traditional struct{ policy *participating }

func (t traditional) exits(i int) Exits { return t.policy.exits(i) }

func (t traditional) fold(f *flows, i int) bool {
	p := t.policy
	today := f.fixed[0]
	f.fixed[0] = Row{}
	p.fold(f, i)
	discount, step := 1.0, 1/life.GrowthPerStep(p.technicalRate.Number(i), p.perYear)
	for k := range p.termOf(i)*p.perYear + 1 {
		today.AddScaled(discount, &f.fixed[k])
		f.fixed[k], discount = Row{}, discount*step
	}
	f.fixed[0] = today
	return true
}

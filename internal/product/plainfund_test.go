package product_test

import "math"

// This file follows a segregated fund with no volatility, position by position and policy by
// policy, as docs/segregated-funds.md and docs/credit.md word it. It shares nothing with the engine.

// discount is the curve {1: 1%, 2: 3%, 3: 4.5%, 6: 4%}, with constant forward rates between those.
func discount(t float64) float64 {
	years, rates, i := []float64{0, 1, 2, 3, 6}, []float64{0, 0.01, 0.03, 0.045, 0.04}, 1
	for i < len(years)-1 && t > years[i] {
		i++
	}
	from, to := math.Pow(1+rates[i-1], -years[i-1]), math.Pow(1+rates[i], -years[i])
	return from * math.Pow(to/from, (t-years[i-1])/(years[i]-years[i-1]))
}

// sovereignLeft is the share of a promise made at one time that is still good at another. The
// force of default goes from 1% to 3% at speed 0.5, the recovery is 40% and liquidity costs 0.2%.
func sovereignLeft(from, to float64) float64 {
	force := func(t float64) float64 { return 0.03*t + 0.02*math.Expm1(-0.5*t)/0.5 }
	return (0.4 + 0.6*math.Exp(force(from)-force(to))) * math.Exp(-0.002*(to-from))
}

type sleeve int

const (
	cashSleeve sleeve = iota
	equitySleeve
	plainSleeve
	sovereignSleeve
	sleeves
)

// position is a bond or an equity. An equity's nominal is in units of the index.
type position struct {
	sleeve              sleeve
	floating            bool
	bought, due         int
	nominal, coupon     float64
	cost, impliedSpread float64
}

func (p position) left(year int) float64 {
	share := math.Exp(-p.impliedSpread * float64(year))
	if p.sleeve == sovereignSleeve {
		share *= sovereignLeft(float64(p.bought), float64(year))
	}
	return share
}

func (p position) pays(year int) float64 {
	if year > p.due {
		return 0
	}
	rate := p.coupon
	if p.floating {
		rate += discount(float64(year-1))/discount(float64(year)) - 1
	}
	if year == p.due {
		rate++
	}
	return p.nominal * rate * p.left(year)
}

func (p position) market(year int) (value float64) {
	if p.sleeve == equitySleeve {
		return p.nominal / discount(float64(year))
	}
	for y := year + 1; y <= p.due; y++ {
		value += p.pays(y) * discount(float64(y)) / discount(float64(year))
	}
	return value
}

func (p position) book(year int) float64 {
	if p.sleeve == equitySleeve {
		return p.nominal * p.cost
	}
	if year >= p.due {
		return 0
	}
	return p.nominal * (p.cost + (1-p.cost)*float64(year-p.bought)/float64(p.due-p.bought)) * p.left(year)
}

// openingBond splits a bond between the whole years about its maturity, and bisects for its spread.
func openingBond(p position, maturity, market, book float64) []position {
	p.cost, p.due = book/p.nominal, int(maturity)
	later := p
	later.due, later.nominal = p.due+1, p.nominal*(maturity-float64(p.due))
	p.nominal -= later.nominal
	for low, high := -1.0, 1.0; high-low > 1e-15; {
		p.impliedSpread, later.impliedSpread = (low+high)/2, (low+high)/2
		if p.market(0)+later.market(0) > market {
			low = p.impliedSpread
		} else {
			high = p.impliedSpread
		}
	}
	return []position{p, later}
}

type plainFund struct {
	positions   []position
	cash, gains float64
	constantMix bool
	weights     [sleeves]float64
	terms       [sleeves]int
}

func (f *plainFund) values(s sleeve, year int) (market, book float64) {
	if s == cashSleeve {
		return f.cash, f.cash
	}
	for _, p := range f.positions {
		if p.sleeve == s {
			market, book = market+p.market(year), book+p.book(year)
		}
	}
	return market, book
}

func (f *plainFund) totals(year int) (market, book float64) {
	for s := range sleeves {
		m, b := f.values(s, year)
		market, book = market+m, book+b
	}
	return market, book
}

func (f *plainFund) sell(s sleeve, share float64, year int) {
	market, book := f.values(s, year)
	f.cash, f.gains = f.cash+share*market, f.gains+share*(market-book)
	for i := range f.positions {
		if f.positions[i].sleeve == s {
			f.positions[i].nominal *= 1 - share
		}
	}
}

func (f *plainFund) buy(s sleeve, amount float64, year int) {
	f.cash -= amount
	p := position{sleeve: s, bought: year, due: year + f.terms[s], nominal: 1, cost: 1}
	if s == equitySleeve {
		p.cost = p.market(year)
	} else {
		principal := p.market(year)
		p.coupon = 1
		p.coupon = (1 - principal) / (p.market(year) - principal)
	}
	p.nominal = amount / p.cost
	f.positions = append(f.positions, p)
}

func (f *plainFund) trade(year int) {
	total, _ := f.totals(year)
	cash := f.cash
	for s := equitySleeve; s < sleeves; s++ {
		market, _ := f.values(s, year)
		change := cash * f.weights[s]
		if f.constantMix {
			change = max(total, 0)*f.weights[s] - market
		} else if cash < 0 {
			change = -market * min(-cash/(total-cash), 1)
		}
		if change > 0 {
			f.buy(s, change, year)
		} else if change < 0 {
			f.sell(s, -change/market, year)
		}
	}
}

func (f *plainFund) realise(wanted float64, year int) {
	var gains [sleeves]float64
	total := 0.0
	for s := range sleeves {
		market, book := f.values(s, year)
		gains[s] = max(market-book, 0)
		total += gains[s]
	}
	for s, gain := range gains {
		if gain > 0 && wanted > 0 {
			f.sell(sleeve(s), min(wanted/total, 1), year)
		}
	}
}

// policy has an account or a sum assured as its amount, and a guaranteed or a minimum rate.
type policy struct {
	savings                                 bool
	term, duration                          int
	count, amount, premium, expense         float64
	mortality, lapse                        float64
	minimum, participation                  float64
	technical, surrenderRate, surrenderLoss float64
}

func (p *policy) credited(ret float64) float64 {
	if p.savings {
		return p.minimum + p.participation*max(ret-p.minimum, 0)
	}
	return max(p.participation*ret, p.minimum)
}

// benefits are those of a death and of a lapse at a time, which is so far into its year.
func (p *policy) benefits(t, into float64) (death, lapse float64) {
	if p.savings {
		return p.amount * (1 + p.minimum*into), p.amount * (1 + p.minimum*into*(1-p.surrenderLoss))
	}
	lapse = p.amount / math.Pow(1+p.surrenderRate, float64(p.term)-t)
	if p.premium > 0 {
		lapse *= (float64(p.duration) + t) / float64(p.duration+p.term)
	}
	return p.amount, lapse
}

// begin gives the outgo at the start of the step after k.
func (p *policy) begin(k, perYear int) float64 {
	if k >= p.term*perYear {
		return 0
	}
	outgo := p.expense / float64(perYear)
	if k%perYear == 0 {
		outgo -= p.premium
		if p.savings {
			p.amount += p.premium
		}
	}
	return p.count * outgo
}

// end gives the outgo at the end of step k. The rate counts only if that ends a year.
func (p *policy) end(k, perYear int, rate float64) float64 {
	dt, anniversary := 1/float64(perYear), k%perYear == 0
	if anniversary && !p.savings {
		p.amount *= (1 + rate) / (1 + p.technical)
	}
	death, lapse := p.benefits(float64(k)*dt, float64((k-1)%perYear+1)*dt)
	deaths := p.count * (1 - math.Pow(1-p.mortality, dt))
	lapses := (p.count - deaths) * (1 - math.Pow(1-p.lapse, dt))
	p.count -= deaths + lapses
	if anniversary && p.savings {
		p.amount *= 1 + rate
	}
	outgo := deaths*death + lapses*lapse
	if k == p.term*perYear {
		outgo, p.count = outgo+p.count*p.amount, 0
	}
	return outgo
}

// reserve is that just after a whole year's flows.
func reserve(p policy, year, perYear int) (value float64) {
	if p.savings {
		return p.count * p.amount
	}
	for k := year*perYear + 1; k <= p.term*perYear; k++ {
		outgo := p.end(k, perYear, p.technical)
		value += (outgo + p.begin(k, perYear)) * math.Pow(1+p.technical, float64(year)-float64(k)/float64(perYear))
	}
	return value
}

type rules struct {
	perYear                      int
	marketValues, target, lapses bool
}

const targetReturn = 0.04

// responding is the share that lapses under {slope: 4, threshold: 0.5%, cap: 10%, term: 2}.
func responding(year int, credited float64) float64 {
	spot := math.Sqrt(discount(float64(year))/discount(float64(year+2))) - 1
	return min(0.1, 4*max(spot-credited-0.005, 0))
}

var lineNames = []string{"receipts", "gains", "income", "return", "flows", "shareholders", "reserve", "book value", "market value"}

// keepAccounts gives each year's lines, and each policy's best estimate.
func keepAccounts(f plainFund, policies []policy, r rules) (lines [][]float64, values []float64) {
	values = make([]float64, len(policies))
	var flows, weighted float64
	pay := func(i, k int, outgo float64) {
		t := float64(k) / float64(r.perYear)
		values[i] += outgo * discount(t)
		f.cash, flows, weighted = f.cash-outgo, flows-outgo, weighted-outgo*(math.Ceil(t)-t)
	}
	assets := func(year int) float64 {
		market, book := f.totals(year)
		if r.marketValues {
			return market
		}
		return book
	}
	var first float64
	last := 0
	for i := range policies {
		p := &policies[i]
		pay(i, 0, p.begin(0, r.perYear))
		first, last = first+reserve(*p, 0, r.perYear), max(last, p.term)
	}
	opening := assets(0)
	surplus := max(opening-first, 0)
	for year := 1; year <= last; year++ {
		flows, weighted = 0, 0
		end := year * r.perYear
		for k := end - r.perYear + 1; k <= end; k++ {
			f.cash *= discount(float64(k-1)/float64(r.perYear)) / discount(float64(k)/float64(r.perYear))
			for i := 0; i < len(policies) && k < end; i++ {
				pay(i, k, policies[i].end(k, r.perYear, 0))
				pay(i, k, policies[i].begin(k, r.perYear))
			}
		}
		var receipts, held float64
		for _, p := range f.positions {
			receipts += p.pays(year)
		}
		f.cash += receipts
		if r.target {
			f.realise(targetReturn*(opening+weighted)-(assets(year)-opening-flows), year)
		}
		income := assets(year) - opening - flows
		ret := income / (opening + weighted)
		for i := range policies {
			p := &policies[i]
			pay(i, end, p.end(end, r.perYear, p.credited(ret)))
			pay(i, end, p.begin(end, r.perYear))
			if r.lapses {
				_, benefit := p.benefits(float64(year), 0)
				if !p.savings {
					benefit += p.premium
				}
				leaving := p.count * responding(year, p.credited(ret))
				p.count -= leaving
				pay(i, end, leaving*benefit)
			}
			held += reserve(*p, year, r.perYear)
		}
		taken := assets(year) - held - surplus*min(held/first, 1)
		if year == last {
			taken, _ = f.totals(year)
			f.positions, f.cash = nil, taken
		}
		f.cash -= taken
		market, book := f.totals(year)
		lines = append(lines, []float64{receipts, f.gains, income, ret, flows, taken, held, book, market})
		opening, f.gains = assets(year), 0
		f.trade(year)
	}
	return lines, values
}

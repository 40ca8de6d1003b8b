package fund

import (
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// bondPaths follows a sleeve's tranches. Tranche 0 is the bonds of the valuation date. Each
// other is a vintage: what 1 bought at a whole year, whose place a later one takes when it ends.
type bondPaths struct {
	*bondSleeve
	paths *market.Paths
	// step is that of the latest prices.
	step int
	// marks is by year if the fund is segregated, and otherwise has the latest alone.
	marks []vec.Rows
	// remaining is by tranche and mode, and opened has tranche 0's at the span's start.
	remaining, opened vec.Rows
	// nominals and coupons are by tranche and line.
	nominals, coupons vec.Rows
	// fixing is the floating rate of the year under way, and forwards has the next ones.
	fixing   []float64
	forwards vec.Rows
	// zeros and annuities are one mode's prices, by year from the next payment's.
	zeros, annuities vec.Rows
	// offered has the annuity and the redemption of each line's new bond.
	offered vec.Rows
	scratch []float64
}

// mark is a tranche at one date, after the cash that it pays then.
type mark struct{ value, cash, book []float64 }

func (s *bondSleeve) newPaths(m *market.Paths) *bondPaths {
	tranches, years := 1+s.vintages, 1
	for _, d := range s.dates {
		if d != nil {
			years = max(years, len(d.claims[0]))
		}
	}
	b := &bondPaths{bondSleeve: s, paths: m, remaining: vec.NewRows(0, tranches*s.modes), opened: vec.NewRows(0, s.modes),
		nominals: vec.NewRows(0, tranches*len(s.lines)), coupons: vec.NewRows(0, tranches*len(s.lines)), fixing: vec.NewRow(),
		forwards: vec.NewRows(0, years), zeros: vec.NewRows(0, years), annuities: vec.NewRows(0, years), offered: vec.NewRows(0, 2*len(s.lines)), scratch: vec.NewRow()}
	for len(b.marks) == 0 || s.fund.segregated && len(b.marks) < m.To/m.StepsPerYear {
		b.marks = append(b.marks, vec.NewRows(0, 3*tranches))
	}
	for mode := range s.modes {
		vec.Fill(b.opened.At(mode, vec.Lanes), 1)
	}
	return b
}

func (b *bondPaths) mark(tranche, year int) mark {
	rows, n := b.marks[min(year, len(b.marks))-1], b.paths.Lanes
	return mark{rows.At(3*tranche, n), rows.At(3*tranche+1, n), rows.At(3*tranche+2, n)}
}

func (b *bondPaths) left(tranche, mode int) []float64 {
	return b.remaining.At(tranche*b.modes+mode, b.paths.Lanes)
}

// trancheOf is that of the bonds bought at a year.
func (s *bondSleeve) trancheOf(bought int) int { return 1 + bought%s.vintages }

// eachTranche visits those that are held in the year up to a whole one, with the year of their purchase.
func (s *bondSleeve) eachTranche(year int, visit func(tranche, bought int)) {
	if year < len(s.opening) && (year == 1 || s.fund.strategy != rolling) {
		visit(0, 0)
	}
	for bought := max(year-s.vintages, 1); bought < year; bought++ {
		visit(s.trancheOf(bought), bought)
	}
}

func (b *bondPaths) start(earlier *bondPaths, spread market.Spread) {
	for mode := range b.modes {
		spread(b.opened.At(mode, b.paths.Lanes), earlier.left(0, mode))
	}
}

func (b *bondPaths) open() {
	for mode := range b.modes {
		copy(b.left(0, mode), b.opened.At(mode, b.paths.Lanes))
	}
	if b.step = b.paths.From; b.step > 0 {
		b.advance(b.step)
	}
}

// advance marks the tranches after k steps, and at a whole year adds a vintage.
func (b *bondPaths) advance(k int) {
	m, n := b.paths, b.paths.Lanes
	d, year, yearEnd := b.dates[k-m.From], (k+m.StepsPerYear-1)/m.StepsPerYear, k%m.StepsPerYear == 0
	b.eachTranche(year, func(tranche, _ int) {
		mark := b.mark(tranche, year)
		clear(mark.value)
		clear(mark.cash)
		clear(mark.book)
	})
	for row := range 2 * len(b.lines) {
		clear(b.offered.At(row, n))
	}
	for i := range d.forwards {
		forward := b.forwards.At(i, n)
		if i == 0 && !yearEnd {
			copy(forward, b.fixing)
			continue
		}
		d.forwards[i].Set(forward, m)
		vec.Affine(forward, 1, forward, -1)
	}
	for mode, claims := range d.claims {
		if b.issuer != market.RiskFree && k > b.step {
			m.Remaining(b.scratch[:n], b.issuer, mode, b.step, k)
			b.eachTranche(year, func(tranche, _ int) { vec.Mul(b.left(tranche, mode), b.left(tranche, mode), b.scratch) })
		}
		for i := range claims {
			claims[i].Set(b.zeros.At(i, n), m)
		}
		if year < len(d.schedule) {
			b.markOpening(d, mode, k, year)
		}
		for l := 0; l < len(b.lines) && k >= m.StepsPerYear; l++ {
			b.markLine(l, mode, k, year)
		}
	}
	if b.step = k; yearEnd && k < m.To {
		copy(b.fixing, b.forwards.At(0, n))
		b.issue(year)
	}
}

func (b *bondPaths) markOpening(d *date, mode, k, year int) {
	n, past := b.paths.Lanes, k/b.paths.StepsPerYear
	mark, left, sum := b.mark(0, year), b.left(0, mode), b.scratch[:n]
	clear(sum)
	for i, payments := range d.schedule[past+1:] {
		if vec.Axpy(sum, payments[mode].fixed, b.zeros.At(i, n), sum); payments[mode].floating != 0 {
			vec.AddProduct(sum, payments[mode].floating, b.forwards.At(i, n), b.zeros.At(i, n))
		}
	}
	if vec.MulAdd(mark.value, left, sum, mark.value); past == year {
		due := d.schedule[year][mode]
		vec.Affine(sum, due.floating, b.fixing, due.fixed)
		vec.MulAdd(mark.cash, left, sum, mark.cash)
		vec.Axpy(mark.book, due.book, left, mark.book)
	}
}

// markLine adds one mode of a line to each vintage, and to the price of a new one.
func (b *bondPaths) markLine(position, mode, k, year int) {
	l, n, t, past := &b.lines[position], b.paths.Lanes, b.paths.Time(k), k/b.paths.StepsPerYear
	spread := func(years float64) float64 {
		if l.spread == 0 {
			return 1
		}
		return fmath.Exp(-l.spread * years)
	}
	vec.Affine(b.annuities.At(0, n), spread(float64(past+1)-t), b.zeros.At(0, n), 0)
	for i := 1; i < l.Term; i++ {
		vec.Axpy(b.annuities.At(i, n), spread(float64(past+1+i)-t), b.zeros.At(i, n), b.annuities.At(i-1, n))
	}
	b.eachTranche(year, func(tranche, bought int) {
		if tranche == 0 || bought+l.Term < year {
			return
		}
		mark, left, weight, last := b.mark(tranche, year), b.left(tranche, mode), l.weights[mode], bought+l.Term-past-1
		nominal, coupon := b.nominals.At(tranche*len(b.lines)+position, n), b.coupons.At(tranche*len(b.lines)+position, n)
		if !l.Earned {
			weight *= spread(t - float64(bought))
		}
		if past == year {
			vec.AddProduct(mark.cash, weight, left, coupon)
		}
		if last < 0 {
			vec.AddProduct(mark.cash, weight, left, nominal)
			return
		}
		value := b.scratch[:n]
		vec.Mul(value, coupon, b.annuities.At(last, n))
		vec.AddProduct(value, spread(float64(bought+l.Term)-t), nominal, b.zeros.At(last, n))
		vec.AddProduct(mark.value, weight, left, value)
		vec.AddProduct(mark.book, weight, left, nominal)
	})
	annuity, redemption := b.offered.At(2*position, n), b.offered.At(2*position+1, n)
	vec.Axpy(annuity, l.weights[mode], b.annuities.At(l.Term-1, n), annuity)
	vec.Axpy(redemption, l.weights[mode]*spread(float64(l.Term)), b.zeros.At(l.Term-1, n), redemption)
}

// issue fixes the terms of the bonds that 1 buys at a whole year.
func (b *bondPaths) issue(year int) {
	n := b.paths.Lanes
	for i, l := range b.lines {
		row, share := b.trancheOf(year)*len(b.lines)+i, l.Weight/b.target
		nominal, coupon, annuity, redemption := b.nominals.At(row, n), b.coupons.At(row, n), b.offered.At(2*i, n), b.offered.At(2*i+1, n)
		if vec.Fill(nominal, share); l.Par {
			vec.Affine(coupon, -share, redemption, share)
			vec.Div(coupon, coupon, annuity)
			continue
		}
		vec.Axpy(redemption, l.Coupon, annuity, redemption)
		vec.Div(nominal, nominal, redemption)
		vec.Affine(coupon, l.Coupon, nominal, 0)
	}
	for mode := 0; mode < b.modes && b.lines != nil; mode++ {
		vec.Fill(b.left(b.trancheOf(year), mode), 1)
	}
}

package fund

import "github.com/nestgrid/nestgrid/internal/vec"

// Account holds a fund's positions on a block of paths, and trades them at whole years. It
// always starts at the valuation date. It belongs to one goroutine.
type Account struct {
	paths *portfolioPaths
	size  float64
	// cash is as at the start of the year under way.
	cash, receipts, gains []float64
	// values and books are by sleeve: the equities, and then the bonds.
	values, books vec.Rows
	// units is by bond sleeve, and then by tranche.
	units   []vec.Rows
	scratch vec.Rows
}

// NewAccount makes one for a segregated fund, whose paths must be run before it is used.
func NewAccount(p Paths) *Account {
	paths := p.(*portfolioPaths)
	return paths.newAccount(paths.size)
}

func (p *portfolioPaths) newAccount(size float64) *Account {
	sleeves := len(p.equities) + len(p.bonds)
	a := &Account{p, size, vec.NewRow(), vec.NewRow(), vec.NewRow(), vec.NewRows(0, sleeves), vec.NewRows(0, sleeves), nil, vec.NewRows(0, 4)}
	for _, s := range p.bonds {
		a.units = append(a.units, vec.NewRows(0, 1+s.vintages))
	}
	return a
}

func (a *Account) lanes() int   { return a.paths.levels.market.Lanes }
func (a *Account) sleeves() int { return len(a.paths.equities) + len(a.paths.bonds) }

func (a *Account) sleeve(i int) (s *sleeve, value, book []float64) {
	if equities := a.paths.equities; i < len(equities) {
		s = &equities[i].sleeve
	} else {
		s = &a.paths.bonds[i-len(equities)].sleeve
	}
	return s, a.values.At(i, a.lanes()), a.books.At(i, a.lanes())
}

// Receipts is the latest year's coupons and redemptions.
func (a *Account) Receipts() []float64 { return a.receipts[:a.lanes()] }

// Gains adds up those realised, until the caller clears it.
func (a *Account) Gains() []float64 { return a.gains[:a.lanes()] }

// Open goes back to the valuation date, and returns the book value then. What counts as
// cash but is carried below its value gives a gain at once.
func (a *Account) Open() (book float64) {
	n, cash := a.lanes(), a.paths.cash
	vec.Fill(a.cash[:n], a.size*cash.value)
	vec.Fill(a.gains[:n], a.size*(cash.value-cash.book))
	book = cash.book
	for i := range a.sleeves() {
		s, values, books := a.sleeve(i)
		vec.Fill(values, a.size*s.value)
		vec.Fill(books, a.size*s.book)
		book += s.book
	}
	for _, units := range a.units {
		vec.Fill(units.At(0, n), a.size)
	}
	return a.size * book
}

// Accrual is what 1 in cash has grown to after k steps, since the whole year before.
func (a *Account) Accrual(k int) []float64 { return a.paths.accrual.At(k, a.lanes()) }

// Deposit adds cash after k steps: within the year under way, or at its start.
func (a *Account) Deposit(amount []float64, k int) {
	if k%a.paths.portfolio.market.StepsPerYear != 0 {
		discounted := a.scratch.At(0, len(amount))
		vec.Div(discounted, amount, a.Accrual(k))
		amount = discounted
	}
	vec.Add(a.cash[:len(amount)], a.cash, amount)
}

// worth is the market value after k steps, which are in the year under way or at its end.
func (a *Account) worth(dst []float64, k int) {
	p, n := a.paths, len(dst)
	vec.Mul(dst, a.cash, a.Accrual(k))
	for i, growth := range p.growths {
		vec.MulAdd(dst, a.values.At(i, n), growth.At(k, n), dst)
	}
	year := (k-1)/p.portfolio.market.StepsPerYear + 1
	for i, b := range p.bondPaths {
		b.eachTranche(year, func(tranche, _ int) {
			mark, units := b.mark(tranche, year), a.units[i].At(tranche, n)
			vec.MulAdd(dst, units, mark.value, dst)
			vec.MulAdd(dst, units, mark.cash, dst)
		})
	}
}

// EndYear moves on to a whole year, and takes in what the bonds pay then.
func (a *Account) EndYear(year int) {
	p, n, k := a.paths, a.lanes(), year*a.paths.portfolio.market.StepsPerYear
	for i, growth := range p.growths {
		vec.Mul(a.values.At(i, n), a.values.At(i, n), growth.At(k, n))
	}
	clear(a.Receipts())
	for i, b := range p.bondPaths {
		_, value, book := a.sleeve(len(p.equities) + i)
		clear(value)
		clear(book)
		b.eachTranche(year, func(tranche, _ int) {
			mark, units := b.mark(tranche, year), a.units[i].At(tranche, n)
			vec.MulAdd(value, units, mark.value, value)
			vec.MulAdd(book, units, mark.book, book)
			vec.MulAdd(a.Receipts(), units, mark.cash, a.receipts)
		})
	}
	vec.MulAdd(a.cash[:n], a.cash, a.Accrual(k), a.receipts)
}

// Total sets dst to the market value at a whole year, or else to the book value.
func (a *Account) Total(dst []float64, market bool) {
	copy(dst, a.cash)
	for i := range a.sleeves() {
		if _, value, book := a.sleeve(i); market {
			vec.Add(dst, dst, value)
		} else {
			vec.Add(dst, dst, book)
		}
	}
}

// shareKept turns an amount to be taken from a whole into the share that stays.
func (a *Account) shareKept(amount, whole []float64) {
	divisor := a.scratch.At(0, len(amount))
	vec.AtLeast(divisor, whole, 0x1p-100*a.size)
	vec.AtLeast(amount, amount, 0)
	vec.Div(amount, amount, divisor)
	vec.Affine(amount, -1, amount, 1)
	vec.AtLeast(amount, amount, 0)
}

// sell keeps a share of each position in a sleeve.
func (a *Account) sell(sleeve, year int, kept []float64) {
	_, value, book := a.sleeve(sleeve)
	n, sold := len(kept), a.scratch.At(0, len(kept))
	vec.Affine(sold, -1, kept, 1)
	vec.MulAdd(a.cash[:n], sold, value, a.cash)
	vec.MulAdd(a.Gains(), sold, value, a.gains)
	vec.AddProduct(a.Gains(), -1, sold, book)
	vec.Mul(value, value, kept)
	vec.Mul(book, book, kept)
	if i := sleeve - len(a.paths.equities); i >= 0 {
		a.paths.bonds[i].eachTranche(year, func(tranche, _ int) { vec.Mul(a.units[i].At(tranche, n), a.units[i].At(tranche, n), kept) })
	}
}

// buy must follow any sale in the same year.
func (a *Account) buy(sleeve, year int, amount []float64) {
	s, value, book := a.sleeve(sleeve)
	vec.Axpy(a.cash[:len(amount)], -1, amount, a.cash)
	vec.Add(value, value, amount)
	vec.Add(book, book, amount)
	if i := sleeve - len(a.paths.equities); i >= 0 && s.target > 0 {
		copy(a.units[i].At(a.paths.bonds[i].trancheOf(year), len(amount)), amount)
	}
}

// Realise sells the same share of each sleeve that shows a gain, until the gains reach an
// amount or run out. It uses up that row.
func (a *Account) Realise(amount []float64, year int) {
	n := len(amount)
	available, gain, ones := a.scratch.At(1, n), a.scratch.At(2, n), a.scratch.At(3, n)
	clear(available)
	vec.Fill(ones, 1)
	for i := range a.sleeves() {
		_, value, book := a.sleeve(i)
		vec.Axpy(gain, -1, book, value)
		vec.AtLeast(gain, gain, 0)
		vec.Add(available, available, gain)
	}
	a.shareKept(amount, available)
	for i := range a.sleeves() {
		_, value, book := a.sleeve(i)
		vec.Axpy(gain, -1, book, value)
		vec.Select(gain, gain, 0, ones, amount)
		a.sell(i, year, gain)
	}
}

// Trade follows the strategy at a whole year. What sales cannot cover is borrowed at the short rate.
func (a *Account) Trade(year int) {
	n := a.lanes()
	invested, kept, amount := a.scratch.At(1, n), a.scratch.At(2, n), a.scratch.At(3, n)
	a.Total(invested, true)
	clear(kept)
	if a.paths.strategy == buyAndHold {
		vec.Axpy(invested, -1, a.cash, invested)
		vec.Affine(kept, -1, a.cash, 0)
		a.shareKept(kept, invested)
		copy(invested, a.cash)
	}
	vec.AtLeast(invested, invested, 0)
	for i := range a.sleeves() {
		s, value, _ := a.sleeve(i)
		if vec.Affine(amount, s.target, invested, 0); a.paths.strategy == constantMix {
			vec.Axpy(kept, -1, amount, value)
			a.shareKept(kept, value)
			vec.Axpy(amount, -1, value, amount)
			vec.AtLeast(amount, amount, 0)
		}
		a.sell(i, year, kept)
		a.buy(i, year, amount)
	}
}

package product

// Year sums a ledger's flows in one projection year.
type Year struct {
	Premiums, Outgo float64
	// These are among the Outgo, and the Arrears among the Expenses.
	Survivals, Expenses, Arrears float64
}

// Cost is the year's share of the best estimate.
func (y *Year) Cost() float64 { return y.Outgo - y.Premiums }

// Years appends each one's. At a whole year the premiums, the expenses and any annuity in advance
// are the new year's, and the rest the old one's.
func (l Ledger) Years(years []Year, stepsPerYear int) []Year {
	for start := 0; start+stepsPerYear < len(l); start += stepsPerYear {
		var y Year
		for k := start; k <= start+stepsPerYear; k++ {
			r := &l[k]
			opening := r[Expenses] - r[Arrears]
			if k < start+stepsPerYear || k == len(l)-1 {
				y.Premiums, y.Outgo, y.Survivals, y.Expenses = y.Premiums+r[Premiums], y.Outgo+opening+r[Advances], y.Survivals+r[Advances], y.Expenses+opening
			}
			if k > start || k == 0 {
				y.Outgo += r[Deaths] + r[Lapses] + r[Maturities] + r[Guarantees] + (r[Survivals] - r[Advances]) + r[Arrears]
				y.Survivals, y.Expenses, y.Arrears = y.Survivals+(r[Survivals]-r[Advances]), y.Expenses+r[Arrears], y.Arrears+r[Arrears]
			}
		}
		years = append(years, y)
	}
	return years
}

// Proportional reports whether each year's flows from a Book of one policy are in proportion to
// its InForce, whatever took the others away.
func (b *Book) Proportional() bool {
	return len(b.singles) == 0 && b.flows.pool == nil && b.portfolio.book.Formulas == nil
}

// InForce is the number of a Proportional book's policies at a whole year, before its term.
func (b *Book) InForce(year int) float64 {
	if k := year * b.flows.perYear; k < len(b.flows.lives) {
		return b.flows.lives[k].InForce
	}
	return 0
}

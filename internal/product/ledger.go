package product

import "math"

// Part is a kind of cash flow. All are counted as positive.
type Part int

// The parts of a best estimate. A unit-linked policy's benefits are what its
// account pays, and Guarantees is what the company adds.
const (
	Premiums Part = iota
	Deaths
	Lapses
	Maturities
	// Survivals are annuity payments and withdrawals.
	Survivals
	Expenses
	Guarantees

	// The rest are not paid to or by anyone. Charges is what the company takes
	// from unit-linked accounts.
	Charges
	// Holding is one policy's sum assured or savings account, at each whole year.
	Holding
	// Readjusted and Nominal are the sums assured with and without the bonuses
	// from now on, had nobody left. They give the valuation factors.
	Readjusted
	Nominal
	// Reserve and Surrender are for a segregated fund, just after each whole year's flows: what
	// it must hold, and what it would pay if all lapsed.
	Reserve
	Surrender
	// TopUps is what shareholders pay into such a fund, for all of its books.
	TopUps
	// Advances are the Survivals that are paid at a step's start, and Arrears the Expenses that
	// are paid at its end. They tell which year a whole year's flows belong to.
	Advances
	Arrears

	Parts
)

// Row has an amount for each part.
type Row [Parts]float64

// AddScaled adds a multiple of another row.
func (r *Row) AddScaled(factor float64, other *Row) {
	for part := range r {
		r[part] = math.FMA(factor, other[part], r[part])
	}
}

// Outgo is the benefits and expenses.
func (r *Row) Outgo() float64 {
	return r[Deaths] + r[Lapses] + r[Maturities] + r[Survivals] + r[Expenses] + r[Guarantees]
}

// Ledger has a row for each time, in steps from the valuation date.
type Ledger []Row

// Summary is a ledger of present values, without its times.
type Summary struct {
	Row
	// timed is the outgo, each amount weighted by its time in years.
	timed float64
}

// Add takes in a multiple of a ledger.
func (s *Summary) Add(factor float64, ledger Ledger, stepsPerYear int) {
	for k := range ledger {
		s.AddScaled(factor, &ledger[k])
		s.timed = math.FMA(factor*float64(k)/float64(stepsPerYear), ledger[k].Outgo(), s.timed)
	}
}

// Merge takes in another summary.
func (s *Summary) Merge(other *Summary) {
	s.AddScaled(1, &other.Row)
	s.timed += other.timed
}

// Duration is Macaulay's, of the outgo, in years; or 0 if there is none.
func (s *Summary) Duration() float64 {
	if s.Outgo() == 0 {
		return 0
	}
	return s.timed / s.Outgo()
}

package life

import "github.com/nestgrid/nestgrid/internal/fmath"

// Shock is one of the standard formula's. The zero value changes nothing.
type Shock struct {
	// From is the projection year at whose start it happens.
	From int
	// These are relative changes, from then on: in the death rates, the yearly lapse rates and
	// the expenses. A lapse rate falls by LapseLimit at most.
	Mortality, Lapse, LapseLimit, Expense float64
	// Catastrophe is added to that year's death rates, and Inflation to that of the expenses.
	Catastrophe, Inflation float64
	// Mass is the share of the policies that lapse at once. A projection has that only if From is above 0.
	Mass float64
	// Recurring repeats the Catastrophe and the Mass in every later year.
	Recurring bool
}

// strikes reports whether the Catastrophe and the Mass come at the start of a year.
func (s *Shock) strikes(year int) bool { return year == s.From || s.Recurring && year > s.From }

// LapseRate shocks a year's.
func (s *Shock) LapseRate(rate float64, year int) float64 {
	if s.Lapse == 0 || year < s.From {
		return rate
	}
	return min(rate+max(float64(s.Lapse*rate), -s.LapseLimit), 1)
}

// LapseFactor is for rates that the shock cannot see, so it has no limits.
func (s *Shock) LapseFactor(year int) float64 {
	if year < s.From {
		return 1
	}
	return 1 + s.Lapse
}

// ExpenseLevel is the factor on a year's expenses that do not inflate.
func (s *Shock) ExpenseLevel(year int) float64 {
	if year < s.From {
		return 1
	}
	return 1 + s.Expense
}

// ExpenseFactor is that on a year's expenses that already inflate at some rate.
func (s *Shock) ExpenseFactor(year int, inflation float64) float64 {
	if s.Inflation == 0 || year <= s.From {
		return s.ExpenseLevel(year)
	}
	return s.ExpenseLevel(year) * fmath.Compound(s.Inflation/(1+inflation), float64(year-s.From))
}

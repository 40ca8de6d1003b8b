// Package life works out how many policies stay in force, die, lapse and mature
// in each step.
package life

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// PerStep turns a yearly rate of leaving into that of a step: 1 - (1 - q)^dt.
func PerStep(yearly float64, stepsPerYear int) float64 {
	if stepsPerYear == 1 || yearly == 0 {
		return yearly
	}
	return -fmath.Expm1(fmath.Log1p(-yearly) / float64(stepsPerYear))
}

// GrowthPerStep turns a yearly rate of growth into a step's factor.
func GrowthPerStep(yearly float64, stepsPerYear int) float64 {
	if stepsPerYear == 1 || yearly == 0 {
		return 1 + yearly
	}
	return fmath.Compound(yearly, 1/float64(stepsPerYear))
}

// Mortality gives one policy's yearly death rates.
type Mortality struct {
	// Table is nil for the Flat rate.
	Table       *plan.LifeTable
	Flat, Scale float64
	// Stressed is nil, or has what happens to the rate in each year from the age From.
	Stressed *[plan.MaxAge + plan.MaxTerm]YearStress
	From     int
}

// YearStress multiplies a scaled death rate, and then adds to it.
type YearStress struct{ Factor, Excess float64 }

// Stress changes the assumptions from the valuation date on. The zero value changes none.
type Stress struct {
	// These are relative changes: 0.15 makes the death rates, the force of lapse or the
	// expenses 15% higher.
	Mortality, Lapse, Expense float64
	// Trend is the yearly rate, compounded continuously, at which death rates fall. The
	// first year has a whole year of it.
	Trend float64
	// Catastrophe is added to the first year's death rates.
	Catastrophe float64
	// Shock comes on top.
	Shock Shock
}

// Years is for Mortality.Stressed.
func (s Stress) Years() *[plan.MaxAge + plan.MaxTerm]YearStress {
	if s.Mortality == 0 && s.Trend == 0 && s.Catastrophe == 0 && s.Shock.Mortality == 0 && s.Shock.Catastrophe == 0 {
		return nil
	}
	years := new([plan.MaxAge + plan.MaxTerm]YearStress)
	for year := range years {
		years[year] = s.In(year)
	}
	return years
}

// In is what happens to the death rates of a projection year.
func (s Stress) In(year int) YearStress {
	y := YearStress{Factor: (1 + s.Mortality) * fmath.Exp(-s.Trend*float64(year+1))}
	if year == 0 {
		y.Excess = s.Catastrophe
	}
	if year >= s.Shock.From {
		y.Factor *= 1 + s.Shock.Mortality
	}
	if s.Shock.strikes(year) {
		y.Excess += s.Shock.Catastrophe
	}
	return y
}

// Rate is the probability of dying within a year, at an age in the table.
func (m Mortality) Rate(age int) float64 {
	q := m.Flat
	if m.Table != nil {
		// The 1 that closes a table is never scaled.
		if q = m.Table.Q[age-m.Table.FirstAge]; q == 1 {
			return 1
		}
	}
	if q *= m.Scale; m.Stressed != nil {
		s := &m.Stressed[age-m.From]
		q = math.FMA(q, s.Factor, s.Excess)
	}
	return min(q, 1)
}

// Yearly is a rate by policy year, seen from the valuation date. Equal rates
// from one plan compare equal.
type Yearly struct {
	Flat float64
	// List is nil for the Flat rate. Its last entry repeats.
	List *[]float64
	// First is the position in List of the first projection year.
	First int
}

// ByPolicyYear reads a list for a policy of some duration.
func ByPolicyYear(list *[]float64, duration int) Yearly {
	if last := len(*list) - 1; duration >= last {
		return Yearly{Flat: (*list)[last]}
	}
	return Yearly{List: list, First: duration}
}

// In is the rate of a projection year, counted from 0.
func (y Yearly) In(year int) float64 {
	if y.List == nil {
		return y.Flat
	}
	return (*y.List)[min(y.First+year, len(*y.List)-1)]
}

// Policy is what decides a model point's decrements.
type Policy struct {
	Count     float64
	Age, Term int
	Mortality Mortality
	Lapse     Yearly
	// LapseStress is a relative change in the force of lapse, so that a high rate nears 1
	// smoothly, and values can be interpolated between stresses.
	LapseStress float64
	// LapseMultiplier applies to each step's rate, from the year LapsesFrom on.
	// Nobody lapses before that.
	LapseMultiplier float64
	LapsesFrom      int
	// Shock is nil unless it changes the lapses.
	Shock *Shock
}

// Dying is the probability of dying in each step of a projection year.
func (p *Policy) Dying(year, stepsPerYear int) float64 {
	return PerStep(p.Mortality.Rate(p.Age+year), stepsPerYear)
}

// YearlyLapse is a projection year's rate.
func (p *Policy) YearlyLapse(year int) float64 {
	rate := p.Lapse.In(year)
	if p.LapseStress != 0 {
		rate = -fmath.Expm1((1 + p.LapseStress) * fmath.Log1p(-rate))
	}
	if p.Shock != nil {
		rate = p.Shock.LapseRate(rate, year)
	}
	return rate
}

// MassAfter is the share of the policies that a shock makes lapse at the end of a projection year.
func (p *Policy) MassAfter(year int) float64 {
	if p.Shock == nil || !p.Shock.strikes(year+1) || year+1 >= p.Term || year < p.LapsesFrom {
		return 0
	}
	return p.Shock.Mass
}

// Step is the numbers of policies in one step. InForce is at its start; the
// others leave at its end, in the order listed. Mass is those of the Lapses that a shock causes.
type Step struct{ InForce, Deaths, Lapses, Maturities, Mass float64 }

// Project fills steps, from the first until no policy is left, and returns it.
func (p *Policy) Project(steps []Step, stepsPerYear int) []Step {
	steps = slices.Grow(steps[:0], p.Term*stepsPerYear)
	inForce, yearlyLapse, lapsing := p.Count, 0.0, 0.0
	for year := 0; year < p.Term && inForce > 0; year++ {
		dying := p.Dying(year, stepsPerYear)
		if rate := p.YearlyLapse(year); rate != yearlyLapse && year >= p.LapsesFrom {
			yearlyLapse, lapsing = rate, min(PerStep(rate, stepsPerYear)*p.LapseMultiplier, 1)
		}
		for i := 0; i < stepsPerYear && inForce > 0; i++ {
			deaths := float64(inForce * dying)
			lapses := float64((inForce - deaths) * lapsing)
			steps = append(steps, Step{InForce: inForce, Deaths: deaths, Lapses: lapses})
			inForce = inForce - deaths - lapses
		}
		if mass := float64(inForce * p.MassAfter(year)); mass > 0 {
			last := &steps[len(steps)-1]
			last.Lapses, last.Mass, inForce = last.Lapses+mass, mass, inForce-mass
		}
	}
	if inForce > 0 {
		steps[len(steps)-1].Maturities = inForce
	}
	return steps
}

// Package life works out how many policies stay in force, die, lapse and mature
// in each step.
package life

import (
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

// Mortality gives one policy's yearly death rates.
type Mortality struct {
	// Table is nil for the Flat rate.
	Table       *plan.LifeTable
	Flat, Scale float64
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
	return min(q*m.Scale, 1)
}

// Policy is what decides a model point's decrements.
type Policy struct {
	Count               float64
	Age, Term, Duration int
	Mortality           Mortality
	// Lapse is by policy year; its last entry repeats.
	Lapse []float64
}

// Step is the numbers of policies in one step. InForce is at its start; the
// others leave at its end, in the order listed.
type Step struct{ InForce, Deaths, Lapses, Maturities float64 }

// Project fills steps, from the first until no policy is left, and returns it.
func (p *Policy) Project(steps []Step, stepsPerYear int) []Step {
	steps = steps[:0]
	inForce := p.Count
	for year := 0; year < p.Term && inForce > 0; year++ {
		dying := PerStep(p.Mortality.Rate(p.Age+year), stepsPerYear)
		lapsing := PerStep(p.Lapse[min(p.Duration+year, len(p.Lapse)-1)], stepsPerYear)
		for i := 0; i < stepsPerYear && inForce > 0; i++ {
			deaths := float64(inForce * dying)
			lapses := float64((inForce - deaths) * lapsing)
			steps = append(steps, Step{InForce: inForce, Deaths: deaths, Lapses: lapses})
			inForce = inForce - deaths - lapses
		}
	}
	if inForce > 0 {
		steps[len(steps)-1].Maturities = inForce
	}
	return steps
}

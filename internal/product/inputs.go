package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/life"
)

// policyInputs is the policy that a machine is running.
type policyInputs struct {
	*written
	policy int
	lives  life.Policy
}

func (p *policyInputs) choose(policy int) { p.policy, p.lives = policy, p.life(policy) }

func (p *policyInputs) Input(input, year int) float64 { return p.inputs[input](p, year) }

// input reads one of a program's, in a year.
type input func(of *policyInputs, year int) float64

func (p *policies) input(name string) input {
	column := p.book.Columns[name]
	switch name {
	case formula.DeathRate:
		return func(of *policyInputs, year int) float64 { return of.lives.Mortality.Rate(of.lives.Age + year) }
	case formula.LapseRate:
		return func(of *policyInputs, year int) float64 {
			// Formulas have no other way to be told of a mass lapse to come.
			rate := of.lives.YearlyLapse(year)
			return math.FMA(of.lives.MassAfter(year), 1-rate, rate)
		}
	case formula.MortalityFactor:
		return func(_ *policyInputs, year int) float64 { return p.stress.In(year).Factor }
	case formula.MortalityExcess:
		return func(_ *policyInputs, year int) float64 { return p.stress.In(year).Excess }
	case formula.LapseFactor:
		return func(_ *policyInputs, year int) float64 {
			return (1 + p.stress.Lapse) * p.stress.Shock.LapseFactor(year)
		}
	case formula.ExpenseFactor:
		return func(of *policyInputs, year int) float64 { return p.shocked(1+p.stress.Expense, of.policy, year) }
	case formula.Expense:
		return func(of *policyInputs, year int) float64 {
			return p.shocked(column.Number(of.policy)*(1+p.stress.Expense), of.policy, year)
		}
	case formula.DiscretionaryFactor:
		return func(*policyInputs, int) float64 {
			if p.basis == Realistic {
				return 1
			}
			return 0
		}
	}
	return func(of *policyInputs, year int) float64 { return p.yearly(&column, of.policy).In(year) }
}

package vec

import (
	"math/rand/v2"
	"testing"
)

func BenchmarkAccountStep(b *testing.B) {
	for name, withdrawal := range map[string]float64{"plain": 0, "full": 1e-9} {
		b.Run(name, func(b *testing.B) {
			s := AccountStep{Keep: 1, Surviving: 1, DeathGrowth: 1, MaturityGrowth: 1, Withdrawal: withdrawal}
			a, income, ones := NewAccounts(), NewRow(), NewRow()
			for _, row := range [][]float64{a.Value, a.Death, a.Maturity, a.InForce, ones} {
				Fill(row, 1)
			}
			for b.Loop() {
				s.Apply(income, ones, ones, a)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/Lanes, "ns/lane")
		})
	}
}

func BenchmarkAccountYear(b *testing.B) {
	s := AccountStep{Keep: 0.999, Dying: 0.001, Surviving: 0.999, LapseBase: 0.011, LapseSlope: 0.006, LapseLow: 0.002, LapseHigh: 0.005}
	a, income, fund, growth := NewAccounts(), NewRow(), NewFundYear(), NewRow()
	Fill(growth, 1)
	r := rand.New(rand.NewPCG(1, 2))
	for step := range MostSteps {
		for i := range growth {
			growth[i] *= 1 + 0.05*r.NormFloat64()
		}
		fund.Set(step, growth, growth)
	}
	for name, sums := range map[string]*[MostSteps]StepSums{"bare": nil, "summed": {}} {
		atEachLevel(func() {
			b.Run(name+"/"+InstructionSet(), func(b *testing.B) {
				Fill(a.Death, 1)
				for b.Loop() {
					Fill(a.Value, 1)
					Fill(a.InForce, 1)
					s.ApplyYear(income, fund, MostSteps, 0, a, sums)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/Lanes/MostSteps, "ns/lane")
			})
		})
	}
}

package life

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// Worked by hand.
func TestOrderOfDecrements(t *testing.T) {
	table := &plan.LifeTable{FirstAge: 60, Q: []float64{0.05, 0.1, 0.2, 1}}
	p := Policy{Count: 1000, Age: 61, Term: 2, Mortality: Mortality{Table: table, Scale: 0.5},
		Lapse: ByPolicyYear(&[]float64{0.9, 0.2}, 1), LapseMultiplier: 1}
	want := []Step{{1000, 50, 190, 0, 0}, {760, 76, 136.8, 547.2, 0}}
	for k, got := range p.Project(nil, 1) {
		w := want[k]
		if math.Abs(got.InForce-w.InForce)+math.Abs(got.Deaths-w.Deaths)+math.Abs(got.Lapses-w.Lapses)+math.Abs(got.Maturities-w.Maturities) > 1e-9 {
			t.Errorf("step %d is %v, want %v", k, got, w)
		}
	}

	p.Term = 50
	if steps := p.Project(nil, 12); len(steps) != 25 || steps[24].Deaths != steps[24].InForce {
		t.Errorf("the table's last rate must take everyone in the 25th month; the last of %d is %v", len(steps), steps[len(steps)-1])
	}
	if got := (Mortality{Table: table, Scale: 10}).Rate(62); got != 1 {
		t.Errorf("a scaled rate is %v, want it capped at 1", got)
	}
}

func TestEveryPolicyLeavesOnceAndStepsCompoundToYears(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		q, lapse, perYear := r.Float64()/3, r.Float64()/2, []int{1, 2, 4, 12}[r.IntN(4)]
		p := Policy{Count: 1000 * r.Float64(), Term: 1 + r.IntN(30), Mortality: Mortality{Flat: q, Scale: 1}, Lapse: Yearly{Flat: lapse}, LapseMultiplier: 1}
		steps, left := p.Project(nil, perYear), 0.0
		for _, s := range steps {
			left += s.Deaths + s.Lapses + s.Maturities
		}
		survivors := p.Count * math.Pow((1-q)*(1-lapse), float64(p.Term))
		if got := steps[len(steps)-1].Maturities; math.Abs(left/p.Count-1) > 1e-13 || math.Abs(got/survivors-1) > 1e-12 {
			t.Fatalf("%+v: %v leave and %v mature, want %v and %v", p, left, got, p.Count, survivors)
		}
	}
}

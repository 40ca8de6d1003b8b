package validate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
	"github.com/nestgrid/nestgrid/internal/valuation"
)

// materialLeak is the share of a segregated fund's assets that its test should be able to see.
const materialLeak = 0.001

const onCentral = ", on the central scenario"

// Leak is what a leakage test finds paid out beyond the assets, as a share of them.
type Leak struct {
	Name   string  `json:"name"`
	Assets float64 `json:"assets"`
	Share  float64 `json:"share"`
	Error  float64 `json:"error"`
}

func leakOf(t *Test) Leak {
	return Leak{t.Name, t.Target, t.Estimate/t.Target - 1, t.Error / t.Target}
}

func fundTestName(f *plan.Fund) string { return "fund " + f.Name }

// earnedStudy follows each fund that earns a spread on the central scenario too, where no
// noise can hide a small leak.
func (v *validation) earnedStudy() study {
	s, last := study{blocks: 1}, v.Years*v.model.StepsPerYear
	var funds []int
	for i := range v.claimed.Funds {
		if f := &v.claimed.Funds[i]; f.Leaks() {
			funds = append(funds, i)
			s.tests = append(s.tests, Test{Family: Funds, Measure: RiskNeutral, Name: f.Name + onCentral, Time: float64(v.Years), Target: 1, Tolerance: biases{}.after(v.Years)})
		}
	}
	s.newObserver = func() observer {
		return func(_ context.Context, _ int, samples []sample) error {
			b := scenario.NewGenerator(v.model.Central(), market.Span{To: last}, v.simulated.Funds, funds).NewBlock()
			b.Draw(valuation.CentralPath.Source(0, 0))
			err := b.Run()
			for i, f := range funds {
				// Every path is the same, so the limit is that of as many as the other tests have.
				samples[i].N, samples[i].Mean = float64(v.Paths/2), b.Level(f, last)[0]*b.Deflator(last)[0]
			}
			return err
		}
	}
	return s
}

// describeLeaks takes a report that has been judged.
func (v *validation) describeLeaks(r *Report) {
	last := func(family, name string) *Test {
		for i, t := range slices.Backward(r.Tests) {
			if t.Family == family && t.Name == name {
				return &r.Tests[i]
			}
		}
		return nil
	}
	r.Leaks = []Leak{}
	earned := false
	for i := range v.claimed.Funds {
		f := &v.claimed.Funds[i]
		if t := last(Funds, f.Name+onCentral); t != nil {
			earned = earned || slices.Contains(v.claimed.UsedFunds(), i)
			v.notef("The fund %s makes money from nothing, since its bonds with \"spread: earned\" earn their spread and never default. "+
				"On the central scenario it leaks %.3g%% of its value by year %g. Remove \"spread: earned\" to stop it.",
				fault.Quote(f.Name), 100*(t.Estimate-1), t.Time)
		}
		if f.Segregated == nil {
			continue
		}
		t := last(Leakage, fundTestName(f))
		leak := leakOf(t)
		r.Leaks = append(r.Leaks, leak)
		v.notef("The segregated fund %s pays out %s.", fault.Quote(f.Name), leak.words())
		if seen := (t.Tolerance + t.Limit*t.Error) / t.Target; seen > materialLeak && t.Verdict != Fail {
			v.notef("That test would miss a leak of less than %.2g%%; give more --paths to see one of %g%%.", 100*seen, 100*materialLeak)
		}
	}
	if t := last(Leakage, companyTest); t.Target > 0 {
		leak := leakOf(t)
		if r.Leaks = append(r.Leaks, leak); earned {
			v.notef("With the spreads that are earned, the company pays out %s.", leak.words())
		}
	}
}

func (l Leak) words() string {
	side := "more"
	if l.Share < 0 {
		side = "less"
	}
	return fmt.Sprintf("%.3f%% %s than its assets (standard error %.3f%%)", 100*math.Abs(l.Share), side, 100*l.Error)
}

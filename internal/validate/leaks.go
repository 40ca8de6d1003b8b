package validate

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// materialLeak is the share of a segregated fund's assets that its test should be able to see.
const materialLeak = 0.001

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
		if t := last(Funds, f.Name); f.Leaks() {
			earned = earned || slices.Contains(v.claimed.UsedFunds(), i)
			v.notef("The fund %s makes money from nothing, since its bonds with \"spread: earned\" earn their spread and never default. "+
				"By year %g, 1 in it is worth %.4f today, a leak of %.2f%% (standard error %.2g%%). Remove \"spread: earned\" to stop it.",
				fault.Quote(f.Name), t.Time, t.Estimate, 100*(t.Estimate-1), 100*t.Error)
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

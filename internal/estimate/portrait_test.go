package estimate

import (
	"math"
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// Expected values are counted and sorted here, from the exported samples and drivers.
func TestAPortraitIsTrueToTheSamples(t *testing.T) {
	for _, settings := range []string{"run={method: nested, outer: 6000, inner: 10}", "run={method: adaptive, precision: 5%}"} {
		r := open(t, plan.TaskRun, example("gmab-exact"), settings)
		answer, results := finish(t, r)
		var p result.Portrait
		if err := r.Table(results, Portrait, func(columns []string, rows []float64) error { return ReadPortrait(&p, columns, rows) }); err != nil {
			t.Fatal(err)
		}
		navs := column(t, r, results, "nav")
		sorted := slices.Sorted(slices.Values(navs))
		for _, bin := range slices.Concat(p.Body, p.Tail) {
			low, _ := slices.BinarySearch(sorted, bin.Low)
			high, _ := slices.BinarySearch(sorted, bin.High)
			within(t, "a bin's count", bin.Count, 0, float64(high-low), 0)
		}
		for _, e := range p.Convergence {
			first := slices.Sorted(slices.Values(navs[:int(e.Scenarios)]))
			within(t, "an early SCR", e.SCR, 0, answer.NAV-answer.DiscountFactor*first[(len(first)+199)/200-1], 1e-8)
		}
		columns, drivers := driversOf(t, r, results)
		for i, o := range p.Sample {
			within(t, "an outcome's NAV", o.NAV, 0, navs[i], 0)
			within(t, "its index", o.Drivers[0], 0, drivers[i*len(columns)+slices.Index(columns, "equities.stocks")], 0)
		}
		if near := p.Critical[len(p.Critical)/2].NAV; math.Abs(near-answer.NAVQuantile) > 0.01*answer.SCR {
			t.Errorf("a critical outcome is %v, and the quantile %v", near, answer.NAVQuantile)
		}
		last := p.Convergence[len(p.Convergence)-1]
		if len(p.Body) < 10 || len(p.Tail) < 10 || len(p.Convergence) < 3 || last.SCR != answer.SCR || len(p.Sample) != 1024 || (p.Checks == nil) != (answer.Proxy == nil) {
			t.Errorf("%s: %d and %d bins, %d estimates up to %v, %d outcomes and %d checks", settings, len(p.Body), len(p.Tail), len(p.Convergence), last, len(p.Sample), len(p.Checks))
		}
	}
}

package estimate

import (
	"flag"
	"fmt"
	"math"
	"runtime"
	"sync"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

var seeds = flag.Int("seeds", 0, "measure the intervals' coverage over so many seeds, at the examples' own sizes")

// bySeed runs a model with seeds 1 to n, on every core.
func bySeed(t *testing.T, n int, name string, sets []string) []*result.Result {
	results, cores := make([]*result.Result, n), make(chan struct{}, runtime.GOMAXPROCS(0))
	var all sync.WaitGroup
	for i := range results {
		r := open(t, plan.TaskRun, example(name), append([]string{fmt.Sprint("run.seed=", i+1)}, sets...)...)
		cores <- struct{}{}
		all.Go(func() {
			defer func() { <-cores }()
			var err error
			if results[i], _, err = compute(t.Context(), r); err != nil {
				t.Error(err)
			}
		})
	}
	if all.Wait(); t.Failed() {
		t.FailNow()
	}
	return results
}

// The true SCRs are closed forms. With -seeds, an interval must hold its own in
// 90% of the runs of each setting, and in 93% of all. Without, the runs are few
// and small, and the limits three binomial standard errors below 95%.
func TestIntervalsHoldTheTrueSCR(t *testing.T) {
	n, least, leastOfAll := *seeds, 0.90, 0.93
	if n == 0 {
		n, least, leastOfAll = 12, 0.75, 0.89
	}
	hullWhite, _ := hullWhiteSCR()
	held, total := 0, 0
	t.Logf("%-16s %-24s %8s %11s %8s %6s %12s", "example", "setting", "held", "half-width", "RMSE", "ratio", "paths")
	for _, c := range []struct {
		name string
		scr  float64
	}{{"gmab-exact", gmab{}.scr()}, {"gmab-hull-white", hullWhite}} {
		for _, s := range []struct {
			name        string
			sets, small []string
		}{
			{"nested", nil, []string{"run.outer=8000", "run.inner=500"}},
			{"nested, 60 inner", []string{"run.inner=60"}, []string{"run.outer=16000"}},
			{"nested, random, 60 inner", []string{"run.inner=60", "run.sampling=random", "run.outer=20000"}, []string{"run.outer=4000"}},
			{"lsmc", []string{"run.method=lsmc"}, []string{"run.proxy.points=4096", "run.base_paths=200000"}},
			{"adaptive", []string{"run.method=adaptive"}, []string{"run.precision=1%"}},
			{"adaptive, constant proxy", []string{"run.method=adaptive", "run.proxy.max_terms=1", "run.precision=2%"}, []string{"run.precision=4%"}},
		} {
			if *seeds == 0 {
				s.sets = append(s.sets, s.small...)
			}
			var in int
			var width, squares, paths float64
			for _, r := range bySeed(t, n, c.name, s.sets) {
				if r.SCRLow <= c.scr && c.scr <= r.SCRHigh {
					in++
				}
				width, squares, paths = width+(r.SCRHigh-r.SCRLow)/2, squares+math.Pow(r.SCR-c.scr, 2), paths+float64(r.InnerPaths)
			}
			runs := float64(n)
			width, rmse := width/runs, math.Sqrt(squares/runs)
			t.Logf("%-16s %-24s %7.1f%% %10.3f%% %7.3f%% %6.2f %12.0f", c.name, s.name, 100*float64(in)/runs, 100*width/c.scr, 100*rmse/c.scr, width/rmse, paths/runs)
			// The RMSE of a dozen runs can be 40% too low.
			if widest := map[bool]float64{true: 4, false: 6}[*seeds > 0]; float64(in) < least*runs || !(width <= widest*rmse) {
				t.Errorf("%s, %s: the interval is too narrow or too wide", c.name, s.name)
			}
			held, total = held+in, total+n
		}
	}
	if t.Logf("all: %d of %d", held, total); float64(held) < leastOfAll*float64(total) {
		t.Error("too few intervals hold the true SCR")
	}
}

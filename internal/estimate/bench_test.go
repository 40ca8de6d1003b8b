package estimate

import (
	"fmt"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// BenchmarkNested times whole runs on one core, without the grid.
func BenchmarkNested(b *testing.B) {
	for _, name := range []string{"va-book", "va-hull-white", "gmab-exact"} {
		b.Run(name, func(b *testing.B) {
			var paths int64
			for b.Loop() {
				paths += answer(b, plan.TaskRun, example(name), "run.method=nested", "run.outer=4000", "run.inner=6000").InnerPaths
			}
			b.ReportMetric(float64(b.Elapsed())/float64(paths), "ns/path")
		})
	}
}

func BenchmarkAdaptive(b *testing.B) {
	for seed := 1; b.Loop(); seed++ {
		answer(b, plan.TaskRun, example("va-book"), "run.method=adaptive", fmt.Sprint("run.seed=", seed))
	}
}

func BenchmarkKnownAnswer(b *testing.B) {
	for b.Loop() {
		for _, p := range knownPlans() {
			finish(b, newRun(p))
		}
	}
}

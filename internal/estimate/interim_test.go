package estimate

import (
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// cut shows only some shards of each stage.
type cut struct {
	job.Results
	stages []job.Stage
}

func (c cut) Stages() []job.Stage { return c.stages }

func (c cut) Each(stage int, visit func(int, []float64) error) error {
	return c.Results.Each(stage, func(shard int, values []float64) error {
		if shard >= c.stages[stage].Shards {
			return nil
		}
		return visit(shard, values)
	})
}

// partial has the first stages of a finished run, of which the one named has a share of its shards.
func partial(all job.Results, settled, known int, name string, share float64) job.Partial {
	stages := slices.Clone(all.Stages()[:known])
	p := job.Partial{Results: cut{all, stages}, Settled: settled}
	for i := range stages {
		short := i >= settled && stages[i].Name == name
		if p.Whole = append(p.Whole, !short); short {
			stages[i].Shards = int(share * float64(stages[i].Shards))
		}
	}
	return p
}

func preview(t *testing.T, r *run, soFar job.Partial, last job.Interim) job.Interim {
	t.Helper()
	next, err := r.Preview(soFar, last)
	if err != nil {
		t.Fatal(err)
	}
	return next
}

func TestANestedPreviewNarrowsAroundTheExactSCR(t *testing.T) {
	t.Parallel()
	const exact = 15_099.47
	r := open(t, plan.TaskRun, example("gmab-exact"), "run.outer=40000", "run.inner=200", "run.base_paths=100000")
	_, all := finish(t, r)
	known := len(all.Stages())
	for _, early := range []job.Partial{partial(all, 0, 1, "", 0), partial(all, 1, known, "valuing at time 0", 0.9), partial(all, 1, known, "valuing at year one", 0)} {
		if got := preview(t, r, early, job.Interim{}); got != (job.Interim{}) {
			t.Errorf("a run with no basis for an estimate gave %+v", got)
		}
	}
	first := preview(t, r, partial(all, 1, known, "valuing at year one", 0.25), job.Interim{})
	later := preview(t, r, partial(all, 1, known, "valuing at year one", 0.9), first)
	if first.Samples == 0 || later.Samples < 3*first.Samples || later.High-later.Low >= first.High-first.Low {
		t.Errorf("%+v did not narrow to %+v", first, later)
	}
	for _, got := range []job.Interim{first, later} {
		if got.Low > exact || got.High < exact {
			t.Errorf("%+v misses %v", got, exact)
		}
	}
}

func TestTheLastPreviewIsTheAnswer(t *testing.T) {
	t.Parallel()
	for name, sets := range map[string][]string{
		"nested":     {"run={method: nested, outer: 5000, inner: 20}"},
		"lsmc":       {"run={method: lsmc, base_paths: 4000, proxy: {points: 4096}}"},
		"adaptive":   {"run={method: adaptive, precision: 2%}"},
		"poor proxy": {"run={method: adaptive, precision: 2%, proxy: {max_terms: 1}}"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := open(t, plan.TaskRun, example("gmab-exact"), sets...)
			want, all := finish(t, r)
			var got job.Interim
			caveats := map[string]bool{}
			for settled := 1; ; {
				got = preview(t, r, partial(all, settled, settled, "", 0), got)
				if got.Caveat != "" {
					caveats[got.Caveat] = true
				}
				step, err := r.Next(firstStages{all, settled})
				if err != nil {
					t.Fatal(err)
				}
				if settled += len(step.Stages); len(step.Stages) == 0 {
					break
				}
			}
			if got.Value != want.SCR || got.Low != want.SCRLow || got.High != want.SCRHigh || got.Samples != want.Outer || got.Caveat != "" {
				t.Errorf("the preview is %+v, and the answer %v in %v to %v", got, want.SCR, want.SCRLow, want.SCRHigh)
			}
			if want := map[string]int{"lsmc": 1, "adaptive": 1, "poor proxy": 2}[name]; len(caveats) != want {
				t.Errorf("the caveats were %v, want %d", caveats, want)
			}
		})
	}
}

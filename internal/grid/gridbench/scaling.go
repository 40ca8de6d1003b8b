package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
)

const realModel = "examples/va-book/model.yaml"

// realSettings make about ten seconds of work for one core with AVX-512.
var realSettings = []string{"run.method=nested", "run.outer=20000", "run.inner=25000"}

// scaling computes one real run with no grid, with one worker and with two. They
// take turns, and ratios are taken within a turn, because machines' speeds drift.
func (b *bench) scaling(ctx context.Context) error {
	heading("A real run: %s with %s (median of %d)", realModel, strings.Join(realSettings, " "), b.repeat)
	m, err := model.Load(realModel, realSettings)
	if err != nil {
		return fmt.Errorf("%w\nrun this from the root of the repository", err)
	}
	encoded := m.Plan(plan.TaskRun).Encode()
	var alone, ones, twos, shard []time.Duration
	var speedup, overhead, cpuOverhead, outsideOne, outsideTwo, crowding []float64
	for range b.repeat {
		want, wall, cpu, err := serial(ctx, encoded)
		if err != nil {
			return err
		}
		var on [3]outcome
		for workers := 1; workers <= 2; workers++ {
			r := role{Name: fmt.Sprint("scaling", workers), Real: true, Workers: 1, Threads: 1}
			on[workers], err = b.onCluster(ctx, workers, r, func(c *cluster) error {
				_, err := c.run(ctx, encoded, want)
				return err
			})
			if err != nil {
				return err
			}
		}
		one, two := on[1], on[2]
		alone, ones, twos = append(alone, wall), append(ones, one.wall), append(twos, two.wall)
		shard = append(shard, one.Computing/time.Duration(one.Shards))
		speedup = append(speedup, one.wall.Seconds()/two.wall.Seconds())
		overhead = append(overhead, excess(one.wall, wall))
		cpuOverhead = append(cpuOverhead, excess(one.coordinator.cpu+one.workers[0].cpu, cpu))
		outsideOne, outsideTwo = append(outsideOne, excess(one.wall, one.Computing)), append(outsideTwo, excess(2*two.wall, two.Computing))
		crowding = append(crowding, excess(two.Computing, one.Computing))
	}
	row("no grid", "%.2f s", median(alone).Seconds())
	row("one worker of one thread", "%.2f s, in shards of %d ms", median(ones).Seconds(), median(shard).Milliseconds())
	row("two workers of one thread", "%.2f s", median(twos).Seconds())
	row("two against one", "%.2f times, of %.2f %s", median(speedup), speedup, target("at least 1.85", median(speedup) >= 1.85))
	row("one worker against no grid", "%+.1f%%, of %+.1f %s", median(overhead), overhead, target("under 2%", median(overhead) < 2))
	row("the same in CPU time, with the coordinator's", "%+.1f%%", median(cpuOverhead))
	// These two tell whether a missed target is the grid's doing or the machine's.
	row("workers' time outside shards", "%.1f%% with one, %.1f%% with two", median(outsideOne), median(outsideTwo))
	row("time inside shards, two against one", "%+.1f%%", median(crowding))
	return nil
}

func serial(ctx context.Context, encoded []byte) (answer []byte, wall, cpu time.Duration, err error) {
	before, err := usageOf(os.Getpid())
	if err != nil {
		return nil, 0, 0, err
	}
	began := time.Now()
	j, err := estimate.Engine{}.Open(encoded)
	if err != nil {
		return nil, 0, 0, err
	}
	if answer, _, err = job.Serial(ctx, j); err != nil {
		return nil, 0, 0, err
	}
	wall = time.Since(began)
	after, err := usageOf(os.Getpid())
	return answer, wall, after.cpu - before.cpu, err
}

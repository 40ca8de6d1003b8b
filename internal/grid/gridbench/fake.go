package main

import (
	"context"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
)

// empty finds the grid's own limit.
func (b *bench) empty(ctx context.Context) error {
	const shards, threads = 40_000, 32
	heading("Empty shards: %d, on one worker of %d threads (median of %d)", shards, threads, b.repeat)
	spec := gridtest.Spec{Rounds: 1, Shards: shards, Values: 1}
	plan, want := spec.Plan(), []byte(spec.Answer())
	var walls, coordinator, worker []time.Duration
	for range b.repeat {
		o, err := b.onCluster(ctx, 1, role{Name: "empty", Workers: 1, Threads: threads}, func(c *cluster) error {
			_, err := c.run(ctx, plan, want)
			return err
		})
		if err != nil {
			return err
		}
		walls, coordinator, worker = append(walls, o.wall), append(coordinator, o.coordinator.cpu), append(worker, o.workers[0].cpu)
	}
	b.emptyRate = shards / median(walls).Seconds()
	row("shards committed a second", "%.0f %s", b.emptyRate, target("at least 5000", b.emptyRate >= 5000))
	row("coordinator's CPU time a shard, with NATS", "%d µs", (median(coordinator) / shards).Microseconds())
	row("worker's CPU time a shard", "%d µs", (median(worker) / shards).Microseconds())
	return nil
}

// crowd loads the coordinator as a large cluster would. The workers share a
// process, but each has its own connections and heartbeats.
func (b *bench) crowd(ctx context.Context) error {
	// A result is about that of 200 outer scenarios.
	const workers, shards, values, sleep = 1000, 30_000, 600, time.Second
	heading("A crowd: %d one-thread workers, and %d shards that sleep for about %v and give %d values", workers, shards, sleep, values)
	spec := gridtest.Spec{Rounds: 1, Shards: shards, Values: values}
	plan, want := spec.Plan(), []byte(spec.Answer())
	var gap time.Duration
	// Pulls are refused only when many wait at once. NATS then says nothing, and a
	// worker finds out from ten seconds without the pull's heartbeats.
	r := role{Name: "crowd", Workers: workers, Threads: 1, Sleep: sleep, Idle: 15 * time.Second}
	o, err := b.onCluster(ctx, 1, r, func(c *cluster) (err error) {
		if gap, err = c.run(ctx, plan, want); err != nil {
			return err
		}
		return c.awaitWorkers(ctx, "committed a shard", workers, hasCommitted)
	})
	if err != nil {
		return err
	}
	b.crowdCost = o.coordinator.cpu / shards
	row("stalls and refused pulls", "none; at most %.1f s between commits", gap.Seconds())
	row("shards committed a second", "%.0f", shards/o.wall.Seconds())
	row("utilisation, from submission to answer", "%.1f%%", 100*(shards*sleep).Seconds()/(workers*o.wall).Seconds())
	row("shards computed twice", "%d", o.Shards-shards)
	row("coordinator's CPU time a shard, with NATS", "%d µs", b.crowdCost.Microseconds())
	row("coordinator's peak memory", "%.0f MB %s", o.coordinator.peakMB, target("under 500", o.coordinator.peakMB < 500))
	return nil
}

// bigPlan measures carrying a plan. The fake engine reads it and keeps nothing,
// where a real one would add the decoded plan to each process's memory.
func (b *bench) bigPlan(ctx context.Context) error {
	const workers, megabytes = 4, 300
	heading("A plan of %d MB, to %d worker processes", megabytes, workers)
	// The run is too long for the quickest worker to finish alone, and is cancelled.
	plan := gridtest.Spec{Rounds: 1, Shards: 100_000, Values: 1, PlanBytes: megabytes * 1e6}.Plan()
	var stored time.Duration
	o, err := b.onCluster(ctx, workers, role{Name: "plan", Workers: 1, Threads: 1, Sleep: 20 * time.Millisecond}, func(c *cluster) error {
		submitting, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		began := time.Now()
		status, err := c.client.Submit(submitting, plan, client.Label{Name: "gridbench"}, false)
		if err != nil {
			return err
		}
		stored = time.Since(began)
		if err := c.awaitWorkers(ctx, "committed a shard", workers, hasCommitted); err != nil {
			return err
		}
		_, err = c.client.Cancel(ctx, status.ID)
		return err
	})
	if err != nil {
		return err
	}
	row("sent, checked and stored after", "%.1f s", stored.Seconds())
	row("every worker has committed a shard after", "%.1f s", o.wall.Seconds())
	row("coordinator", "%.0f MB at peak, %.1f s of CPU", o.coordinator.peakMB, o.coordinator.cpu.Seconds())
	for _, w := range o.workers {
		row("worker", "%.0f MB at peak, %.1f s of CPU", w.peakMB, w.cpu.Seconds())
	}
	return nil
}

func hasCommitted(w client.Worker) bool { return w.Shards > 0 }

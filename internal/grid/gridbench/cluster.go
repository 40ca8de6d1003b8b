package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// patience is how long nothing may happen before it counts as a stall.
const patience = 3 * time.Minute

// cluster is a coordinator and its workers, for one measurement.
type cluster struct {
	client *client.Client
	// processes has the coordinator first.
	processes []*process
}

// An outcome is what one measurement cost. Start-up is no part of its times.
type outcome struct {
	wall        time.Duration
	coordinator usage
	workers     []usage
	tally
}

// onCluster measures work on a new cluster, with some worker processes in the
// given role.
func (b *bench) onCluster(ctx context.Context, processes int, r role, work func(*cluster) error) (o outcome, err error) {
	dir, err := os.MkdirTemp("", "gridbench-")
	if err != nil {
		return o, err
	}
	c := &cluster{}
	defer func() { err = errors.Join(err, c.stop(&o.tally), os.RemoveAll(dir)) }()
	if err := c.start(ctx, dir, b.profiles, processes, r); err != nil {
		return o, err
	}
	wiring.Pause(ctx, r.Idle)
	before, err := c.usages()
	if err != nil {
		return o, err
	}
	began := time.Now()
	if err := work(c); err != nil {
		return o, err
	}
	o.wall = time.Since(began)
	after, err := c.usages()
	if err != nil {
		return o, err
	}
	for i := range after {
		after[i].cpu -= before[i].cpu
	}
	o.coordinator, o.workers = after[0], after[1:]
	return o, nil
}

func (c *cluster) start(ctx context.Context, dir, profiles string, processes int, r role) (err error) {
	add := func(name string, child role) error {
		child.Name, child.Secrets = r.Name+"-"+name, dir
		if profiles != "" {
			child.Profile = filepath.Join(profiles, child.Name)
		}
		p, err := spawn(ctx, child)
		if err == nil {
			c.processes = append(c.processes, p)
		}
		return err
	}
	if _, err := security.Issue(dir, nil, nil); err != nil {
		return err
	}
	if err := add("coordinator", role{Real: r.Real, Data: dir}); err != nil {
		return err
	}
	if err := c.processes[0].says.Decode(&r.Server); err != nil {
		return fmt.Errorf("the coordinator did not start: %w", err)
	}
	user := submit.Target{Server: r.Server, Credentials: filepath.Join(dir, "user.pem")}
	if c.client, err = user.Connect(ctx); err != nil {
		return err
	}
	for i := range processes {
		if err := add(fmt.Sprint("worker", i+1), r); err != nil {
			return err
		}
	}
	return c.awaitWorkers(ctx, "joined", processes*r.Workers, func(client.Worker) bool { return true })
}

// stop ends every process, and adds up the workers' tallies.
func (c *cluster) stop(total *tally) (err error) {
	if len(c.processes) == 0 {
		return nil
	}
	for _, p := range c.processes[1:] {
		var t tally
		err = errors.Join(err, p.stop(&t))
		*total = tally{total.Computing + t.Computing, total.Shards + t.Shards, total.Warnings + t.Warnings}
	}
	if total.Warnings > 0 {
		err = errors.Join(err, fmt.Errorf("workers warned %d times of a refused pull or another failed call", total.Warnings))
	}
	if c.client != nil {
		err = errors.Join(err, c.client.Close())
	}
	return errors.Join(err, c.processes[0].stop(nil))
}

func (c *cluster) usages() (usages []usage, err error) {
	for _, p := range c.processes {
		u, err := usageOf(p.command.Process.Pid)
		if err != nil {
			return nil, fmt.Errorf("measuring %s: %w", p.name, err)
		}
		usages = append(usages, u)
	}
	return usages, nil
}

// awaitWorkers waits until want workers have done something.
func (c *cluster) awaitWorkers(ctx context.Context, done string, want int, has func(client.Worker) bool) error {
	for deadline := time.Now().Add(patience); ; wiring.Pause(ctx, 50*time.Millisecond) {
		workers, err := c.client.Workers(ctx)
		if err != nil {
			return err
		}
		got := 0
		for _, w := range workers {
			if has(w) {
				got++
			}
		}
		if got == want {
			return nil
		} else if time.Now().After(deadline) {
			return fmt.Errorf("stalled: after %v, %d of %d workers have %s", patience, got, want, done)
		}
	}
}

// run computes a plan, which must give the answer want. It returns the longest
// time in which no shard was seen to be committed.
func (c *cluster) run(ctx context.Context, plan, want []byte) (longestGap time.Duration, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(patience, func() { cancel(fmt.Errorf("stalled: no shard was committed for %v", patience)) })
	defer watchdog.Stop()

	status, err := c.client.Submit(ctx, plan, client.Label{Name: "gridbench"}, false)
	if err == nil {
		done, moved := 0, time.Now()
		status, err = c.client.Wait(ctx, status.ID, func(s client.Status) {
			if s.ShardsDone > done {
				longestGap, done, moved = max(longestGap, time.Since(moved)), s.ShardsDone, time.Now()
				watchdog.Reset(patience)
			}
		})
	}
	switch {
	case ctx.Err() != nil:
		return 0, fmt.Errorf("%w, with %d of %d done", context.Cause(ctx), status.ShardsDone, status.ShardsTotal)
	case err != nil:
		return 0, err
	case !bytes.Equal(status.Answer, want):
		return 0, fmt.Errorf("the grid's answer is %.200s, and without it the answer is %.200s", status.Answer, want)
	}
	return longestGap, nil
}

//go:build unix

package e2e

import (
	"slices"
	"syscall"
	"testing"
	"time"
)

func TestAKilledWorker(t *testing.T) {
	c := newCluster(t).start()
	client, worker := c.halfWay(quirks{})
	kill(worker)
	c.coordinator.await("lost a worker")
	c.worker(quirks{})
	c.finish(client)
}

func TestAKilledCoordinatorResumesEveryRun(t *testing.T) {
	c := newCluster(t).start()
	client, _ := c.halfWay(quirks{})
	other := with(shortRun, "--set", "run.seed=2")
	id := ask(t, with(other, "--server", c.address, "--detach")...).RunID
	before := c.status().ShardsDone
	kill(c.coordinator)
	client.await("out of reach")
	if c.start(); c.status().ShardsDone < before {
		t.Errorf("%d shards were committed, and now %+v", before, c.status())
	}
	c.open(early)
	c.finish(client)
	eventually(t, "the other run is done", func() bool { return ask(t, "status", id, "--server", c.address).State == "done" })
	if got, want := ask(t, "resume", id, "--server", c.address), ask(t, with(other, "--data", t.TempDir())...); got.Digest != want.Digest {
		t.Errorf("the other run gave %+v, want %+v", got, want)
	}
}

func TestAKilledNATS(t *testing.T) {
	c, nats := newCluster(t), startNATS(t, 1)[0]
	client, _ := c.start("--nats", nats.address).halfWay(quirks{})
	kill(nats.process)
	c.open(early)
	c.awaitProblem("NATS at nats://" + nats.address)
	nats.start()
	c.finish(client)
}

func TestEverythingKilledAtOnce(t *testing.T) {
	c, nats := newCluster(t), startNATS(t, 1)[0]
	client, worker := c.start("--nats", nats.address).halfWay(quirks{})
	kill(c.coordinator, nats.process, worker)
	// Each comes back before what it needs.
	c.worker(quirks{}).await("waiting for the coordinator")
	c.start()
	nats.start()
	c.finish(client)
}

func TestCtrlCOnAClientLeavesTheRunGoing(t *testing.T) {
	c := newCluster(t).start()
	client, _ := c.halfWay(quirks{})
	client.signal(syscall.SIGINT)
	client.stops(130, "Run "+c.want.RunID+" goes on on the cluster", "nestgrid cancel "+c.want.RunID)
	c.open(early)
	c.reach(c.want.ShardsTotal)
	c.finish(c.submit())
}

// Every one of these workers dies with the same shard, or waiting for it.
func TestAnyNumberOfKilledWorkers(t *testing.T) {
	c := newCluster(t).start("--heartbeat", "20ms")
	client, worker := c.halfWay(quirks{Threads: 2})
	c.reach(c.want.ShardsTotal - 1)
	for range 30 {
		kill(worker)
		eventually(t, "the worker is missed", func() bool { return c.metric("workers") == 0 })
		worker = c.worker(quirks{Holds: []place{early}})
		worker.await("joined the coordinator")
	}
	c.open(early)
	c.finish(client)
}

func TestSIGTERMDrainsWithinSeconds(t *testing.T) {
	// No worker is missed in the time allowed, so each must say that it leaves.
	c := newCluster(t).start("--heartbeat", "3s")
	drain := func(p *process) {
		t.Helper()
		began := time.Now()
		p.signal(syscall.SIGTERM)
		if code := p.wait(); code != 0 || time.Since(began) > 15*time.Second {
			t.Errorf("%v: exit %d after %v", p.cmd.Args[1:], code, time.Since(began))
		}
	}
	client, stuck := c.halfWay(quirks{Name: "stuck"})
	drain(stuck)
	if workers := ask(t, "workers", "--server", c.address).Workers; len(workers) != 0 {
		t.Errorf("still listed: %+v", workers)
	}

	c.worker(quirks{Holds: []place{early, last}}).await("holding")
	endless := ask(t, with(shortRun, "--set", "run.inner=2000000", "--server", c.address, "--detach")...).RunID
	drain(c.coordinator)
	runs := ask(t, "runs", "--data", c.data).Runs
	if len(runs) != 2 || runs[0].ShardsDone <= earlyShard || slices.ContainsFunc(runs, func(r reply) bool { return r.State != "interrupted" }) {
		t.Errorf("the folder has %+v", runs)
	}

	c.start()
	busy := start(t, nil, "worker", "--server", c.address, "--threads", "1")
	eventually(t, "the worker is in a long shard", func() bool { return ask(t, "status", endless, "--server", c.address).ShardsDone >= 2 })
	drain(busy)
	ask(t, "cancel", endless, "--server", c.address)
	c.open(early)
	c.open(last)
	c.finish(client)
}

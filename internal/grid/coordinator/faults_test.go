package coordinator

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/queue"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

func TestClientsAndWorkersOutliveTheCoordinator(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	gate := gridtest.NewGate(func(shard int) bool { return shard == 5 })
	c.addWorker("a", 2, &gridtest.Engine{OnCompute: gate.Pass})
	id := gridtest.Submit(t, c.client, small)
	gridtest.Reach(t, c.client, id, 11)

	away, finished := make(chan struct{}), make(chan client.Status, 1)
	noticeAway := sync.OnceFunc(func() { close(away) })
	go func() {
		status, _ := c.client.Wait(gridtest.Context(t), id, func(s client.Status) {
			if s.Reconnecting {
				noticeAway()
			}
		})
		finished <- status
	}()
	c.stop()
	gridtest.Receive(t, away)
	gate.Open()
	c.start()
	if status := gridtest.Receive(t, finished); string(status.Answer) != small.Answer() || status.Reconnecting {
		t.Errorf("finished as %+v", status)
	}
}

func TestAStartResumesWhatItCanAndSparesTheRest(t *testing.T) {
	t.Parallel()
	ctx, c := gridtest.Context(t), newCluster(t)
	good := gridtest.Submit(t, c.client, small)
	cancelled := gridtest.Submit(t, c.client, gridtest.Spec{Seed: 1, Rounds: 1, Shards: 1})
	if _, err := c.client.Cancel(ctx, cancelled); err != nil {
		t.Fatal(err)
	}
	c.stop()
	empty := strings.Repeat("0", 20)
	if err := os.WriteFile(filepath.Join(c.config.Data, empty+".db"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	c.addWorker("early", 1, &gridtest.Engine{})
	c.start()

	gridtest.Finish(t, c.client, good, small)
	gridtest.WantState(t, c.client, cancelled, client.Cancelled)
	runs, err := c.client.Runs(ctx)
	if err != nil || len(runs) != 3 || runs[0].State != client.Failed || !strings.Contains(runs[0].Error, empty+".db is damaged") {
		t.Errorf("listed %+v, %v", runs, err)
	}
	if _, err := c.client.Delete(ctx, empty); err != nil {
		t.Error(err)
	}
}

func TestADamagedShardIsComputedAgain(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	gate := gridtest.NewGate(func(shard int) bool { return shard > 0 })
	first := c.addWorker("the first", 1, &gridtest.Engine{OnCompute: gate.Pass})
	id := gridtest.Submit(t, c.client, small)
	gridtest.Reach(t, c.client, id, 1)
	first.stop()
	c.stop()

	path := filepath.Join(c.config.Data, id+".db")
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, bytes.ReplaceAll(data, []byte("the first"), []byte("the fir5t")), 0o666); err != nil {
		t.Fatal(err)
	}
	c.start()
	engine := &gridtest.Engine{}
	c.addWorker("the second", 1, engine)
	if gridtest.Finish(t, c.client, id, small); engine.Computed.Load() != 12 {
		t.Errorf("%d shards were computed after the damage, want all 12", engine.Computed.Load())
	}
}

func TestAShardMovesOnFromABadWorker(t *testing.T) {
	t.Parallel()
	const soon = 200 * time.Millisecond
	for name, test := range map[string]struct {
		timings func(*wiring.Timings)
		fault   func(*hand)
	}{
		"leaves":     {func(*wiring.Timings) {}, func(h *hand) { h.stop() }},
		"is cut off": {func(t *wiring.Timings) { t.Lost = soon }, (*hand).cutOff},
		"hangs":      {func(t *wiring.Timings) { t.Stalled = soon }, func(*hand) {}},
		"is slow":    {func(t *wiring.Timings) { t.Lagging = soon }, func(*hand) {}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCluster(t, func(config *Config) { test.timings(&config.Internal.Timings) })
			gate := gridtest.NewGate(func(int) bool { return true })
			bad := c.addWorker("bad", 1, &gridtest.Engine{OnCompute: gate.Pass})
			id := gridtest.Submit(t, c.client, small)
			gridtest.Receive(t, gate.Entered)
			test.fault(bad)
			c.addWorker("good", 1, &gridtest.Engine{})
			gridtest.Finish(t, c.client, id, small)
		})
	}
}

func TestResultsThatDifferFailTheRun(t *testing.T) {
	t.Parallel()
	ctx := gridtest.Context(t)
	thinking, release, entered := make(chan struct{}), make(chan struct{}), make(chan struct{})
	var once sync.Once
	c := newCluster(t, func(config *Config) {
		config.Internal.Timings.Lagging = time.Millisecond
		// The run stays open until the second result has come.
		config.Internal.Engine = &gridtest.Engine{OnNext: func(stages int) error {
			if stages == 1 {
				once.Do(func() { close(thinking) })
				<-release
			}
			return nil
		}}
	})
	faulty := c.addWorker("faulty", 1, &gridtest.Engine{Skew: 1, OnCompute: func(context.Context, int) error {
		close(entered)
		select {
		case <-thinking:
		case <-ctx.Done():
		}
		return nil
	}})
	spec := gridtest.Spec{Rounds: 1, Shards: 1, Values: 1}
	id := gridtest.Submit(t, c.client, spec)
	gridtest.Receive(t, entered)
	c.addWorker("sound", 1, &gridtest.Engine{})

	status, err := c.client.Wait(ctx, id, nil)
	gridtest.WantError(t, err, client.ErrNotFinished, "failed", "sound and faulty")
	if status.ShardsDone != 0 {
		t.Error("the disputed shard still counts")
	}
	faulty.stop()
	close(release)
	gridtest.Finish(t, c.client, gridtest.Submit(t, c.client, spec), spec)
}

func TestAnExternalNATSThatComesBackEmpty(t *testing.T) {
	t.Parallel()
	startNATS := func(address string) *queue.Server {
		server, err := queue.Embed(address, t.TempDir(), nil, logger(t))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = server.Close() })
		return server
	}
	nats := startNATS(anyPort)
	url := nats.URL()
	c := newCluster(t, func(config *Config) { config.NATS, config.NATSListen = url, "" })
	gate := gridtest.NewGate(func(shard int) bool { return shard >= 3 })
	engine := &gridtest.Engine{OnCompute: gate.Pass}
	c.addWorker("a", 1, engine)
	id := gridtest.Submit(t, c.client, small)
	gridtest.Receive(t, gate.Entered)

	if err := nats.Close(); err != nil {
		t.Fatal(err)
	}
	startNATS(strings.TrimPrefix(url, "nats://"))
	gate.Open()
	if gridtest.Finish(t, c.client, id, small); engine.Computed.Load() != 12 {
		t.Errorf("%d shards were computed, want 12", engine.Computed.Load())
	}
}

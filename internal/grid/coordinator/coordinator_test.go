package coordinator

import (
	"context"
	"math"
	"net"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

func TestWorkersShareRunsAndComputeEachShardOnce(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	specs := []gridtest.Spec{{Rounds: 3, Shards: 30, Values: 2}, {Seed: 1, Rounds: 2, Shards: 50, Values: 7}}
	ids := []string{gridtest.Submit(t, c.client, specs[0]), gridtest.Submit(t, c.client, specs[1])}
	gridtest.WantState(t, c.client, ids[0], client.Queued)

	// Neither worker can finish alone before the other has joined.
	gate := gridtest.NewGate(func(int) bool { return true })
	a, b := &gridtest.Engine{OnCompute: gate.Pass}, &gridtest.Engine{OnCompute: gate.Pass}
	c.addWorker("a", 1, a)
	c.addWorker("b", 3, b)
	for range 4 {
		gridtest.Receive(t, gate.Entered)
	}
	workers, err := c.client.Workers(gridtest.Context(t))
	if err != nil || len(workers) != 2 || workers[0].Name != "a" || workers[1].Threads != 3 || workers[1].Busy != 3 {
		t.Errorf("the workers are %+v, %v", workers, err)
	}
	gate.Open()
	for i, spec := range specs {
		gridtest.Finish(t, c.client, ids[i], spec)
	}
	if n := a.Computed.Load() + b.Computed.Load(); n != 190 || b.Opened.Load() > 2 {
		t.Errorf("%d shards were computed, want 190; one worker opened %d plans", n, b.Opened.Load())
	}
}

func TestCancelStopsWorkersAndResumeCarriesOn(t *testing.T) {
	t.Parallel()
	ctx, c := gridtest.Context(t), newCluster(t)
	gate := gridtest.NewGate(func(shard int) bool { return shard == 5 })
	engine := &gridtest.Engine{OnCompute: gate.Pass}
	c.addWorker("a", 2, engine)
	id := gridtest.Submit(t, c.client, small)
	gridtest.Reach(t, c.client, id, 11)
	gridtest.Receive(t, gate.Entered)
	if plan, err := c.client.Plan(ctx, id); err != nil || string(plan) != string(small.Plan()) {
		t.Errorf("the running plan is %q, %v", plan, err)
	}
	if status, err := c.client.Cancel(ctx, id); err != nil || status.State != client.Cancelled {
		t.Fatalf("cancelled as %+v, %v", status, err)
	}
	gridtest.Receive(t, gate.Abandoned)
	gate.Open()
	if _, err := c.client.Resume(ctx, id); err != nil {
		t.Fatal(err)
	}
	if gridtest.Finish(t, c.client, id, small); engine.Computed.Load() != 12 {
		t.Errorf("%d shards were computed, want 12", engine.Computed.Load())
	}
}

func TestAWorkerWithOtherArithmeticIsRefused(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	for words, engine := range map[string]*gridtest.Engine{"numerics 2": {Version: 1}, "known-answer": {Known: "other"}} {
		err := worker.Run(gridtest.Context(t), worker.Config{Server: c.Addr(), Logger: logger(t), Internal: wiring.Worker{Engine: engine}})
		gridtest.WantError(t, err, nil, "refused", words)
	}
}

func TestBadResultsAreNotStored(t *testing.T) {
	t.Parallel()
	ctx, c := gridtest.Context(t), newCluster(t)
	gate := gridtest.NewGate(func(int) bool { return true })
	c.addWorker("a", 1, &gridtest.Engine{OnCompute: gate.Pass})
	id := gridtest.Submit(t, c.client, small)
	gridtest.Receive(t, gate.Entered)
	c.mu.Lock()
	digest := c.runs[id].digests[0]
	c.mu.Unlock()

	conn, err := wiring.Connect(c.Addr())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	rpc := pb.NewWorkerServiceClient(conn)
	if _, err := rpc.Join(ctx, &pb.JoinRequest{WorkerId: "w", Name: "w", Threads: 1, Protocol: wiring.Protocol, Numerics: 1, KnownAnswer: "known"}); err != nil {
		t.Fatal(err)
	}
	for name, test := range map[string]struct {
		worker string
		task   *pb.Task
		size   int
		want   codes.Code
	}{
		"short":       {"w", &pb.Task{RunId: id, StageDigest: digest}, 16, codes.InvalidArgument},
		"long":        {"w", &pb.Task{RunId: id, StageDigest: digest}, 32, codes.InvalidArgument},
		"NaN":         {"w", &pb.Task{RunId: id, StageDigest: digest}, 24, codes.InvalidArgument},
		"stranger":    {"x", &pb.Task{RunId: id, StageDigest: digest}, 24, codes.NotFound},
		"other stage": {"w", &pb.Task{RunId: id, StageDigest: digest + 1}, 24, codes.Aborted},
		"no stage":    {"w", &pb.Task{RunId: id, Stage: 1, StageDigest: digest}, 24, codes.Aborted},
		"no shard":    {"w", &pb.Task{RunId: id, Shard: 12, StageDigest: digest}, 24, codes.Aborted},
		"no task":     {"w", nil, 24, codes.Aborted},
	} {
		chunk := make([]byte, test.size)
		if name == "NaN" {
			chunk = wiring.EncodeValues([]float64{0, math.NaN(), 0})
		}
		stream, err := rpc.CommitResult(ctx)
		if err != nil {
			t.Fatal(err)
		}
		if err := stream.Send(&pb.CommitResultRequest{WorkerId: test.worker, Task: test.task, Chunk: chunk}); err != nil {
			t.Fatal(err)
		}
		if _, err := stream.CloseAndRecv(); status.Code(err) != test.want {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
	gate.Open()
	gridtest.Finish(t, c.client, id, small)
}

func TestOnlyLoopbackIsAllowedByDefault(t *testing.T) {
	t.Parallel()
	internal := wiring.Coordinator{Engine: &gridtest.Engine{}}
	for flag, config := range map[string]Config{"--listen": {Listen: ":7420"}, "--http": {HTTP: "0.0.0.0:0"}, "--nats-listen": {NATSListen: "[::]:0"}} {
		config.Data, config.Internal = "runs", internal
		_, err := settle(config)
		gridtest.WantError(t, err, nil, flag, "--insecure")
		config.Insecure = true
		if _, err := settle(config); err != nil {
			t.Error(err)
		}
	}
}

func TestAPortInUseIsAnError(t *testing.T) {
	t.Parallel()
	taken := newCluster(t).Addr()
	for _, config := range []Config{
		{Listen: taken, HTTP: anyPort, NATSListen: anyPort},
		{Listen: anyPort, HTTP: taken, NATSListen: anyPort},
		{Listen: anyPort, HTTP: anyPort, NATSListen: taken},
	} {
		config.Data, config.Logger, config.Internal.Engine = t.TempDir(), logger(t), &gridtest.Engine{}
		_, err := Start(config)
		gridtest.WantError(t, err, nil, taken, "another address")
	}
}

func TestDiallingASilentAddressGivesAdvice(t *testing.T) {
	t.Parallel()
	silent, err := net.Listen("tcp", anyPort)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = silent.Close() }()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	_, err = client.Dial(ctx, silent.Addr().String())
	gridtest.WantError(t, err, client.ErrUnreachable, silent.Addr().String(), "nestgrid coordinator")
}

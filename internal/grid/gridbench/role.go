package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/pprof"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/grid/coordinator"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
	"github.com/nestgrid/nestgrid/internal/job"
)

// roleVariable holds a child process's role, as JSON.
const roleVariable = "GRIDBENCH_ROLE"

const anyPort = "127.0.0.1:0"

// A role is what a child process does until its standard input ends, which it
// does however the parent dies.
type role struct {
	Name string
	// Real picks this release's engine. The fake one's shards sleep for Sleep on average.
	Real  bool
	Sleep time.Duration
	// Profile is the start of the profiles' paths, if any are wanted.
	Profile string
	// Secrets is the folder of credentials.
	Secrets string

	// A coordinator has Data. Any other process runs Workers workers for Server.
	Data             string
	Server           string
	Workers, Threads int
	// Idle is how long the workers are left without work before a measurement.
	Idle time.Duration
}

// A tally is what a worker process says as it ends.
type tally struct {
	// Computing is the time spent inside shards, summed over threads.
	Computing time.Duration
	Shards    int64
	// Warnings counts what a healthy worker never logs, a refused pull above all.
	Warnings int64
}

func playRole() (err error) {
	var r role
	if err := json.Unmarshal([]byte(os.Getenv(roleVariable)), &r); err != nil {
		return fmt.Errorf("reading $%s: %w", roleVariable, err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		cancel()
	}()
	play := r.work
	if r.Data != "" {
		play = r.coordinate
	}
	if r.Profile == "" {
		return play(ctx)
	}
	cpu, err := os.Create(r.Profile + ".cpu.prof")
	if err != nil {
		return err
	}
	heap, err := os.Create(r.Profile + ".heap.prof")
	if err != nil {
		return err
	}
	err = errors.Join(pprof.StartCPUProfile(cpu), play(ctx))
	pprof.StopCPUProfile()
	return errors.Join(err, pprof.WriteHeapProfile(heap), cpu.Close(), heap.Close())
}

func (r role) engine() job.Engine {
	switch {
	case r.Real:
		return estimate.Engine{}
	case r.Sleep == 0:
		return &gridtest.Engine{}
	}
	return &gridtest.Engine{OnCompute: func(ctx context.Context, shard int) error {
		// Equal shards would keep workers in step, and flatter the grouping of commits.
		wiring.Pause(ctx, r.Sleep/2+r.Sleep*time.Duration(shard*37%101)/100)
		return ctx.Err()
	}}
}

func (r role) coordinate(ctx context.Context) error {
	c, err := coordinator.Start(coordinator.Config{
		Data: r.Data, Listen: anyPort, HTTP: anyPort, NATSListen: anyPort, Credentials: filepath.Join(r.Secrets, "coordinator.pem"),
		Logger:   r.logger(&warnings{}),
		Internal: wiring.Coordinator{Engine: r.engine()},
	})
	if err != nil {
		return err
	}
	if err = json.NewEncoder(os.Stdout).Encode(c.Addr()); err == nil {
		<-ctx.Done()
	}
	return errors.Join(err, c.Close())
}

func (r role) work(ctx context.Context) error {
	engine, warned := &timedEngine{Engine: r.engine()}, &warnings{}
	log := r.logger(warned)
	workers, ctx := errgroup.WithContext(ctx)
	for i := range r.Workers {
		config := worker.Config{
			Server: r.Server, Threads: r.Threads, Name: fmt.Sprint(r.Name, "/", i), Logger: log,
			Credentials: filepath.Join(r.Secrets, "worker.pem"), Internal: wiring.Worker{Engine: engine},
		}
		workers.Go(func() error { return worker.Run(ctx, config) })
		// Real workers would not all make their handshakes on the coordinator's cores.
		wiring.Pause(ctx, 5*time.Millisecond)
	}
	<-ctx.Done()
	said := tally{time.Duration(engine.computing.Load()), engine.shards.Load(), warned.Load()}
	return errors.Join(workers.Wait(), json.NewEncoder(os.Stdout).Encode(said))
}

func (r role) logger(w *warnings) *slog.Logger {
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: slog.LevelWarn})).With("process", r.Name)
}

// warnings counts a log's records, and shows the first few.
type warnings struct {
	atomic.Int64
	shown atomic.Int64
}

func (w *warnings) Write(record []byte) (int, error) {
	// A busy machine can time out a handshake, which is then tried again.
	if !bytes.Contains(record, []byte("connecting to NATS")) {
		w.Add(1)
	}
	if w.shown.Add(1) > 5 {
		return len(record), nil
	}
	return os.Stderr.Write(record)
}

// timedEngine adds up the time inside shards. What is left of a run's time is the
// grid's, and that figure does not move with the machine's speed from run to run.
type timedEngine struct {
	job.Engine
	computing, shards atomic.Int64
}

func (e *timedEngine) Open(plan []byte) (job.Job, error) {
	j, err := e.Engine.Open(plan)
	return timedJob{j, e}, err
}

type timedJob struct {
	job.Job
	engine *timedEngine
}

func (j timedJob) Compute(ctx context.Context, stage job.Stage, shard int, advance func()) ([]float64, error) {
	began := time.Now()
	values, err := j.Job.Compute(ctx, stage, shard, advance)
	j.engine.computing.Add(int64(time.Since(began)))
	j.engine.shards.Add(1)
	return values, err
}

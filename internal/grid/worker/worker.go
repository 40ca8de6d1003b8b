// Package worker is the grid's stateless process. It pulls a shard for each free
// thread, computes it, and streams the result to the coordinator.
package worker

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"
	"google.golang.org/grpc"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/grid/queue"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// Config has the fields of the public worker.Config, which describes them.
type Config struct {
	Server      string
	Threads     int
	Name        string
	Credentials string
	Insecure    bool
	HTTP        string
	Logger      *slog.Logger
	// Internal is what only this module can set.
	Internal wiring.Worker
}

// drainTime is how long a worker that is told to stop tries to commit what it
// has already computed.
const drainTime = 2 * time.Second

type worker struct {
	id          string
	config      Config
	credentials *security.Credentials
	log         *slog.Logger
	rpc         pb.WorkerServiceClient
	source      *queue.Source
	jobs        *cache[string, job.Job]
	stages      *cache[stageKey, job.Stage]

	// outbox bounds the results that are computed but not committed.
	outbox *semaphore.Weighted
	// busy counts threads, and results on their way.
	busy sync.WaitGroup
	// nudge asks for a heartbeat now.
	nudge chan struct{}
	// interval is the time between heartbeats, in nanoseconds.
	interval atomic.Int64
	joined   atomic.Bool
	// queueDown keeps a lasting outage to one line of the log.
	queueDown atomic.Bool

	mu   sync.Mutex
	held map[taskKey]*holding
}

// Run works until ctx ends, commits what it has finished, and returns nil. It
// waits for a coordinator that is not up, however long that takes. It returns an
// error only if config is wrong or the coordinator refuses the worker.
func Run(ctx context.Context, config Config) error {
	config, err := withDefaults(config)
	if err != nil {
		return err
	}
	credentials, err := security.Load(config.Credentials, security.Worker)
	if err != nil {
		return err
	}
	credentials.WarnOfExpiry(config.Logger)
	options, err := credentials.DialOptions(config.Server, config.Insecure)
	if err != nil {
		return err
	}
	if config.Internal.Dial != nil {
		options = append(options, grpc.WithContextDialer(config.Internal.Dial))
	}
	conn, err := wiring.Connect(config.Server, options...)
	if err != nil {
		return fmt.Errorf("connecting to %s: %w", config.Server, err)
	}
	defer func() { _ = conn.Close() }()

	w := &worker{
		id:          rand.Text(),
		config:      config,
		credentials: credentials,
		log:         config.Logger,
		rpc:         pb.NewWorkerServiceClient(conn),
		source:      queue.NewSource(config.Internal.NATS),
		jobs:        newCache[string, job.Job](16, wiring.MaxPlan),
		stages:      newCache[stageKey, job.Stage](256, 256<<20),
		outbox:      semaphore.NewWeighted(int64(config.Threads) * outboxPerThread),
		nudge:       make(chan struct{}, 1),
		held:        map[taskKey]*holding{},
	}
	defer w.source.Close()
	if config.HTTP != "" {
		server, err := w.serveHTTP()
		if err != nil {
			return err
		}
		defer func() { _ = server.Close() }()
	}
	return w.run(ctx)
}

func withDefaults(config Config) (Config, error) {
	if config.Internal.Engine == nil {
		config.Internal.Engine = estimate.Engine{}
	}
	if err := errors.Join(wiring.CheckServer(config.Server), wiring.CheckThreads(config.Threads)); err != nil {
		return config, err
	}
	config.Threads = cmp.Or(config.Threads, runtime.GOMAXPROCS(0))
	config.Logger = cmp.Or(config.Logger, slog.Default())
	if config.Name == "" {
		host, err := os.Hostname()
		if err != nil {
			return config, fmt.Errorf("naming the worker after its host: %w", err)
		}
		config.Name = fmt.Sprintf("%s/%d", host, os.Getpid())
	}
	return config, nil
}

func (w *worker) run(ctx context.Context) error {
	// Computing ends with working. Commits and heartbeats go on until talking ends.
	talking, stopTalking := context.WithCancel(context.WithoutCancel(ctx))
	defer stopTalking()
	working, stopWorking := context.WithCancel(ctx)
	defer stopWorking()

	for range w.config.Threads {
		w.busy.Go(func() { w.thread(working, talking) })
	}
	refused := make(chan error, 1)
	go func() {
		refused <- w.keepInTouch(talking)
		stopWorking()
		stopTalking()
	}()

	<-working.Done()
	drained := make(chan struct{})
	go func() {
		w.busy.Wait()
		close(drained)
	}()
	select {
	case <-drained:
	case <-time.After(drainTime):
		w.log.Warn("stopping with work in hand; another worker will do it again")
	}
	stopTalking()
	if err := <-refused; err != nil {
		return err
	}
	w.leave(context.WithoutCancel(ctx))
	return nil
}

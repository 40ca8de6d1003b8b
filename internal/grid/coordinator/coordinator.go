// Package coordinator is the grid's one stateful process. It keeps the runs,
// puts their shards on the queue, and commits the results that workers send.
//
// Its decisions are made by internal/grid/schedule. This package carries events
// to the scheduler under one lock, which is never held during I/O or a call into
// a job, and gives each run a goroutine for everything slow.
package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"

	"golang.org/x/sync/semaphore"
	"google.golang.org/grpc"

	"github.com/nestgrid/nestgrid/internal/grid/monitor"
	"github.com/nestgrid/nestgrid/internal/grid/queue"
	"github.com/nestgrid/nestgrid/internal/grid/schedule"
	"github.com/nestgrid/nestgrid/internal/grid/store"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// Coordinator is a running coordinator.
type Coordinator struct {
	config  settings
	metrics metrics
	log     *slog.Logger
	dir     store.Dir
	engine  job.Engine
	// needQueue starts the queue once, when it is first needed.
	needQueue func() error
	close     func() error

	// ctx ends when Close begins, which then waits for background.
	ctx        context.Context
	cancel     context.CancelFunc
	background sync.WaitGroup

	listener, httpListener net.Listener
	grpc                   *grpc.Server
	http                   *http.Server
	nats                   *queue.Server
	closeDashboard         func()

	// uploads counts the bytes of plans and results that are being received.
	uploads *semaphore.Weighted
	// ballast is never touched. Without it, the heap is so small that collections
	// follow each other closely, and take a sixth of a busy coordinator's time.
	ballast []byte

	// turns make requests that start, stop or delete the same run take turns.
	turns [64]sync.Mutex

	mu        sync.Mutex
	scheduler *schedule.Scheduler
	publisher *queue.Publisher
	runs      map[string]*run
	members   map[string]*member
	// unsaved holds the last status of runs whose files do not say why they stopped.
	unsaved map[string]*pb.Run
	// trails has the estimates of the runs that were last watched, and previewing is
	// set while another is being made.
	trails     []trail
	previewing bool
}

// Start resumes every unfinished run in config.Data, and serves users and
// workers until Close.
func Start(config Config) (*Coordinator, error) {
	settled, err := settle(config)
	if err != nil {
		return nil, err
	}
	c := &Coordinator{
		config:    settled,
		metrics:   newMetrics(),
		log:       settled.Logger,
		dir:       store.Dir(settled.Data),
		engine:    settled.Internal.Engine,
		scheduler: schedule.New(settled.Internal.Timings),
		uploads:   semaphore.NewWeighted(wiring.MaxUploads),
		runs:      map[string]*run{},
		members:   map[string]*member{},
		unsaved:   map[string]*pb.Run{},
	}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	c.needQueue, c.close = sync.OnceValue(c.startQueue), sync.OnceValue(c.shutDown)

	if local := config.Internal.Local; local != nil {
		c.listener = local.Listener
		local.Attach(wiring.Shortcuts{Submit: c.submitDirectly, Opened: c.opened})
	} else if err := c.startCluster(); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	c.serveGRPC()
	return c, nil
}

func (c *Coordinator) startCluster() (err error) {
	c.ballast = make([]byte, 32<<20)
	if c.listener, err = net.Listen("tcp", c.config.Listen); err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	if c.httpListener, err = net.Listen("tcp", c.config.HTTP); err != nil {
		return fmt.Errorf("%w; choose another address with --http", err)
	}
	if err := c.dir.Make(); err != nil {
		return err
	}
	if err := c.needQueue(); err != nil {
		return err
	}
	// This comes before serving, so that a client that reconnects never finds its
	// run interrupted, nor a worker its result unwanted.
	if err := c.resumeAll(); err != nil {
		return err
	}
	pages, err := c.openDashboard()
	if err != nil {
		return err
	}
	c.http = monitor.Serve(c.httpListener, monitor.Config{Credentials: c.config.credentials, Ready: c.ready, Metrics: c.collectors(), Pages: pages, Log: c.log})
	c.config.credentials.WarnOfExpiry(c.log)
	c.log.Info("coordinator started", "listen", c.Addr(), "http", c.httpListener.Addr().String(), "nats", c.publisher.Queue().GetUrl(),
		"tls", c.config.credentials != nil, "data", c.config.Data)
	return nil
}

func (c *Coordinator) startQueue() (err error) {
	config := queue.PublisherConfig{
		URL:     c.config.NATS,
		Access:  c.config.access,
		Timings: c.config.Internal.Timings,
		OnReset: func() { c.apply(schedule.QueueReset{}) },
		Log:     c.log,
	}
	if c.config.NATS == "" {
		if c.nats, err = queue.Embed(c.config.NATSListen, c.config.Data, c.config.credentials, c.log); err != nil {
			if c.config.NATSListen != "" {
				err = fmt.Errorf("%w; if %s is in use, choose another address with --nats-listen", err, c.config.NATSListen)
			}
			return err
		}
		config.URL, config.Pipe, config.Access = c.nats.URL(), c.nats, c.nats.Access()
	}
	publisher, err := queue.NewPublisher(config)
	if err != nil {
		return err
	}
	c.mu.Lock()
	c.publisher = publisher
	c.mu.Unlock()
	c.background.Go(c.tick)
	return nil
}

// Addr is the address that users and workers connect to.
func (c *Coordinator) Addr() string { return c.listener.Addr().String() }

// Close stops the coordinator within a few seconds. Its runs keep every committed
// shard, and carry on when a coordinator next starts on the same folder.
func (c *Coordinator) Close() error { return c.close() }

func (c *Coordinator) shutDown() error {
	// Under the lock, so that no run starts after the wait has begun.
	c.mu.Lock()
	c.cancel()
	c.mu.Unlock()
	c.background.Wait()
	c.stopServing()
	if c.publisher != nil {
		c.publisher.Close()
	}
	if c.nats != nil {
		return c.nats.Close()
	}
	return nil
}

package coordinator

import (
	"context"
	"log/slog"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
)

const anyPort = "127.0.0.1:0"

var (
	small = gridtest.Spec{Rounds: 1, Shards: 12, Values: 3}
	// calm timings leave only heartbeats short, so that a test turns on just the
	// recovery that it is about.
	calm = wiring.Timings{Heartbeat: 20 * time.Millisecond, Lost: time.Hour, Stalled: time.Hour, Unclaimed: time.Hour, Lagging: time.Hour}
)

// cluster is a coordinator on loopback, with a client.
type cluster struct {
	*Coordinator
	t      testing.TB
	config Config
	client *client.Client
}

func logger(t testing.TB) *slog.Logger {
	return slog.New(slog.NewTextHandler(t.Output(), nil))
}

func newCluster(t testing.TB, adjust ...func(*Config)) *cluster {
	t.Helper()
	c := &cluster{t: t, config: Config{
		Data: t.TempDir(), Listen: anyPort, HTTP: anyPort, NATSListen: anyPort, Logger: logger(t),
		Internal: wiring.Coordinator{Engine: &gridtest.Engine{}, Timings: calm},
	}}
	for _, f := range adjust {
		f(&c.config)
	}
	c.start()
	t.Cleanup(c.stop)
	var err error
	if c.client, err = client.Dial(gridtest.Context(t), c.Addr()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.client.Close() })
	return c
}

// start keeps the gRPC address of any earlier start, and picks new other ports.
func (c *cluster) start() {
	c.t.Helper()
	started, err := Start(c.config)
	if err != nil {
		c.t.Fatal(err)
	}
	c.Coordinator, c.config.Listen = started, started.Addr()
}

func (c *cluster) stop() {
	if err := c.Close(); err != nil {
		c.t.Error(err)
	}
}

// hand is a worker that a test can stop, or cut off from the coordinator.
type hand struct {
	stop func()

	mu    sync.Mutex
	cut   bool
	conns []net.Conn
}

func (c *cluster) addWorker(name string, threads int, engine *gridtest.Engine) *hand {
	h := &hand{}
	config := worker.Config{
		Server: c.config.Listen, Name: name, Threads: threads, Logger: c.config.Logger.With("worker", name),
		Internal: wiring.Worker{Engine: engine, Dial: h.dial},
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- worker.Run(ctx, config) }()
	h.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			c.t.Error(err)
		}
	})
	c.t.Cleanup(h.stop)
	return h
}

func (h *hand) dial(ctx context.Context, address string) (net.Conn, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.cut {
		return nil, net.ErrClosed
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err == nil {
		h.conns = append(h.conns, conn)
	}
	return conn, err
}

func (h *hand) cutOff() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.cut = true
	for _, conn := range h.conns {
		_ = conn.Close()
	}
}

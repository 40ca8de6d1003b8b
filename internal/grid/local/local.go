// Package local runs the whole grid in one process: the same coordinator, queue
// and worker as a cluster, joined by pipes, with no open port. Only the plan
// goes by another way: they share it.
package local

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/coordinator"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
	"github.com/nestgrid/nestgrid/internal/job"
)

// address is never dialled.
const address = "localhost:0"

// Open returns a client of the runs in dir, which other processes may be using
// too. It computes only the runs that it is asked to submit or resume, on threads
// threads, or on every core if that is 0. Until then it starts no queue and no
// worker, and does not create dir.
//
// Closing the client interrupts its runs, which keep every committed shard.
func Open(dir string, engine job.Engine, threads int) (*client.Client, error) {
	if err := wiring.CheckThreads(threads); err != nil {
		return nil, err
	}
	// All that a user needs to know is in a run's status.
	quiet := slog.New(slog.DiscardHandler)
	listener := bufconn.Listen(wiring.PipeSize)
	dial := func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }

	working, stopWorking := context.WithCancel(context.Background())
	workerDone := make(chan error, 1)
	var workerOnce sync.Once
	var shortcuts wiring.Shortcuts
	startWorker := func(nats wiring.Pipe) {
		workerOnce.Do(func() {
			config := worker.Config{Server: address, Threads: threads, Logger: quiet,
				Internal: wiring.Worker{Engine: engine, Dial: dial, NATS: nats, Opened: shortcuts.Opened}}
			go func() { workerDone <- worker.Run(working, config) }()
		})
	}
	stopWorker := func() error {
		stopWorking()
		workerOnce.Do(func() { workerDone <- nil })
		return <-workerDone
	}

	c, err := coordinator.Start(coordinator.Config{
		Data:   dir,
		Logger: quiet,
		Internal: wiring.Coordinator{Engine: engine, Local: &wiring.Local{
			Listener: listener, StartWorker: startWorker, Attach: func(s wiring.Shortcuts) { shortcuts = s },
		}},
	})
	if err != nil {
		return nil, errors.Join(err, stopWorker())
	}
	conn, err := wiring.Connect(address, grpc.WithContextDialer(dial))
	if err != nil {
		return nil, errors.Join(err, stopWorker(), c.Close())
	}
	// The worker goes first, so that what it has finished is still committed.
	return client.New(conn, dir, shortcuts.Submit, func() error { return errors.Join(stopWorker(), conn.Close(), c.Close()) }), nil
}

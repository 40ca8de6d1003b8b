// Package queue carries tasks from the coordinator to the workers, on a NATS
// JetStream work queue in memory. It is a cache: whatever it loses is published
// again from the store. It uses nothing later than NATS 2.9.
package queue

import (
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

const (
	streamName = "NESTGRID"
	subject    = "nestgrid.tasks"

	requestTimeout = 5 * time.Second
)

// connect dials address, which has no login in it, or pipe if there is one.
func connect(address string, pipe wiring.Pipe, access Access, extra ...nats.Option) (*nats.Conn, error) {
	login, err := access.options(address)
	if err != nil {
		return nil, err
	}
	options := []nats.Option{
		nats.Name("nestgrid"),
		// The defaults give up for good after 60 tries, and take minutes to
		// notice a dead server.
		nats.MaxReconnects(-1),
		nats.ReconnectWait(500 * time.Millisecond),
		nats.PingInterval(10 * time.Second),
		// A thousand workers that shake hands at once take longer than the default.
		nats.Timeout(10 * time.Second),
		// What was said during an outage is stale by the end of it.
		nats.ReconnectBufSize(-1),
		// Every error that matters also fails a request or a pull. The default
		// handler writes to standard error.
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}
	if pipe != nil {
		options = append(options, nats.InProcessServer(pipe))
	}
	conn, err := nats.Connect(address, slices.Concat(options, login, extra)...)
	if err != nil {
		return nil, fmt.Errorf("connecting to NATS at %s: %w", address, err)
	}
	return conn, nil
}

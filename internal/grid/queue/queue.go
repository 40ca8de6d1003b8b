// Package queue carries tasks from the coordinator to the workers, on a NATS
// JetStream work queue in memory. It is a cache: whatever it loses is published
// again from the store. It uses nothing later than NATS 2.9.
package queue

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

const (
	streamName = "NESTGRID"
	subject    = "nestgrid.tasks"

	requestTimeout = 5 * time.Second
)

// connect dials address, or pipe if there is one.
func connect(address string, pipe wiring.Pipe, extra ...nats.Option) (*nats.Conn, error) {
	options := []nats.Option{
		nats.Name("nestgrid"),
		// The defaults give up for good after 60 tries, and take minutes to
		// notice a dead server.
		nats.MaxReconnects(-1),
		nats.ReconnectWait(500 * time.Millisecond),
		nats.PingInterval(10 * time.Second),
		// What was said during an outage is stale by the end of it.
		nats.ReconnectBufSize(-1),
		// Every error that matters also fails a request or a pull. The default
		// handler writes to standard error.
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}
	if pipe != nil {
		options = append(options, nats.InProcessServer(pipe))
	}
	conn, err := nats.Connect(address, append(options, extra...)...)
	if malformed := (*url.Error)(nil); errors.As(err, &malformed) {
		// Its text would repeat the URL, with any password.
		return nil, errors.New("the NATS address is not a URL; write it like nats://127.0.0.1:4222")
	} else if err != nil {
		return nil, fmt.Errorf("connecting to NATS at %s: %w", redact(address), err)
	}
	return conn, nil
}

// redact takes the credentials out of a comma-separated list of URLs.
func redact(address string) string {
	urls := strings.Split(address, ",")
	for i, u := range urls {
		urls[i] = u[strings.LastIndex(u, "@")+1:]
	}
	return strings.Join(urls, ",")
}

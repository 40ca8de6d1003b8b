// Package coordinator runs a cluster's one stateful process inside another
// program, as "nestgrid coordinator" does but without the dashboard. It keeps the
// runs, hands their shards to workers, and commits the results.
package coordinator

import (
	"log/slog"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/coordinator"
)

// Config says where a coordinator keeps its runs and where it listens. In any
// address, port 0 picks a free port. Name the fields that you set.
type Config struct {
	// Data is the folder of runs.
	Data string
	// Listen is the address for users and workers. The default is 127.0.0.1:7420.
	Listen string
	// HTTP is the address of the probes and metrics. The default is 127.0.0.1:7421.
	HTTP string
	// NATSListen is the address of the embedded NATS server. The default is
	// 127.0.0.1:7422.
	NATSListen string

	// NATS lists an external NATS server's URLs, in place of the embedded one.
	NATS string
	// NATSLogin and NATSWorkerLogin are files with the coordinator's login to it,
	// and the one that workers are given: a .creds file, an nkey seed,
	// user:password or a token.
	NATSLogin, NATSWorkerLogin string
	// NATSAuthority is a PEM file of the authority that signed its certificate.
	NATSAuthority string

	// Credentials is the coordinator's file from "nestgrid credentials", or its
	// text. It turns on TLS and authentication at every address.
	Credentials string
	// Insecure allows addresses other than loopback without that, although anyone
	// who can reach them can then read, submit and delete runs.
	Insecure bool

	// Heartbeat is how often workers report. One that misses ten is taken for
	// dead. The default is a second.
	Heartbeat time.Duration
	// Logger is slog.Default() if nil.
	Logger *slog.Logger

	_ struct{}
}

// Coordinator is a running coordinator.
type Coordinator struct{ running *coordinator.Coordinator }

// Start resumes every unfinished run in config.Data, and serves users and
// workers until Close.
func Start(config Config) (*Coordinator, error) {
	running, err := coordinator.Start(coordinator.Config{
		Data: config.Data, Listen: config.Listen, HTTP: config.HTTP, NATSListen: config.NATSListen,
		NATS: config.NATS, NATSLogin: config.NATSLogin, NATSWorkerLogin: config.NATSWorkerLogin, NATSAuthority: config.NATSAuthority,
		Credentials: config.Credentials, Insecure: config.Insecure, Heartbeat: config.Heartbeat, Logger: config.Logger,
	})
	if err != nil {
		return nil, err
	}
	return &Coordinator{running}, nil
}

// Addr is the address that users and workers connect to.
func (c *Coordinator) Addr() string { return c.running.Addr() }

// Close stops the coordinator within a few seconds. Its runs keep every committed
// shard, and carry on when a coordinator next starts on the same folder.
func (c *Coordinator) Close() error { return c.running.Close() }

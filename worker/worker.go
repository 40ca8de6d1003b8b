// Package worker computes a cluster's shards inside another program, as
// "nestgrid worker" does. A worker keeps nothing and needs no model files.
package worker

import (
	"context"
	"log/slog"

	"github.com/nestgrid/nestgrid/internal/grid/worker"
)

// Config says whom a worker works for, and how hard. Name the fields that you set.
type Config struct {
	// Server is the coordinator's host and port.
	Server string
	// Threads is the number of shards computed at once. The default is GOMAXPROCS.
	Threads int
	// Name is for people. The default is the host's name and the process id.
	Name string
	// Credentials is the worker's file from "nestgrid credentials", or its text.
	Credentials string
	// Insecure allows a Server or an HTTP address other than loopback without them.
	Insecure bool
	// HTTP, if set, is the address of the probes and metrics.
	HTTP string
	// Logger is slog.Default() if nil.
	Logger *slog.Logger

	_ struct{}
}

// Run works until ctx ends, commits what it has finished, and returns nil. It
// waits for a coordinator that is not up, however long that takes. It returns an
// error only if config is wrong or the coordinator refuses the worker.
func Run(ctx context.Context, config Config) error {
	return worker.Run(ctx, worker.Config{
		Server: config.Server, Threads: config.Threads, Name: config.Name,
		Credentials: config.Credentials, Insecure: config.Insecure, HTTP: config.HTTP, Logger: config.Logger,
	})
}

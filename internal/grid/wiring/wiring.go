// Package wiring holds what the grid's processes must agree on, and the parts
// of their configuration that are no promise to anyone outside this module.
package wiring

import (
	"context"
	"net"
	"net/http"
	"strconv"
	"time"

	"google.golang.org/grpc"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// Coordinator is the internal part of coordinator.Config.
type Coordinator struct {
	// Engine is this release's if nil.
	Engine job.Engine
	// Timings follow Config.Heartbeat if zero.
	Timings Timings
	// Local, if set, makes the coordinator serve this process alone.
	Local *Local
	// Dashboard, if set, serves the rest of the HTTP address.
	Dashboard Dashboard
}

// Dashboard makes the pages of a coordinator, which cannot import them: they are its
// client. conn has a user's rights, and credentials is nil if there is no TLS.
type Dashboard func(conn grpc.ClientConnInterface, credentials *security.Credentials, address net.Addr) http.Handler

// PipeSize is the buffer of a connection within one process.
const PipeSize = 256 << 10

// Local wires a coordinator into its user's process. Such a coordinator opens
// no port, and computes only the runs that it is asked to submit or resume.
type Local struct {
	Listener net.Listener
	// StartWorker is called whenever there is something to compute, and acts the first time.
	StartWorker func(nats Pipe)
	// Attach is called once, before the coordinator's Start returns.
	Attach func(Shortcuts)
}

// Shortcuts let a client and a worker in the coordinator's own process share its
// memory. Through the pipes, a large plan would be copied several times over.
type Shortcuts struct {
	Submit Submit
	Opened Opened
}

// Submit does what the call SubmitRun does, and has the same errors.
type Submit func(ctx context.Context, plan []byte, label *pb.Label, fresh bool) (*pb.Run, error)

// Opened returns the job of a run that is being computed, or else nil.
type Opened func(id string) job.Job

// Worker is the internal part of worker.Config.
type Worker struct {
	// Engine is this release's if nil.
	Engine job.Engine
	// Dial and NATS, if set, replace the network.
	Dial func(context.Context, string) (net.Conn, error)
	NATS Pipe
	// Opened, if set, is asked for a run's job before its plan is fetched.
	Opened Opened
}

// MaxThreads is the most that one worker may have.
const MaxThreads = 4096

// CheckThreads refuses a number of threads that no worker may have.
func CheckThreads(threads int) error {
	if threads < 0 || threads > MaxThreads {
		return fault.Usagef("threads is %d; expected 1 to %d, or 0 for every core", threads, MaxThreads)
	}
	return nil
}

// CheckServer refuses what cannot be a coordinator's address.
func CheckServer(address string) error {
	_, port, err := net.SplitHostPort(address)
	if _, outOfRange := strconv.ParseUint(port, 10, 16); err != nil || outOfRange != nil {
		return fault.Usagef("the server address %q is not HOST:PORT; write it like 127.0.0.1:7420", address)
	}
	return nil
}

// Pipe connects to a NATS server in this process.
type Pipe interface {
	InProcessConn() (net.Conn, error)
}

// Timings say how soon faults are noticed. No healthy run waits for them.
type Timings struct {
	// Heartbeat is how often workers report, and the coordinator reconciles.
	Heartbeat time.Duration
	// Lost is the silence after which a worker is taken for dead.
	Lost time.Duration
	// Stalled is how long a shard may stand still before another worker gets it.
	Stalled time.Duration
	// Unclaimed is how long a task may wait beside an idle thread before it is
	// published again.
	Unclaimed time.Duration
	// Lagging is the least age at which a slow shard is given to a second worker.
	Lagging time.Duration
}

// TimingsOf scales every timing from the heartbeat.
func TimingsOf(heartbeat time.Duration) Timings {
	return Timings{Heartbeat: heartbeat, Lost: 10 * heartbeat, Stalled: 30 * heartbeat, Unclaimed: 5 * heartbeat, Lagging: 2 * heartbeat}
}

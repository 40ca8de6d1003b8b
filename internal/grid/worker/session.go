package worker

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/url"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/nestgrid/nestgrid/internal/grid/queue"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/release"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

const (
	// callTimeout bounds the calls that carry next to nothing.
	callTimeout  = 10 * time.Second
	leaveTimeout = time.Second
)

// keepInTouch joins, sends heartbeats, and joins again whenever they fail. It
// returns nil when ctx ends, or the coordinator's refusal.
func (w *worker) keepInTouch(ctx context.Context) error {
	engine := w.config.Internal.Engine
	request := &pb.JoinRequest{
		WorkerId: w.id, Name: w.config.Name, Version: release.Version(), Threads: uint32(w.config.Threads),
		Protocol: wiring.Protocol, Numerics: engine.Numerics(), KnownAnswer: engine.KnownAnswer(),
	}
	var backoff wiring.Backoff
	for waiting := false; ; {
		// The first try fails fast, so that the log says at once what is wrong.
		err := w.join(ctx, request, grpc.WaitForReady(waiting))
		switch status.Code(err) {
		case codes.OK:
			w.log.Info("joined the coordinator", "server", w.config.Server, "name", w.config.Name, "threads", w.config.Threads)
			waiting, backoff = false, wiring.Backoff{}
			w.joined.Store(true)
			err = w.beatUntilError(ctx)
			w.joined.Store(false)
			// A task is no use to a worker that cannot commit it.
			w.source.Point(nil)
		case codes.FailedPrecondition, codes.InvalidArgument, codes.PermissionDenied:
			return fmt.Errorf("the coordinator at %s refused this worker: %s", w.config.Server, status.Convert(err).Message())
		case codes.Unimplemented:
			return fmt.Errorf("the server at %s is not a nestgrid coordinator of this version; check the address, and that both run the same release", w.config.Server)
		}
		if !waiting && ctx.Err() == nil {
			cause := status.Convert(err).Message()
			w.log.Warn("waiting for the coordinator", "server", w.config.Server, "error", cmp.Or(security.Diagnose(cause), cause))
			waiting = true
		}
		if !backoff.Wait(ctx) {
			return nil
		}
	}
}

func (w *worker) join(ctx context.Context, request *pb.JoinRequest, option grpc.CallOption) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := w.rpc.Join(ctx, request, option)
	if err != nil {
		return err
	}
	interval := response.GetHeartbeatInterval().AsDuration()
	if interval <= 0 {
		return status.Errorf(codes.Unimplemented, "a heartbeat every %v", interval)
	}
	w.interval.Store(int64(interval))
	access := response.GetQueueAccess()
	w.source.Admit(queue.Access{Login: access.GetLogin(), Authority: access.GetAuthority(), Embedded: access.GetEmbedded(), Credentials: w.credentials})
	w.point(response.GetQueue())
	return nil
}

func (w *worker) beatUntilError(ctx context.Context) error {
	ticker := time.NewTicker(w.beatInterval())
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
		case <-w.nudge:
		}
		if err := w.beat(ctx); err != nil {
			return err
		}
	}
}

func (w *worker) beatInterval() time.Duration { return time.Duration(w.interval.Load()) }

// beatSoon has the worker find out whether the queue or the coordinator is new.
func (w *worker) beatSoon() {
	select {
	case w.nudge <- struct{}{}:
	default:
	}
}

func (w *worker) beat(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	granted := w.granted()
	request := &pb.HeartbeatRequest{WorkerId: w.id}
	for _, h := range granted {
		request.Leases = append(request.Leases, &pb.Lease{Task: h.Task, Advanced: h.advanced.Swap(false) || h.computed.Load()})
	}
	response, err := w.rpc.Heartbeat(ctx, request)
	if err != nil {
		return err
	}
	for _, lease := range request.Leases {
		if lease.GetAdvanced() {
			granted[keyOf(lease.GetTask())].Extend()
		}
	}
	for _, task := range response.GetDrop() {
		if h := granted[keyOf(task)]; h != nil {
			h.cancel(errUnwanted)
		}
	}
	w.point(response.GetQueue())
	return nil
}

// leave spares the coordinator the wait for this worker's silence, which is all
// that happens if the call fails.
func (w *worker) leave(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, leaveTimeout)
	defer cancel()
	if _, err := w.rpc.Heartbeat(ctx, &pb.HeartbeatRequest{WorkerId: w.id, Leaving: true}); err == nil {
		w.log.Info("left the coordinator")
	}
}

func (w *worker) point(queue *pb.Queue) {
	if queue != nil {
		queue.Url = reachable(queue.GetUrl(), w.config.Server)
	}
	w.source.Point(queue)
}

// reachable puts the coordinator's host into the URL of a NATS server that
// listens on all of the coordinator's interfaces.
func reachable(natsURL, server string) string {
	u, err := url.Parse(natsURL)
	if err != nil || !net.ParseIP(u.Hostname()).IsUnspecified() {
		return natsURL
	}
	host, _, _ := net.SplitHostPort(server)
	u.Host = net.JoinHostPort(host, u.Port())
	return u.String()
}

// persist repeats a call for as long as the trouble is the network's or the
// coordinator's, and ctx lasts. A task that is not wanted gives errUnwanted.
func (w *worker) persist(ctx context.Context, call func(context.Context) error) error {
	var backoff wiring.Backoff
	for {
		// Ending the context frees a stream that was left half read.
		try, cancel := context.WithCancel(ctx)
		err := call(try)
		cancel()
		switch status.Code(err) {
		case codes.OK:
			return nil
		case codes.Aborted:
			return errUnwanted
		case codes.NotFound:
			w.beatSoon()
		case codes.Unavailable, codes.DeadlineExceeded, codes.Canceled, codes.ResourceExhausted:
		default:
			return fmt.Errorf("worker %s: %s", w.config.Name, status.Convert(err).Message())
		}
		if !backoff.Wait(ctx) {
			return context.Cause(ctx)
		}
	}
}

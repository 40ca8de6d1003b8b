package coordinator

import (
	"context"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/reflection"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// gracePeriod is how long calls may go on after Close.
const gracePeriod = time.Second

func (c *Coordinator) newServer(authorize func(ctx context.Context, method string) error, extra ...grpc.ServerOption) *grpc.Server {
	options := append(wiring.ServerOptions(),
		// gRPC does not recover from a handler's panic.
		grpc.ChainUnaryInterceptor(func(ctx context.Context, request any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (_ any, err error) {
			defer wiring.Recover(c.log, &err)
			if err := authorize(ctx, info.FullMethod); err != nil {
				return nil, err
			}
			return handle(ctx, request)
		}),
		grpc.ChainStreamInterceptor(func(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
			defer wiring.Recover(c.log, &err)
			if err := authorize(stream.Context(), info.FullMethod); err != nil {
				return err
			}
			return handle(service, stream)
		}))
	return grpc.NewServer(append(options, extra...)...)
}

func (c *Coordinator) serveGRPC() {
	var options []grpc.ServerOption
	if c.config.credentials != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(c.config.credentials.ServerTLS())))
	}
	c.grpc = c.newServer(c.authorize, options...)
	if c.config.Internal.Local == nil {
		reflection.Register(c.grpc)
		c.serveHealth()
	}
	pb.RegisterRunServiceServer(c.grpc, runService{c: c})
	pb.RegisterWorkerServiceServer(c.grpc, workerService{c: c})
	go func() {
		if err := c.grpc.Serve(c.listener); err != nil && c.ctx.Err() == nil {
			c.log.Error("no longer serving gRPC", "error", err)
		}
	}()
}

// ready tells whether tasks can reach workers.
func (c *Coordinator) ready() bool { return c.ctx.Err() == nil && c.publisher.Trouble() == nil }

// serveHealth keeps the standard health service in step with ready.
func (c *Coordinator) serveHealth() {
	server := health.NewServer()
	healthpb.RegisterHealthServer(c.grpc, server)
	update := func() {
		state := healthpb.HealthCheckResponse_NOT_SERVING
		if c.ready() {
			state = healthpb.HealthCheckResponse_SERVING
		}
		for _, service := range []string{"", pb.RunService_ServiceDesc.ServiceName, pb.WorkerService_ServiceDesc.ServiceName} {
			server.SetServingStatus(service, state)
		}
	}
	update()
	c.background.Go(func() {
		for wiring.Pause(c.ctx, c.config.Internal.Timings.Heartbeat) {
			update()
		}
		server.Shutdown()
	})
}

func (c *Coordinator) stopServing() {
	if c.http != nil {
		_ = c.http.Close()
	}
	if c.closeDashboard != nil {
		c.closeDashboard()
	}
	if c.grpc != nil {
		// GracefulStop waits for every stream and handler, and Stop for GracefulStop.
		stopped := make(chan struct{})
		go func() {
			c.grpc.GracefulStop()
			close(stopped)
		}()
		defer time.AfterFunc(gracePeriod, c.grpc.Stop).Stop()
		select {
		case <-stopped:
		case <-time.After(2 * gracePeriod):
			c.log.Warn("closing with a call still being handled")
		}
	}
	// A server closes its listener only if it got as far as serving.
	for _, listener := range []net.Listener{c.listener, c.httpListener} {
		if listener != nil {
			_ = listener.Close()
		}
	}
}

package coordinator

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"google.golang.org/grpc"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// gracePeriod is how long calls may go on after Close.
const gracePeriod = time.Second

func (c *Coordinator) serveGRPC() {
	c.grpc = grpc.NewServer(append(wiring.ServerOptions(),
		// gRPC does not recover from a handler's panic.
		grpc.ChainUnaryInterceptor(func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (_ any, err error) {
			defer wiring.Recover(c.log, &err)
			return handle(ctx, request)
		}),
		grpc.ChainStreamInterceptor(func(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
			defer wiring.Recover(c.log, &err)
			return handle(service, stream)
		}),
	)...)
	pb.RegisterRunServiceServer(c.grpc, runService{c: c})
	pb.RegisterWorkerServiceServer(c.grpc, workerService{c: c})
	go func() {
		if err := c.grpc.Serve(c.listener); err != nil && c.ctx.Err() == nil {
			c.log.Error("no longer serving gRPC", "error", err)
		}
	}()
}

func (c *Coordinator) serveHTTP() {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if err := c.publisher.Trouble(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		_, _ = fmt.Fprintln(w, "ok")
	})
	c.http = &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}
	go func() {
		if err := c.http.Serve(c.httpListener); !errors.Is(err, http.ErrServerClosed) {
			c.log.Error("no longer serving HTTP", "error", err)
		}
	}()
}

func (c *Coordinator) stopServing() {
	if c.http != nil {
		_ = c.http.Close()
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

package coordinator

import (
	"context"
	"net"
	"net/http"

	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// openDashboard gives the dashboard, if there is one, the users' service over a pipe.
// No certificate is asked for there: the dashboard checks its visitors', and logs what they do.
func (c *Coordinator) openDashboard() (http.Handler, error) {
	if c.config.Internal.Dashboard == nil {
		return nil, nil
	}
	pipe := bufconn.Listen(wiring.PipeSize)
	conn, err := wiring.Connect("localhost:0", grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return pipe.DialContext(ctx) }))
	if err != nil {
		return nil, err
	}
	server := c.newServer(func(context.Context, string) error { return nil })
	pb.RegisterRunServiceServer(server, runService{c: c, unlogged: true})
	go func() { _ = server.Serve(pipe) }() // A pipe fails only by being closed.
	c.closeDashboard = func() {
		_ = conn.Close()
		server.Stop()
	}
	return c.config.Internal.Dashboard(conn, c.config.credentials, c.httpListener.Addr()), nil
}

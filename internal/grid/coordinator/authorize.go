package coordinator

import (
	"context"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	"github.com/nestgrid/nestgrid/internal/grid/security"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// caller is who makes a call, and from where. Without TLS it has no identity.
func caller(ctx context.Context) (who security.Identity, address string) {
	p, ok := peer.FromContext(ctx)
	if !ok {
		return who, ""
	}
	if info, ok := p.AuthInfo.(credentials.TLSInfo); ok {
		who = security.Peer(&info.State)
	}
	return who, p.Addr.String()
}

// authorize lets workers call their service and nothing else of ours, and users
// every other. Anyone with a certificate may ask for health and reflection.
func (c *Coordinator) authorize(ctx context.Context, method string) error {
	if c.config.credentials == nil || strings.HasPrefix(method, "/grpc.") {
		return nil
	}
	needed := security.User
	if strings.HasPrefix(method, "/"+pb.WorkerService_ServiceDesc.ServiceName+"/") {
		needed = security.Worker
	}
	who, address := caller(ctx)
	if who.Role == needed {
		return nil
	}
	c.metrics.refusals.Inc()
	c.log.Warn("refused a call", "method", method, "by", who.Name, "role", who.Role, "address", address)
	return status.Errorf(codes.PermissionDenied, "credentials of the role %q cannot do this; give %s.pem", who.Role, needed)
}

// account logs who has changed a run.
func (s runService) account(ctx context.Context, what, id string, err error) {
	if who, address := caller(ctx); err == nil && !s.unlogged {
		s.c.log.Info(what, "run", id, "by", who.Name, "address", address)
	}
}

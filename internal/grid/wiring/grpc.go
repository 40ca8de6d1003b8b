package wiring

import (
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
)

// A client that pings more often than the server allows is disconnected.
const (
	pingInterval    = 20 * time.Second
	minPingInterval = 10 * time.Second
	pingTimeout     = 10 * time.Second
)

// Fixed flow-control windows spare the pings with which gRPC would size them,
// which would add a round trip to nearly every small call.
const (
	streamWindow = 1 << 20
	connWindow   = 8 << 20
)

// Connect returns a lazy connection to a coordinator. Later options win, so
// extra may replace the credentials.
func Connect(addr string, extra ...grpc.DialOption) (*grpc.ClientConn, error) {
	options := []grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithConnectParams(grpc.ConnectParams{
			// The default backs off to two minutes, and giving any parameters
			// zeroes the connection timeout.
			Backoff:           backoff.Config{BaseDelay: 50 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: 5 * time.Second},
			MinConnectTimeout: 20 * time.Second,
		}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingInterval, Timeout: pingTimeout, PermitWithoutStream: true}),
		grpc.WithStaticStreamWindowSize(streamWindow),
		grpc.WithStaticConnWindowSize(connWindow),
		// A status carries the answer, whole.
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(MaxAnswer + 2*MaxLabel)),
	}
	// Passthrough leaves names to the dialler, which looks them up at every
	// attempt: a coordinator may come back at another address.
	return grpc.NewClient("passthrough:///"+addr, append(options, extra...)...)
}

// ServerOptions are the coordinator's side of what Connect sets.
func ServerOptions() []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: minPingInterval, PermitWithoutStream: true}),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: pingInterval, Timeout: pingTimeout}),
		grpc.StaticStreamWindowSize(streamWindow),
		grpc.StaticConnWindowSize(connWindow),
		// Handlers on standing goroutines need not grow a new stack for each call.
		grpc.NumStreamWorkers(64),
	}
}

package queue

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/nestgrid/nestgrid/internal/grid/security"
)

// Server is a NATS server in this process.
type Server struct {
	nats    *server.Server
	scratch string
	// secret is empty without TLS.
	secret string
}

// Embed starts a server that listens at listen, or nowhere if that is empty.
// JetStream insists on a folder even when it stores nothing, so it gets its own
// inside dir. With credentials, it admits only workers and its own process.
func Embed(listen, dir string, credentials *security.Credentials, log *slog.Logger) (*Server, error) {
	options := &server.Options{
		DontListen: listen == "",
		// Otherwise it would end the whole process on SIGTERM.
		NoSigs:                 true,
		JetStream:              true,
		JetStreamMaxMemory:     2 * streamBytes,
		JetStreamMaxStore:      1,
		DisableJetStreamBanner: true,
	}
	if listen != "" {
		var err error
		if options.Host, options.Port, err = hostAndPort(listen); err != nil {
			return nil, fmt.Errorf("the NATS address %q is not HOST:PORT; write it like 127.0.0.1:7422", listen)
		}
	}
	var secret string
	if credentials != nil {
		secret = rand.Text()
		options.CustomClientAuthentication = guard{secret}
		// A thousand workers may all shake hands at once.
		options.TLSConfig, options.TLSTimeout, options.AuthTimeout = credentials.ServerTLS(), 20, 20
	}
	scratch, err := os.MkdirTemp(dir, ".nats-")
	if err != nil {
		return nil, fmt.Errorf("starting NATS: %w", err)
	}
	options.StoreDir = scratch
	ns, err := server.NewServer(options)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("starting NATS: %w", err), os.RemoveAll(scratch))
	}
	s := &Server{nats: ns, scratch: scratch, secret: secret}
	logger := &serverLog{log: log}
	ns.SetLogger(logger, false, false)
	ns.Start()
	if fatal := logger.fatal.Load(); fatal != nil {
		return nil, errors.Join(fmt.Errorf("starting NATS: %s", *fatal), s.Close())
	}
	if !ns.ReadyForConnections(requestTimeout) {
		return nil, errors.Join(errors.New("starting NATS: it did not become ready"), s.Close())
	}
	// Nothing is written there after start-up, and this way kill -9 leaves nothing.
	if err := os.RemoveAll(scratch); err != nil {
		return nil, errors.Join(fmt.Errorf("starting NATS: %w", err), s.Close())
	}
	return s, nil
}

func hostAndPort(address string) (string, int, error) {
	host, text, err := net.SplitHostPort(address)
	if err != nil {
		return "", 0, err
	}
	port, err := strconv.ParseUint(text, 10, 16)
	if port == 0 {
		// To NATS, 0 means 4222.
		return host, server.RANDOM_PORT, err
	}
	return host, int(port), err
}

// URL is where the server listens. It is empty if it does not.
func (s *Server) URL() string {
	switch addr := s.nats.Addr(); {
	case addr == nil:
		return ""
	case s.secret != "":
		return "tls://" + addr.String()
	default:
		return "nats://" + addr.String()
	}
}

// Access admits this process, over InProcessConn.
func (s *Server) Access() Access { return Access{Login: s.secret} }

// InProcessConn connects to the server without the network.
func (s *Server) InProcessConn() (net.Conn, error) { return s.nats.InProcessConn() }

// Close stops the server.
func (s *Server) Close() error {
	s.nats.Shutdown()
	s.nats.WaitForShutdown()
	return os.RemoveAll(s.scratch)
}

// serverLog passes on the server's warnings. The server's own logger would end
// the process at a fatal error, such as a port in use.
type serverLog struct {
	log   *slog.Logger
	fatal atomic.Pointer[string]
}

func (*serverLog) Tracef(string, ...any)  {}
func (*serverLog) Debugf(string, ...any)  {}
func (*serverLog) Noticef(string, ...any) {}

func (l *serverLog) Warnf(format string, args ...any) {
	l.log.Warn("NATS server", "says", fmt.Sprintf(format, args...))
}

func (l *serverLog) Errorf(format string, args ...any) {
	level, text := slog.LevelError, fmt.Sprintf(format, args...)
	// Every TCP health check is one of these.
	if strings.Contains(text, "TLS handshake error: EOF") {
		level = slog.LevelDebug
	}
	l.log.Log(context.Background(), level, "NATS server", "says", text)
}

func (l *serverLog) Fatalf(format string, args ...any) {
	l.fatal.CompareAndSwap(nil, new(fmt.Sprintf(format, args...)))
	l.Errorf(format, args...)
}

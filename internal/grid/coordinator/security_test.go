package coordinator

import (
	"bytes"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// keys is a folder of credentials.
type keys struct {
	t   *testing.T
	dir string
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newKeys(t *testing.T) keys {
	k := keys{t, t.TempDir()}
	must(security.Issue(k.dir, nil, nil))
	return k
}

func (k keys) path(role security.Role) string { return filepath.Join(k.dir, string(role)+".pem") }

func (k keys) of(role security.Role) *security.Credentials {
	return must(security.Load(k.path(role), role))
}

func (k keys) options(role security.Role) []grpc.DialOption {
	return must(k.of(role).DialOptions("", false))
}

func (k keys) connect(c *Coordinator, role security.Role) *grpc.ClientConn {
	conn := must(wiring.Connect(c.Addr(), k.options(role)...))
	k.t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (k keys) file(name, text string) string {
	path := filepath.Join(k.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		k.t.Fatal(err)
	}
	return path
}

type logBuffer struct {
	sync.Mutex
	bytes.Buffer
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.Buffer.Write(p)
}

// finishARun secures a coordinator and a worker, and has a user run a job on
// them. It returns all that they have logged so far.
func (k keys) finishARun(config Config) (c *Coordinator, log string) {
	t, text := k.t, &logBuffer{}
	config.Logger = slog.New(slog.NewTextHandler(io.MultiWriter(text, t.Output()), &slog.HandlerOptions{Level: slog.LevelDebug}))
	config.Data, config.Listen, config.HTTP = t.TempDir(), anyPort, anyPort
	config.Credentials = string(must(os.ReadFile(k.path(security.Coordinator))))
	config.Internal = wiring.Coordinator{Engine: &gridtest.Engine{}, Timings: calm}
	c = must(Start(config))
	t.Cleanup(func() { _ = c.Close() })

	ctx, stop := context.WithCancel(t.Context())
	var working sync.WaitGroup
	defer working.Wait()
	defer stop()
	working.Go(func() {
		err := worker.Run(ctx, worker.Config{Server: c.Addr(), Credentials: k.path(security.Worker), HTTP: anyPort, Logger: config.Logger,
			Internal: wiring.Worker{Engine: &gridtest.Engine{}}})
		if err != nil {
			t.Error(err)
		}
	})
	user := must(client.Dial(ctx, c.Addr(), k.options(security.User)...))
	defer func() { _ = user.Close() }()
	gridtest.Finish(t, user, gridtest.Submit(t, user, small), small)
	text.Lock()
	defer text.Unlock()
	return c, text.String()
}

func TestEachRoleCanCallOnlyItsOwnService(t *testing.T) {
	t.Parallel()
	ctx, k := gridtest.Context(t), newKeys(t)
	c, log := k.finishARun(Config{NATSListen: anyPort})
	if !strings.Contains(log, `msg="run submitted"`) || !strings.Contains(log, "by=user") || strings.Contains(log, "-----") {
		t.Error("the log should name who submitted, and hold no credentials")
	}
	for _, role := range []security.Role{security.User, security.Worker, security.Monitor, security.Coordinator} {
		conn := k.connect(c, role)
		for owner, service := range map[security.Role]grpc.ServiceDesc{security.User: pb.RunService_ServiceDesc, security.Worker: pb.WorkerService_ServiceDesc} {
			var methods []string
			for _, m := range service.Methods {
				methods = append(methods, m.MethodName)
			}
			for _, s := range service.Streams {
				methods = append(methods, s.StreamName)
			}
			for _, method := range methods {
				// Every request is valid when empty, and so is any reply as this type.
				err := conn.Invoke(ctx, "/"+service.ServiceName+"/"+method, &pb.ListWorkersRequest{}, &pb.ListWorkersRequest{})
				if refused := status.Code(err) == codes.PermissionDenied; refused != (role != owner) {
					t.Errorf("%s calling %s: %v", role, method, err)
				}
			}
		}
	}

	conn := k.connect(c, security.Monitor)
	if got, err := healthpb.NewHealthClient(conn).Check(ctx, &healthpb.HealthCheckRequest{}); got.GetStatus() != healthpb.HealthCheckResponse_SERVING {
		t.Errorf("health is %v, %v", got, err)
	}
	stream := must(reflectionpb.NewServerReflectionClient(conn).ServerReflectionInfo(ctx))
	err := stream.Send(&reflectionpb.ServerReflectionRequest{MessageRequest: &reflectionpb.ServerReflectionRequest_ListServices{}})
	if got := must(stream.Recv()).String(); err != nil || !strings.Contains(got, "nestgrid.v1.RunService") {
		t.Errorf("reflection lists %s, %v", got, err)
	}
}

func TestStrangersAreToldWhatIsWrong(t *testing.T) {
	t.Parallel()
	k := newKeys(t)
	c, _ := k.finishARun(Config{NATSListen: anyPort})
	for advice, try := range map[string]struct {
		address string
		options []grpc.DialOption
	}{
		"give --credentials":   {c.Addr(), nil},
		"under your authority": {c.Addr(), newKeys(t).options(security.User)},
		"does not use TLS":     {newCluster(t).Addr(), k.options(security.User)},
	} {
		t.Run(advice, func(t *testing.T) {
			t.Parallel()
			_, err := client.Dial(gridtest.Context(t), try.address, try.options...)
			gridtest.WantError(t, err, client.ErrUnreachable, advice)
		})
	}
}

func TestOnlyWorkersGetIntoNATSAndTheyCannotPublishTasks(t *testing.T) {
	t.Parallel()
	k := newKeys(t)
	c, _ := k.finishARun(Config{NATSListen: anyPort})
	foreign, anonymous := k.of(security.Worker).ClientTLS(), k.of(security.Worker).ClientTLS()
	foreign.Certificates, anonymous.Certificates = newKeys(t).of(security.Worker).ClientTLS().Certificates, nil
	for who, settings := range map[string]*tls.Config{"a user": k.of(security.User).ClientTLS(), "another cluster's worker": foreign, "nobody": anonymous} {
		if conn, err := nats.Connect(c.nats.URL(), nats.Secure(settings), nats.Name("w")); err == nil {
			conn.Close()
			t.Errorf("%s got in", who)
		}
	}

	refusals := make(chan error, 1)
	conn := must(nats.Connect(c.nats.URL(), nats.Secure(k.of(security.Worker).ClientTLS()), nats.Name("w"),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { refusals <- err })))
	defer conn.Close()
	for _, subject := range []string{"nestgrid.tasks", "$JS.API.STREAM.DELETE.NESTGRID", "$JS.API.STREAM.PURGE.NESTGRID", "nestgrid.inbox.other.1"} {
		if err := conn.Publish(subject, nil); err != nil {
			t.Fatal(err)
		}
		gridtest.WantError(t, gridtest.Receive(t, refusals), nats.ErrPermissionViolation, subject)
	}
	must(conn.SubscribeSync("nestgrid.inbox.>"))
	gridtest.WantError(t, gridtest.Receive(t, refusals), nats.ErrPermissionViolation)
}

func TestMetricsNeedACertificateAndProbesDoNot(t *testing.T) {
	t.Parallel()
	k := newKeys(t)
	c, _ := k.finishARun(Config{NATSListen: anyPort})
	anonymous := k.of(security.User).ClientTLS()
	anonymous.Certificates = nil
	for _, try := range []struct {
		settings *tls.Config
		path     string
		code     int
		text     string
	}{
		{anonymous, "/healthz", 200, "ok"}, {anonymous, "/readyz", 200, "ok"}, {anonymous, "/metrics", 403, "certificate"},
		{anonymous, "/", 403, "certificate"}, {k.of(security.Worker).ClientTLS(), "/metrics", 403, "certificate"},
		{k.of(security.Monitor).ClientTLS(), "/metrics", 200, "\nnestgrid_shards_committed_total 12\n"},
	} {
		browser := http.Client{Transport: &http.Transport{TLSClientConfig: try.settings, DisableKeepAlives: true}, Timeout: time.Minute}
		response := must(browser.Get("https://" + c.httpListener.Addr().String() + try.path))
		text := string(must(io.ReadAll(response.Body)))
		if _ = response.Body.Close(); response.StatusCode != try.code || !strings.Contains(text, try.text) {
			t.Errorf("%s gave %s:\n%s", try.path, response.Status, text)
		}
	}
}

func TestAnExternalNATSWithTLSAndLogins(t *testing.T) {
	t.Parallel()
	k, pair := newKeys(t), must(nkeys.CreateUser())
	seed, public := string(must(pair.Seed())), must(pair.PublicKey())
	options := must(server.ProcessConfigFile(k.file("nats.conf", fmt.Sprintf(`
		listen: "127.0.0.1:-1"
		jetstream {store_dir: %q}
		tls {cert_file: %[2]q, key_file: %[2]q}
		authorization {users: [
			{user: coordinator, password: sesame}
			{nkey: %s, permissions: {
				publish: ["$JS.API.CONSUMER.MSG.NEXT.NESTGRID.*", "$JS.API.CONSUMER.INFO.NESTGRID.*", "$JS.ACK.>"]
				subscribe: "nestgrid.inbox.>"}}]}`, t.TempDir(), k.path(security.Coordinator), public))))
	options.NoSigs = true
	external := must(server.NewServer(options))
	external.Start()
	t.Cleanup(external.Shutdown)
	if !external.ReadyForConnections(time.Minute) {
		t.Fatal("NATS did not start")
	}
	_, log := k.finishARun(Config{NATS: "tls://coordinator:sesame@" + external.Addr().String(),
		NATSWorkerLogin: k.file("worker.nk", seed+"\n"), NATSAuthority: k.path("ca")})
	if strings.Contains(log, "sesame") || strings.Contains(log, seed) {
		t.Error("a secret is in the log")
	}
}

// Nothing is dialled or bound: the settings alone are refused.
func TestUnsafeSettingsAreRefused(t *testing.T) {
	t.Parallel()
	k := newKeys(t)
	own := k.path(security.Coordinator)
	for advice, config := range map[string]Config{
		"needs tls://":               {NATS: "nats://user:sesame@nats.invalid:4222"},
		"and --nats-login":           {NATS: "tls://nats.invalid:4222"},
		"their own with":             {NATS: "nats://user:sesame@127.0.0.1:1", Credentials: own},
		"has no certificate":         {NATS: "tls://127.0.0.1:1", NATSAuthority: k.file("empty", "sesame")},
		"several lines":              {NATS: "nats://127.0.0.1:1", NATSLogin: k.file("lines", "user\nsesame")},
		"expected the path":          {NATS: "nats://127.0.0.1:1", NATSLogin: "sesame"},
		"must not have":              {NATS: "nats://user:sesame@127.0.0.1:1", NATSWorkerLogin: k.file("same", "user:sesame\n"), Credentials: own},
		"give coordinator.pem":       {Credentials: k.path(security.Worker)},
		"not a certificate with its": {Credentials: "-----BEGIN sesame"},
	} {
		config.Data = "runs"
		_, err := settle(config)
		if gridtest.WantError(t, err, fault.ErrUsage, advice); err != nil && strings.Contains(err.Error(), "sesame") {
			t.Errorf("a secret is in: %v", err)
		}
	}
	if _, err := settle(Config{Data: "runs", Listen: ":0", HTTP: ":0", NATSListen: ":0", Credentials: own}); err != nil {
		t.Errorf("credentials should allow any address: %v", err)
	}
}

package dashboard

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/coordinator"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/local"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/submit"
)

const hostile = `<script>document.title="run"</script><img src=x> & "Life"`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// heldEngine is the real one, but computes only a percentage of a nested run's scenarios.
type heldEngine struct {
	estimate.Engine
	percent atomic.Int64
}

type heldJob struct {
	job.Job
	job.Previewer
	engine *heldEngine
}

func (e *heldEngine) Open(encoded []byte) (job.Job, error) {
	j, err := e.Engine.Open(encoded)
	previewer, _ := j.(job.Previewer)
	return heldJob{j, previewer, e}, err
}

func (j heldJob) Compute(ctx context.Context, stage job.Stage, shard int, advance func()) ([]float64, error) {
	for stage.Name == "valuing at year one" && 100*shard >= int(j.engine.percent.Load())*stage.Shards {
		if advance(); !wiring.Pause(ctx, 5*time.Millisecond) {
			return nil, ctx.Err()
		}
	}
	return j.Job.Compute(ctx, stage, shard, advance)
}

type logText struct {
	sync.Mutex
	strings.Builder
}

func (l *logText) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.Builder.Write(p)
}

func (l *logText) String() string {
	l.Lock()
	defer l.Unlock()
	return l.Builder.String()
}

// site is a dashboard with its grid.
type site struct {
	t      *testing.T
	url    string
	client *client.Client
	engine heldEngine
	log    logText
	// down makes a folder's server hang up on every request.
	down atomic.Bool
}

func (s *site) logger() *slog.Logger { return slog.New(slog.NewTextHandler(&s.log, nil)) }

func serveFolder(t *testing.T, dir string) *site {
	s := &site{t: t}
	s.client = must(local.Open(dir, &s.engine, 1))
	pages := New(Config{Client: s.client, Folder: "runs", Hosts: []string{"Risk.Example"}, Log: s.logger()})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.down.Load() {
			panic(http.ErrAbortHandler)
		}
		pages.ServeHTTP(w, r)
	}))
	t.Cleanup(func() {
		server.Close()
		_ = s.client.Close()
	})
	s.url = server.URL
	return s
}

// serveCluster has one worker with a hostile name, and credentials in keys, of which ada has her own.
func serveCluster(t *testing.T) (s *site, keys string) {
	s, keys = &site{t: t}, t.TempDir()
	must(security.Issue(keys, []string{"grid.example"}, []string{"ada"}))
	const anyPort = "127.0.0.1:0"
	c := must(coordinator.Start(coordinator.Config{Data: t.TempDir(), Listen: anyPort, HTTP: anyPort, NATSListen: anyPort,
		Credentials: filepath.Join(keys, "coordinator.pem"), Logger: s.logger(),
		Internal: wiring.Coordinator{Engine: &s.engine, Dashboard: func(conn grpc.ClientConnInterface, own *security.Credentials, at net.Addr) http.Handler {
			s.url, s.client = "https://"+at.String(), client.New(conn, "", nil, func() error { return nil })
			return New(Config{Client: s.client, Credentials: own, Log: s.logger()})
		}}}))
	ctx, stop := context.WithCancel(context.Background())
	var working sync.WaitGroup
	working.Go(func() {
		err := worker.Run(ctx, worker.Config{Server: c.Addr(), Name: "<b>node-1</b>", Threads: 1, Credentials: filepath.Join(keys, "worker.pem"),
			Logger: s.logger(), Internal: wiring.Worker{Engine: &s.engine}})
		if err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(func() {
		stop()
		working.Wait()
		_ = c.Close()
	})
	return s, keys
}

// start submits a small model under a name.
func (s *site) start(name string, task plan.Task, sets ...string) string {
	m := must(model.Load(filepath.Join("..", "..", "examples", "gmab-exact"), append([]string{"run.outer=40000", "run.inner=200", "run.base_paths=100000"}, sets...)))
	m.Name, m.Currency = name, "EUR"
	return must(submit.Start(s.t.Context(), s.client, m, task, false)).ID
}

func (s *site) finish(id string) client.Status {
	return must(s.client.Wait(gridtest.Context(s.t), id, nil))
}

// ask makes a request, with headers as names and values in turn, and checks the answer's code and some of its words.
func (s *site) ask(by http.RoundTripper, request string, headers []string, code int, words ...string) (http.Header, string) {
	s.t.Helper()
	method, path, _ := strings.Cut(request, " ")
	r := must(http.NewRequestWithContext(gridtest.Context(s.t), method, s.url+path, nil))
	for i := 0; i < len(headers); i += 2 {
		if r.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			r.Host = headers[i+1]
		}
	}
	response := must(by.RoundTrip(r))
	defer func() { _ = response.Body.Close() }()
	text := string(must(io.ReadAll(response.Body)))
	if response.StatusCode != code {
		s.t.Errorf("%s with %q gave %s, want %d:\n%.2000s", request, headers, response.Status, code, text)
	}
	for _, word := range words {
		if !strings.Contains(text, word) {
			s.t.Errorf("%s does not say %q:\n%.4000s", request, word, text)
		}
	}
	return response.Header, text
}

var plain = &http.Transport{DisableKeepAlives: true}

func (s *site) get(path string, code int, words ...string) (http.Header, string) {
	s.t.Helper()
	return s.ask(plain, "GET "+path, nil, code, words...)
}

// await reloads a page until it says something.
func (s *site) await(path, words string) {
	s.t.Helper()
	for ctx := gridtest.Context(s.t); ; {
		if _, text := s.get(path, http.StatusOK); strings.Contains(text, words) {
			return
		} else if !wiring.Pause(ctx, 50*time.Millisecond) {
			s.t.Fatalf("%s never said %q:\n%s", path, words, text)
		}
	}
}

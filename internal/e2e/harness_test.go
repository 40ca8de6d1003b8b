//go:build unix

package e2e

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
)

// shortRun has about a dozen shards, and takes a fraction of a second.
var shortRun = []string{"run", example("va-book"), "--json", "--set", "run.method=nested",
	"--set", "run.outer=24000", "--set", "run.inner=200", "--set", "run.base_paths=1000"}

var undisturbedRun struct {
	sync.Mutex
	reply
}

// undisturbed is the result of shortRun in one process, with its number of shards.
func undisturbed(t *testing.T) reply {
	t.Helper()
	undisturbedRun.Lock()
	defer undisturbedRun.Unlock()
	if undisturbedRun.Digest == "" {
		data := t.TempDir()
		r := start(t, nil, with(shortRun, "--data", data)...).reply()
		if r.ShardsTotal = ask(t, "status", r.RunID, "--data", data).ShardsTotal; r.ShardsTotal < 11 {
			t.Fatalf("shortRun has %d shards, too few to be disturbed half way; raise its run.outer", r.ShardsTotal)
		}
		undisturbedRun.reply = r
	}
	return undisturbedRun.reply
}

var firstPort, portsTaken = rand.Int32(), atomic.Int32{}

// freeAddress is below the ports that systems hand out, so that no connection
// takes it while its server is down.
func freeAddress(t *testing.T) string {
	t.Helper()
	const lowest, count = 12000, 20000
	for range 100 {
		address := fmt.Sprint("127.0.0.1:", lowest+(firstPort%count+portsTaken.Add(1))%count)
		if listener, err := net.Listen("tcp", address); err == nil {
			check(t, listener.Close())
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

// A cluster is one test's processes, and their shortRun.
type cluster struct {
	t    *testing.T
	want reply
	// role and flags start the coordinator, and may be changed before it starts.
	role                       string
	flags                      []string
	data, gates, address, http string
	coordinator                *process
}

// newCluster lets the test run beside the others, since most of its time is waiting.
func newCluster(t *testing.T) *cluster {
	t.Parallel()
	return clusterFor(t, undisturbed(t))
}

func clusterFor(t *testing.T, want reply) *cluster {
	return &cluster{t: t, want: want, role: "command", data: t.TempDir(), gates: t.TempDir(), address: freeAddress(t), http: freeAddress(t)}
}

// start waits until the coordinator serves. The flags hold for later starts too.
func (c *cluster) start(flags ...string) *cluster {
	c.t.Helper()
	c.flags = with(c.flags, flags...)
	args := with([]string{"coordinator", "--data", c.data, "--listen", c.address, "--http", c.http, "--heartbeat", "100ms"}, c.flags...)
	if !slices.Contains(args, "--nats") {
		args = append(args, "--nats-listen", "127.0.0.1:0")
	}
	c.coordinator = startAs(c.t, c.role, nil, args...)
	c.coordinator.await("Listening on")
	return c
}

func (c *cluster) worker(q quirks) *process {
	c.t.Helper()
	q.Server, q.Gates = cmp.Or(q.Server, c.address), c.gates
	text, err := json.Marshal(q)
	check(c.t, err)
	return startAs(c.t, "worker", nil, string(text))
}

// submit starts a client that waits for the result.
func (c *cluster) submit() *process {
	c.t.Helper()
	return start(c.t, nil, with(shortRun, "--server", c.address)...)
}

// halfWay returns once the run is held up at its early shard, by its only worker,
// with all before that committed.
func (c *cluster) halfWay(q quirks) (client, worker *process) {
	c.t.Helper()
	q.Holds = append(q.Holds, early)
	client, worker = c.submit(), c.worker(q)
	worker.await("holding early")
	client.await("run " + c.want.RunID)
	c.reach(earlyShard + 1)
	return client, worker
}

func (c *cluster) open(gate place) {
	c.t.Helper()
	check(c.t, os.WriteFile(filepath.Join(c.gates, string(gate)), nil, 0o600))
}

func (c *cluster) status() reply {
	c.t.Helper()
	return ask(c.t, "status", c.want.RunID, "--server", c.address)
}

func (c *cluster) reach(shards int) {
	c.t.Helper()
	eventually(c.t, fmt.Sprint(shards, " shards are committed"), func() bool { return c.status().ShardsDone >= shards })
}

// awaitProblem waits until the run goes on, but with a reason for being held up.
func (c *cluster) awaitProblem(words string) {
	c.t.Helper()
	eventually(c.t, "the status says "+words, func() bool {
		s := c.status()
		return s.State == "running" && strings.Contains(s.Error, words)
	})
}

// finish checks that a client prints the undisturbed result.
func (c *cluster) finish(client *process) {
	c.t.Helper()
	if got := client.reply(); got.Digest != c.want.Digest || got.SCR != c.want.SCR {
		c.t.Errorf("got %+v, want %+v", got, c.want)
	}
	if s := c.status(); s.ShardsDone != c.want.ShardsTotal || s.ShardsTotal != c.want.ShardsTotal {
		c.t.Errorf("counted %d of %d shards, want %d", s.ShardsDone, s.ShardsTotal, c.want.ShardsTotal)
	}
}

// resume finishes a run that has stopped, on a sound worker.
func (c *cluster) resume() {
	c.t.Helper()
	start(c.t, nil, "worker", "--server", c.address, "--threads", "1")
	c.finish(start(c.t, nil, "resume", c.want.RunID, "--server", c.address, "--json"))
}

func (c *cluster) metric(name string) int {
	c.t.Helper()
	response, err := http.Get("http://" + c.http + "/metrics")
	check(c.t, err)
	text, err := io.ReadAll(response.Body)
	check(c.t, errors.Join(err, response.Body.Close()))
	found := regexp.MustCompile(`(?m)^nestgrid_` + name + ` (\d+)$`).FindSubmatch(text)
	if found == nil {
		c.t.Fatalf("no metric %s in %s", name, text)
	}
	n, err := strconv.Atoi(string(found[1]))
	check(c.t, err)
	return n
}

// kill is kill -9 of all the processes at once.
func kill(processes ...*process) {
	for _, p := range processes {
		p.signal(syscall.SIGKILL)
	}
	for _, p := range processes {
		p.wait()
	}
}

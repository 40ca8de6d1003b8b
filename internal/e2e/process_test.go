//go:build unix

package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/cli"
)

// asCommand makes the test binary behave as nestgrid, which spares a build.
const asCommand = "NESTGRID_TEST_AS_COMMAND"

// patience bounds every process and every wait. Nothing should come near it.
const patience = 3 * time.Minute

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		os.Exit(cli.Main())
	}
	os.Exit(m.Run())
}

func example(name string) string { return filepath.Join("..", "..", "examples", name, "model.yaml") }

// output is written by a process while a test reads it.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

// start runs nestgrid until it ends, or the test does.
func start(t *testing.T, env []string, args ...string) *process {
	t.Helper()
	return startProgram(t, os.Args[0], append([]string{asCommand + "=1", "NESTGRID_SERVER=", "NESTGRID_DATA="}, env...), args...)
}

func startProgram(t *testing.T, program string, env []string, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	p := &process{t: t, cmd: exec.CommandContext(ctx, program, args...), ended: make(chan struct{})}
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = append(os.Environ(), env...), &p.stdout, &p.stderr
	if err := p.cmd.Start(); err != nil {
		cancel()
		t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait() // The exit code tells.
		close(p.ended)
	}()
	t.Cleanup(func() {
		cancel()
		<-p.ended
		if t.Failed() {
			t.Logf("%v said:\n%s", args, p.stderr.String())
		}
	})
	return p
}

func (p *process) signal(s os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(s); err != nil {
		p.t.Fatalf("signalling %v: %v", p.cmd.Args[1:], err)
	}
}

// wait gives the exit code, which is -1 after a signal.
func (p *process) wait() int {
	<-p.ended
	return p.cmd.ProcessState.ExitCode()
}

// reply has the keys of every command's JSON that the tests read.
type reply struct {
	RunID       string `json:"run_id"`
	Digest      string
	SCR         float64
	State       string
	ShardsDone  int `json:"shards_done"`
	ShardsTotal int `json:"shards_total"`
	Error       string
	Address     string
	Runs        []reply
	Workers     []struct {
		Name         string
		Shards, Busy int
	}
}

// reply waits for a process that must succeed, and reads its JSON.
func (p *process) reply() (r reply) {
	p.t.Helper()
	if code := p.wait(); code != 0 {
		p.t.Fatalf("%v: exit %d", p.cmd.Args[1:], code)
	}
	if err := json.Unmarshal([]byte(p.stdout.String()), &r); err != nil {
		p.t.Fatalf("%v: %v in %q", p.cmd.Args[1:], err, p.stdout.String())
	}
	return r
}

// ask runs a command in this process, which is quick enough to poll with.
func ask(t *testing.T, args ...string) (r reply) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := cli.Run(t.Context(), append(args, "--json"), &stdout, &stderr); code != 0 {
		t.Fatalf("%v: exit %d: %s", args, code, &stderr)
	}
	if err := json.Unmarshal(stdout.Bytes(), &r); err != nil {
		t.Fatalf("%v: %v in %q", args, err, &stdout)
	}
	return r
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

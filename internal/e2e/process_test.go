//go:build unix

package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/cli"
)

// patience bounds every process and every wait. Nothing should come near it.
const patience = 3 * time.Minute

func TestMain(m *testing.M) {
	if play := roles[os.Getenv(roleVariable)]; play != nil {
		if err := play(); err != nil {
			log.Fatal(err)
		}
		return
	}
	// The tests spend their time waiting, so many fit on a core. -parallel still wins.
	if err := flag.Set("test.parallel", "12"); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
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
	return startAs(t, "command", env, args...)
}

func startAs(t *testing.T, role string, env []string, args ...string) *process {
	t.Helper()
	env = append([]string{roleVariable + "=" + role, "NESTGRID_SERVER=", "NESTGRID_DATA=", "NESTGRID_NATS=", "NESTGRID_CREDENTIALS="}, env...)
	return startProgram(t, os.Args[0], isolation(role), env, args...)
}

func startProgram(t *testing.T, program string, attributes *syscall.SysProcAttr, env []string, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	p := &process{t: t, cmd: exec.CommandContext(ctx, program, args...), ended: make(chan struct{})}
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = append(os.Environ(), env...), &p.stdout, &p.stderr
	p.cmd.SysProcAttr = attributes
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

func (p *process) over() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// await waits until the process has written words, to either stream.
func (p *process) await(words string) {
	p.t.Helper()
	eventually(p.t, "a process says "+words, func() bool {
		over := p.over()
		said := strings.Contains(p.stdout.String(), words) || strings.Contains(p.stderr.String(), words)
		if over && !said {
			p.t.Fatalf("%v ended without saying %q", p.cmd.Args[1:], words)
		}
		return said
	})
}

// stops checks how a process ends, and what it says on standard error.
func (p *process) stops(code int, words ...string) {
	p.t.Helper()
	if got := p.wait(); got != code {
		p.t.Fatalf("%v: exit %d, want %d", p.cmd.Args[1:], got, code)
	}
	for _, word := range words {
		if !strings.Contains(p.stderr.String(), word) {
			p.t.Errorf("%v did not say %q", p.cmd.Args[1:], word)
		}
	}
}

// reply has the keys of every command's JSON that the tests read.
type reply struct {
	RunID       string `json:"run_id"`
	Digest      string
	SCR         float64
	Stage       string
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

// execute runs a command in this process, which is quick enough to poll with.
func execute(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := cli.Run(t.Context(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("%v: exit %d: %s", args, code, &stderr)
	}
	return stdout.String()
}

func ask(t *testing.T, args ...string) (r reply) {
	t.Helper()
	text := execute(t, with(args, "--json")...)
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		t.Fatalf("%v: %v in %q", args, err, text)
	}
	return r
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(25 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

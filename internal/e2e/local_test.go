//go:build unix

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// longRun has about a hundred shards, and takes a few seconds of one core.
var longRun = []string{"run", example("va-book"), "--json", "--set", "run.method=nested", "--set", "run.outer=30000"}

func with(args []string, more ...string) []string { return slices.Concat(args, more) }

// openSockets lists a process's sockets, where the system shows them.
func openSockets(p *process) (sockets []string) {
	files, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", p.cmd.Process.Pid))
	for _, file := range files {
		if target, _ := os.Readlink(file); strings.HasPrefix(target, "socket:") {
			sockets = append(sockets, target)
		}
	}
	return sockets
}

func TestTheSameCommandCarriesOnAfterCtrlCAndKill(t *testing.T) {
	want := start(t, nil, with(longRun, "--data", t.TempDir())...).reply()
	data, done := t.TempDir(), 0
	for signal, code := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGKILL: -1} {
		p := start(t, nil, with(longRun, "--data", data, "--threads", "1")...)
		eventually(t, "more shards are done", func() bool {
			runs := ask(t, "runs", "--data", data).Runs
			if len(runs) == 0 || runs[0].ShardsDone < done+5 {
				return false
			}
			done = runs[0].ShardsDone
			return true
		})
		if sockets := openSockets(p); sockets != nil {
			t.Errorf("a local run has opened %v", sockets)
		}
		p.signal(signal)
		if got := p.wait(); got != code || p.stdout.String() != "" {
			t.Fatalf("after %v: exit %d with %q, want %d and no output", signal, got, p.stdout.String(), code)
		}
		if s := ask(t, "status", want.RunID[:6], "--data", data); s.State != "interrupted" || s.ShardsDone < done || s.ShardsDone >= s.ShardsTotal {
			t.Fatalf("after %v with %d shards done: %+v", signal, done, s)
		}
	}
	p := start(t, nil, with(longRun, "--data", data)...)
	if got := p.reply(); got.Digest != want.Digest || got.SCR != want.SCR || !strings.Contains(p.stderr.String(), "Carrying on") {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestTheBitsDependOnNeitherThreadsNorInstructions(t *testing.T) {
	for _, name := range []string{"va-book", "va-hull-white", "bond-options", "starter"} {
		run := func(godebug, threads string) string {
			p := start(t, []string{"GODEBUG=" + godebug}, "run", example(name), "--json", "--data", t.TempDir(), "--threads", threads, "--set", "run.method=nested",
				"--set", "run.outer=150", "--set", "run.inner=278", "--set", "run.base_paths=1002", "--set", "run.steps_per_year=2")
			var all map[string]any
			if p.reply().Digest == "" || json.Unmarshal([]byte(p.stdout.String()), &all) != nil {
				t.Fatalf("%s has no digest", name)
			}
			delete(all, "seconds")
			return fmt.Sprint(all)
		}
		want := run("", "1")
		for godebug, threads := range map[string]string{"": "5", "cpu.avx512f=off": "2", "cpu.avx2=off,cpu.fma=off": "2"} {
			if got := run(godebug, threads); got != want {
				t.Errorf("%s on %s threads with GODEBUG=%s:\n got %s\nwant %s", name, threads, godebug, got, want)
			}
		}
	}
}

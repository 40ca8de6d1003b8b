//go:build unix

package e2e

import (
	"encoding/json"
	"syscall"
	"testing"
)

// startCoordinator waits until it serves, on free ports of loopback.
func startCoordinator(t *testing.T, data string) (p *process, address string) {
	t.Helper()
	const free = "127.0.0.1:0"
	p = start(t, nil, "coordinator", "--json", "--data", data, "--listen", free, "--nats-listen", free, "--http", free)
	var r reply
	eventually(t, "the coordinator is ready", func() bool { return json.Unmarshal([]byte(p.stdout.String()), &r) == nil })
	return p, r.Address
}

func TestTwoWorkerProcessesGiveTheLocalDigest(t *testing.T) {
	want := start(t, nil, with(longRun, "--data", t.TempDir())...).reply()
	data := t.TempDir()
	coordinator, address := startCoordinator(t, data)
	if queued := ask(t, with(longRun, "--server", address, "--detach")...); queued.RunID != want.RunID || queued.State != "queued" {
		t.Fatalf("with no worker yet: %+v", queued)
	}
	processes := []*process{
		start(t, nil, "worker", "--server", address, "--threads", "1"),
		start(t, []string{"NESTGRID_SERVER=" + address, "GODEBUG=cpu.avx512f=off"}, "worker", "--threads", "1"),
		coordinator,
	}
	if got := start(t, nil, with(longRun, "--server", address)...).reply(); got.Digest != want.Digest || got.SCR != want.SCR {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if workers := ask(t, "workers", "--server", address).Workers; len(workers) != 2 || workers[0].Shards == 0 || workers[1].Shards == 0 {
		t.Errorf("both workers should have had a share: %+v", workers)
	}
	for _, p := range processes {
		p.signal(syscall.SIGTERM)
		if code := p.wait(); code != 0 {
			t.Errorf("%v: exit %d after SIGTERM", p.cmd.Args[1:], code)
		}
	}
	if got := ask(t, "resume", want.RunID, "--data", data); got.Digest != want.Digest {
		t.Errorf("the coordinator's folder, opened locally, has %+v", got)
	}
}

//go:build unix

package e2e

import (
	"encoding/json"
	"reflect"
	"syscall"
	"testing"
)

var longCapital = []string{"capital", example("internal-model"), "--json", "--set", "run.base_paths=200000"}

// solvency is a command's JSON, without its time.
func solvency(t *testing.T, args ...string) (all map[string]any) {
	t.Helper()
	check(t, json.Unmarshal([]byte(execute(t, args...)), &all))
	delete(all, "seconds")
	return all
}

// interrupt stops a command once some of its shards are done, and gives its run's id.
func interrupt(t *testing.T, signal syscall.Signal, data string, args []string) string {
	t.Helper()
	p := start(t, nil, with(args, "--data", data, "--threads", "1")...)
	eventually(t, "some shards are done", func() bool {
		runs := ask(t, "runs", "--data", data).Runs
		return len(runs) > 0 && runs[0].ShardsDone >= 3
	})
	p.signal(signal)
	p.wait()
	s := ask(t, "runs", "--data", data).Runs[0]
	if s.State != "interrupted" {
		t.Fatalf("after %v: %+v", signal, s)
	}
	return s.RunID
}

func TestTheStandardFormulaIsTheSameResumedOrOnACluster(t *testing.T) {
	want, data := solvency(t, with(longCapital, "--data", t.TempDir())...), t.TempDir()
	id := interrupt(t, syscall.SIGKILL, data, longCapital)
	start(t, nil, "export", id, "--data", data).stops(1, "is interrupted", "nestgrid resume")
	if got := solvency(t, "resume", id, "--data", data, "--json"); !reflect.DeepEqual(got, want) {
		t.Errorf("resumed: got %v, want %v", got, want)
	}

	c := clusterFor(t, reply{}).start()
	id = ask(t, "capital", example("internal-model"), "--set", "run.base_paths=200000", "--server", c.address, "--detach").RunID
	start(t, nil, with(longCapital, "--server", c.address, "--detach", "--compare")...).stops(2, "--compare")
	c.worker(quirks{Name: "worker"})
	if got := solvency(t, "resume", id, "--server", c.address, "--json"); !reflect.DeepEqual(got, want) {
		t.Errorf("on a cluster: got %v, want %v", got, want)
	}
}

func TestAnUnfinishedRunIsNoInternalModel(t *testing.T) {
	data := t.TempDir()
	id := interrupt(t, syscall.SIGINT, data, longRun)
	start(t, nil, "capital", example("va-book"), "--run", id, "--data", data).stops(2, "is interrupted", "nestgrid resume")
}

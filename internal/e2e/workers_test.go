//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"
)

var earlyName = fmt.Sprintf("shard %d of stage", earlyShard)

func TestAWorkerThatHangsWhileConnected(t *testing.T) {
	c := newCluster(t).start()
	client := c.submit()
	c.worker(quirks{Name: "hung", Hangs: true}).await("hanging")
	c.worker(quirks{Name: "sound"})
	c.finish(client)
	eventually(t, "both workers are listed", func() bool { return c.metric("workers") == 2 })
}

func TestAWorkerThatIsTwentyTimesSlower(t *testing.T) {
	const pace = 750 * time.Millisecond
	c := newCluster(t).start()
	client, _ := c.halfWay(quirks{Name: "quick", Pace: pace})
	slow := c.worker(quirks{Name: "slow", Pace: 20 * pace})
	slow.await("pacing")
	c.open(early)
	c.finish(client)
	slow.await("called off")
}

// lateResult freezes a worker until another has committed its shard. It then wakes,
// and sends its own result while the run is still open.
func lateResult(c *cluster, q quirks) (client, late, prompt *process) {
	q.Name, q.Holds = "late", []place{last}
	client, late = c.halfWay(q)
	late.signal(syscall.SIGSTOP)
	prompt = c.worker(quirks{Name: "prompt", Threads: 2, Holds: []place{last}})
	c.reach(c.want.ShardsTotal - 1)
	c.open(early)
	late.signal(syscall.SIGCONT)
	return client, late, prompt
}

func TestALateDuplicateCountsOnce(t *testing.T) {
	c := newCluster(t).start()
	client, _, _ := lateResult(c, quirks{})
	eventually(t, "the duplicate has come", func() bool { return c.metric("shards_duplicate_total") > 0 })
	if s := c.status(); s.State != "running" || s.ShardsDone != c.want.ShardsTotal-1 {
		t.Errorf("with one shard to go: %+v", s)
	}
	c.open(last)
	c.finish(client)
}

func TestDuplicatesThatDifferInOneBitNameBothWorkers(t *testing.T) {
	c := newCluster(t).start()
	client, late, prompt := lateResult(c, quirks{Errs: true})
	client.stops(1, "workers prompt and late gave different results for "+earlyName)
	if s := c.status(); s.State != "failed" || s.ShardsDone != c.want.ShardsTotal-2 {
		t.Errorf("only the disputed shard should be discarded: %+v", s)
	}
	kill(late, prompt)
	c.resume()
}

func TestAWorkerWithOtherNumericsIsRefused(t *testing.T) {
	c := newCluster(t).start()
	client := c.submit()
	c.worker(quirks{NewNumerics: true}).stops(1, "refused this worker", "numerics", "install the same release")
	c.worker(quirks{OtherBits: true}).stops(1, "refused this worker", "known-answer test")
	if client.await("run " + c.want.RunID); c.status().State != "queued" {
		t.Errorf("with no worker admitted: %+v", c.status())
	}
	c.worker(quirks{})
	c.finish(client)
}

func TestAShardThatFailsStopsTheRunWithItsError(t *testing.T) {
	c := newCluster(t).start("--heartbeat", "3s")
	worker := c.worker(quirks{Fails: true})
	c.submit().stops(1, "failed: the fund's value is not a number", earlyName, "tried 3 times")
	if s := c.status(); s.State != "failed" || s.ShardsDone == 0 || strings.Count(worker.stdout.String(), "failing") != 3 {
		t.Errorf("after %q: %+v", worker.stdout.String(), s)
	}
	worker.signal(syscall.SIGTERM)
	worker.wait()
	c.resume()
}

func TestAShardThatKillsItsWorkersIsNamed(t *testing.T) {
	c := newCluster(t).start("--heartbeat", "50ms")
	client, worker := c.submit(), c.worker(quirks{Dies: true})
	eventually(t, "the run stops", func() bool {
		if worker.over() {
			worker = c.worker(quirks{Dies: true})
		}
		return client.over()
	})
	client.stops(1, "was interrupted", "workers died while computing "+earlyName, "resume the run")
	if s := c.status(); s.State != "interrupted" || s.ShardsDone == 0 || s.ShardsDone < c.metric("shards_committed_total") {
		t.Errorf("every committed shard should be kept: %+v", s)
	}
	kill(worker)
	c.resume()
}

package coordinator

import (
	"maps"
	"slices"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nestgrid/nestgrid/internal/grid/monitor"
)

type metrics struct {
	committed, duplicates, failures, published, lostWorkers, refusals prometheus.Counter
	commitTime                                                        prometheus.Histogram
}

func newMetrics() metrics {
	return metrics{
		committed:   monitor.Counter("shards_committed_total", "Shards written to disk."),
		duplicates:  monitor.Counter("shards_duplicate_total", "Results that equalled one already on disk."),
		failures:    monitor.Counter("shards_failed_total", "Tries of a shard that ended in an error."),
		published:   monitor.Counter("tasks_published_total", "Tasks put on the queue, repeats included."),
		lostWorkers: monitor.Counter("workers_lost_total", "Workers that went silent."),
		refusals:    monitor.Counter("calls_refused_total", "Calls made with credentials of the wrong role."),
		commitTime:  monitor.Timer("commit_seconds", "The wait for a result to reach the disk."),
	}
}

func (c *Coordinator) collectors() []prometheus.Collector {
	locked := func(name, help string, read func() int) prometheus.Collector {
		return monitor.Gauge(name, help, func() float64 {
			c.mu.Lock()
			defer c.mu.Unlock()
			return float64(read())
		})
	}
	m := c.metrics
	return []prometheus.Collector{m.committed, m.duplicates, m.failures, m.published, m.lostWorkers, m.refusals, m.commitTime,
		locked("runs_active", "Runs that are queued or running.", func() int { return len(c.runs) }),
		locked("workers", "Workers that have joined.", func() int { return len(c.members) }),
		locked("worker_threads", "The threads of all workers.", c.threadsLocked),
		locked("worker_threads_busy", "Threads that hold a shard.", func() (busy int) {
			for id := range c.members {
				busy += c.scheduler.Busy(id)
			}
			return busy
		}),
		monitor.Gauge("work_seconds_pending", "The estimated seconds of one core left in the stages known so far.", c.pendingSeconds),
	}
}

func (c *Coordinator) pendingSeconds() (seconds float64) {
	c.mu.Lock()
	runs := slices.Collect(maps.Values(c.runs))
	c.mu.Unlock()
	for _, r := range runs {
		status := c.statusOf(r)
		seconds += max(status.GetWorkTotal()-status.GetWorkDone(), 0) / 1e9
	}
	return seconds
}

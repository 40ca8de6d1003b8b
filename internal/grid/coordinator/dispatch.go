package coordinator

import (
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/schedule"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

func (c *Coordinator) apply(event schedule.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.applyLocked(event)
}

// applyLocked gives the scheduler an event and carries out its actions, none of
// which blocks. It returns those that are replies to the event's worker.
func (c *Coordinator) applyLocked(event schedule.Event) (replies []schedule.Action) {
	for _, action := range c.scheduler.Apply(time.Now(), event) {
		switch a := action.(type) {
		case schedule.Publish:
			c.metrics.published.Inc()
			c.publisher.Publish(&pb.Task{
				RunId: a.Task.Run, Stage: uint32(a.Task.Stage), Shard: uint32(a.Task.Shard),
				StageDigest: c.runs[a.Task.Run].digests[a.Task.Stage],
			})
		case schedule.Complete:
			c.runs[a.Run].complete <- struct{}{}
		case schedule.Halt:
			c.runs[a.Task.Run].stop(endingOf(a))
		case schedule.Forget:
			c.metrics.lostWorkers.Inc()
			c.log.Warn("lost a worker", "worker", c.members[a.Worker].name)
			delete(c.members, a.Worker)
		default:
			replies = append(replies, action)
		}
	}
	return replies
}

func endingOf(halt schedule.Halt) *ending {
	e := &ending{state: pb.RunState_RUN_STATE_FAILED, reason: halt.Reason}
	switch halt.Cause {
	case schedule.Disputed:
		e.disputed = &halt.Task
	case schedule.Lethal:
		// Nothing is wrong with the run that bigger machines would not cure.
		e.state = pb.RunState_RUN_STATE_INTERRUPTED
	}
	return e
}

func (c *Coordinator) tick() {
	ticker := time.NewTicker(c.config.Internal.Timings.Heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			c.apply(schedule.Tick{})
		case <-c.ctx.Done():
			return
		}
	}
}

func taskOf(task *pb.Task) schedule.Task {
	return schedule.Task{Run: task.GetRunId(), Stage: int(task.GetStage()), Shard: int(task.GetShard())}
}

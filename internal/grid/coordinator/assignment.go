package coordinator

import (
	"context"

	"google.golang.org/grpc/status"

	"github.com/nestgrid/nestgrid/internal/grid/schedule"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// An assignment is a worker's call about a run, checked against what is running.
type assignment struct {
	member *member
	run    *run
	job    job.Job
	stage  job.Stage
}

// has reports whether task names a shard of this sitting. It needs Coordinator.mu.
func (r *run) has(task *pb.Task) bool {
	stage := task.GetStage()
	return stage < uint32(len(r.stages)) && r.digests[stage] == task.GetStageDigest() && task.GetShard() < uint32(r.stages[stage].Shards)
}

// assignRun checks a call about a run, and waits for one that is being read.
func (c *Coordinator) assignRun(ctx context.Context, worker, id string) (assignment, error) {
	c.mu.Lock()
	m, err := c.memberLocked(worker)
	r := c.runs[id]
	if err == nil && (r == nil || r.file == nil) {
		err = errUnwanted
	}
	c.mu.Unlock()
	if err != nil {
		return assignment{}, err
	}
	select {
	case <-r.ready:
		return assignment{member: m, run: r}, nil
	case <-r.done:
		return assignment{}, c.stopped()
	case <-ctx.Done():
		return assignment{}, status.FromContextError(ctx.Err()).Err()
	}
}

// assign checks a call about a task.
func (c *Coordinator) assign(ctx context.Context, worker string, task *pb.Task) (assignment, error) {
	a, err := c.assignRun(ctx, worker, task.GetRunId())
	if err != nil {
		return a, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if !a.run.has(task) {
		return a, errUnwanted
	}
	a.run.file.StartClock()
	a.job, a.stage = a.run.job, a.run.stages[task.GetStage()]
	return a, nil
}

// stopped is what a worker is told about a run that has just stopped.
func (c *Coordinator) stopped() error {
	if c.ctx.Err() != nil {
		return errClosing
	}
	return errUnwanted
}

// applyTo applies an event about a sitting, unless another has taken its place.
func (c *Coordinator) applyTo(r *run, event schedule.Event) []schedule.Action {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.runs[r.id] != r {
		return nil
	}
	return c.applyLocked(event)
}

package coordinator

import (
	"context"
	"errors"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/schedule"
	"github.com/nestgrid/nestgrid/internal/grid/store"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// pollInterval is how often processes that share a folder look at each other's
// files, and how often progress is sampled.
const pollInterval = 100 * time.Millisecond

// A run is one sitting: the time from a run's submission or resumption until it
// is at rest again.
type run struct {
	id string
	// ctx ends with an *ending as its cause, or when the coordinator closes.
	ctx  context.Context
	stop context.CancelCauseFunc
	// complete gets one signal for each round that is scheduled.
	complete chan struct{}
	// ready is closed once the run is on the schedule, and done once it is at rest.
	ready, done chan struct{}

	// The rest is written under Coordinator.mu.

	// file is nil while another process owns the run.
	file    *store.File
	job     job.Job
	stages  []job.Stage
	digests []uint64
	// last is the status while there is no file, and once the run is at rest.
	last *pb.Run
	// trouble is a write error that is holding the run up.
	trouble error
	// previewed is the latest estimate, and no other is begun before nextPreview.
	previewed   job.Interim
	nextPreview time.Time
}

// An ending is why a run stopped short of its answer.
type ending struct {
	state  pb.RunState
	reason string
	// disputed is the shard that had two results, if that is why.
	disputed *schedule.Task
}

func (e *ending) Error() string { return e.reason }

// begin starts a sitting. file is nil to follow the run's owner, and j is nil if
// the plan is yet to be opened.
func (c *Coordinator) begin(status *pb.Run, file *store.File, j job.Job) (*pb.Run, error) {
	r := &run{
		id: status.GetId(), file: file, job: j, last: status,
		complete: make(chan struct{}, 1), ready: make(chan struct{}), done: make(chan struct{}),
	}
	c.mu.Lock()
	closing := c.ctx.Err() != nil
	if !closing {
		r.ctx, r.stop = context.WithCancelCause(c.ctx)
		c.runs[r.id] = r
		delete(c.unsaved, r.id)
		c.background.Go(func() { c.sit(r) })
	}
	c.mu.Unlock()
	if closing {
		if file != nil {
			_ = file.Close()
		}
		return nil, errClosing
	}
	return status, nil
}

// sit is a run's goroutine.
func (c *Coordinator) sit(r *run) {
	defer r.stop(nil)
	if r.file == nil {
		if last := c.follow(r); last != nil {
			c.retire(r, last, true)
			return
		}
	}
	c.log.Info("run started", "run", r.id, "name", r.file.Header().GetLabel().GetName())
	announced := make(chan struct{})
	go func() {
		c.announce(r)
		close(announced)
	}()

	err := c.compute(r)
	if err != nil && r.ctx.Err() != nil {
		err = context.Cause(r.ctx)
	}
	r.stop(nil)
	c.apply(schedule.Stopped{Run: r.id})
	<-announced

	last, saved := c.record(r, err)
	if err := r.file.Close(); err != nil {
		c.log.Error("closing a run's file", "run", r.id, "error", err)
	}
	c.log.Info("run ended", "run", r.id, "state", stateName(last), "shards", last.GetShardsDone(), "error", last.GetError())
	c.retire(r, last, saved)
}

// record writes down why a run stopped, if it can, and returns its status.
func (c *Coordinator) record(r *run, cause error) (last *pb.Run, saved bool) {
	if cause == nil {
		return r.file.Status(), true
	}
	e := &ending{state: pb.RunState_RUN_STATE_FAILED, reason: cause.Error()}
	if !errors.As(cause, &e) && errors.Is(cause, context.Canceled) {
		e = &ending{state: pb.RunState_RUN_STATE_INTERRUPTED}
	}
	var err error
	switch {
	case errors.Is(cause, store.ErrDamaged):
		// Writing could only make a damaged file worse.
		err = cause
	case e.disputed != nil:
		err = r.file.Dispute(e.disputed.Stage, e.disputed.Shard, e.reason)
	default:
		err = r.file.Stop(e.state, e.reason)
	}
	last = r.file.Status()
	if err != nil {
		c.log.Error("a run's state is not saved", "run", r.id, "error", err)
		last.State, last.Error = e.state, validText(e.reason)
	}
	return last, err == nil
}

func (c *Coordinator) retire(r *run, last *pb.Run, saved bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	r.last = last
	if !saved {
		c.unsaved[r.id] = last
	}
	delete(c.runs, r.id)
	close(r.done)
}

// announce keeps other processes on the same folder informed, and listens for
// them, until the run stops.
func (c *Coordinator) announce(r *run) {
	for warned := false; ; {
		if err := r.file.Announce(); err != nil && !warned {
			c.log.Warn("other processes cannot see a run's progress", "run", r.id, "error", err)
			warned = true
		}
		if !wiring.Pause(r.ctx, pollInterval) {
			return
		}
		if r.file.AskedForInterims() {
			// The run's progress does not depend on it, and they will ask again.
			_ = r.file.ShareInterims(c.interims(r))
		}
		if r.file.AskedToCancel() {
			r.stop(&ending{state: pb.RunState_RUN_STATE_CANCELLED})
		}
	}
}

// follow watches a run that another process owns. It returns the run's last
// status, or nil if that process has gone and this one has taken over.
func (c *Coordinator) follow(r *run) *pb.Run {
	last := r.last
	for wiring.Pause(r.ctx, pollInterval) {
		seen, err := c.dir.Inspect(r.id)
		var file *store.File
		if seen.GetState() == pb.RunState_RUN_STATE_INTERRUPTED {
			if file, err = c.own(r.ctx, r.id, false); errors.Is(err, store.ErrOwned) {
				continue
			} else if err == nil {
				seen = file.Status()
			}
		}
		switch {
		case err != nil:
			return broken(r.id, err)
		case !active(seen):
			if file != nil {
				_ = file.Close()
			}
			return seen
		}
		c.mu.Lock()
		r.file, r.last, last = file, seen, seen
		c.mu.Unlock()
		if file != nil {
			return nil
		}
	}
	return last
}

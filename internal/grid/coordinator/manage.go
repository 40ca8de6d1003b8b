package coordinator

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"runtime"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/nestgrid/nestgrid/internal/grid/store"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// cancelTimeout is how long another process gets to notice that its run is cancelled.
const cancelTimeout = 10 * time.Second

// largePlan is the size, in bytes, from which a collection costs less than new memory.
const largePlan = 16 << 20

// takeTurn waits until no other request is changing a run, and no sitting of it
// is half way through stopping. It returns the sitting, if there is one.
func (c *Coordinator) takeTurn(id string) (r *run, endTurn func()) {
	turn := &c.turns[crc32.ChecksumIEEE([]byte(id))%uint32(len(c.turns))]
	turn.Lock()
	if r = c.sitting(id); r != nil && r.ctx.Err() != nil {
		<-r.done
		r = nil
	}
	return r, turn.Unlock
}

func (c *Coordinator) submit(ctx context.Context, plan []byte, label *pb.Label, fresh bool) (*pb.Run, error) {
	id := job.RunID(c.engine.Numerics(), plan)
	r, endTurn := c.takeTurn(id)
	defer endTurn()
	if r != nil && fresh {
		return nil, stillRunning(id, "start it afresh")
	}
	if !fresh {
		if status, err := c.carryOn(ctx, id); !errors.Is(err, fs.ErrNotExist) {
			return status, err
		}
	}
	if err := c.admit(); err != nil {
		return nil, err
	}
	if len(plan) > largePlan {
		// What the plan was made from, its chunks or a model, is garbage by now. The
		// last collection saw both, and would let the heap grow to twice their sum.
		runtime.GC()
	}
	j, err := detached(ctx, c, func() (job.Job, error) { return c.engine.Open(plan) })
	if err != nil {
		return nil, refuse(pb.Refusal_REASON_BAD_PLAN, "%v", err)
	}
	if err := c.dir.Make(); err != nil {
		return nil, err
	}
	c.startQueueEarly()
	header := &pb.HeaderRecord{Id: id, Numerics: c.engine.Numerics(), KnownAnswer: c.engine.KnownAnswer(), Label: label, Created: timestamppb.Now()}
	file, err := c.dir.Create(ctx, header, plan, fresh)
	switch {
	case errors.Is(err, store.ErrOwned) && fresh:
		return nil, stillRunning(id, "start it afresh")
	case errors.Is(err, store.ErrOwned), errors.Is(err, fs.ErrExist):
		// Another process was quicker.
		return c.carryOn(ctx, id)
	case err != nil:
		return nil, err
	}
	return c.begin(file.Status(), file, j)
}

// startQueueEarly overlaps that with storing a run, whose sitting asks again and reports any failure.
func (c *Coordinator) startQueueEarly() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() == nil {
		c.background.Go(func() { _ = c.needQueue() })
	}
}

func (c *Coordinator) resume(ctx context.Context, id string) (*pb.Run, error) {
	_, endTurn := c.takeTurn(id)
	defer endTurn()
	return c.carryOn(ctx, id)
}

// carryOn sees to it that a stored run is done or on its way.
func (c *Coordinator) carryOn(ctx context.Context, id string) (*pb.Run, error) {
	status, r, err := c.status(id)
	if err != nil || r != nil || status.GetState() == pb.RunState_RUN_STATE_DONE {
		return status, err
	}
	file, err := c.own(ctx, id, true)
	if errors.Is(err, store.ErrOwned) {
		return c.begin(running(status), nil, nil)
	} else if err != nil {
		return nil, err
	}
	if status = file.Status(); !active(status) {
		return status, file.Close()
	}
	return c.begin(status, file, nil)
}

// own opens a run to add shards to it. It restarts one that is interrupted, and,
// if asked to revive, one that was cancelled or failed.
func (c *Coordinator) own(ctx context.Context, id string, revive bool) (*store.File, error) {
	file, err := c.dir.Open(ctx, id)
	if err != nil {
		return nil, err
	}
	switch header, state := file.Header(), file.Status().GetState(); {
	case state == pb.RunState_RUN_STATE_DONE:
	case header.GetNumerics() != c.engine.Numerics():
		err = fmt.Errorf("run %s was started with numerics %d, and this release has numerics %d, so their shards cannot be mixed; finish it with the release that started it, or run its model again",
			id, header.GetNumerics(), c.engine.Numerics())
	case header.GetKnownAnswer() != c.engine.KnownAnswer():
		err = fmt.Errorf("run %s was started by a build or a machine that computes other bits than this one, so their shards cannot be mixed; finish it there, or run it again with --fresh", id)
	case revive || state == pb.RunState_RUN_STATE_INTERRUPTED:
		err = file.Restart()
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// resumeAll resumes every interrupted run. One that cannot be is logged, and
// says why in its status.
func (c *Coordinator) resumeAll() error {
	ids, err := c.dir.IDs()
	if err != nil {
		return err
	}
	for _, id := range ids {
		status, err := c.dir.Inspect(id)
		if err == nil && (active(status) || status.GetState() == pb.RunState_RUN_STATE_INTERRUPTED) {
			if _, err = c.resume(c.ctx, id); err != nil {
				status.Error = validText(err.Error())
				c.mu.Lock()
				c.unsaved[id] = status
				c.mu.Unlock()
			}
		}
		if err != nil {
			c.log.Error("a run cannot be resumed", "run", id, "error", err)
		}
	}
	return nil
}

// cancelRun returns once the run is at rest, whichever process was computing it.
func (c *Coordinator) cancelRun(ctx context.Context, id string) (*pb.Run, error) {
	_, endTurn := c.takeTurn(id)
	defer endTurn()
	for deadline := time.Now().Add(cancelTimeout); time.Now().Before(deadline); {
		if r := c.sitting(id); r != nil && c.fileOf(r) != nil {
			r.stop(&ending{state: pb.RunState_RUN_STATE_CANCELLED})
			<-r.done
			return r.last, nil
		}
		status, err := c.cancelStored(ctx, id)
		if !errors.Is(err, store.ErrOwned) {
			return status, err
		}
		if err := c.dir.AskToCancel(id); err != nil {
			return nil, fmt.Errorf("asking the process that computes run %s to stop: %w", id, err)
		}
		if !wiring.Pause(ctx, pollInterval/4) {
			return nil, ctx.Err()
		}
	}
	return nil, refuse(pb.Refusal_REASON_STILL_RUNNING,
		"the process that computes run %s has not stopped after %v; it will when it next responds, or you can end it", id, cancelTimeout)
}

// cancelStored cancels a run that is interrupted.
func (c *Coordinator) cancelStored(ctx context.Context, id string) (*pb.Run, error) {
	status, err := c.dir.Inspect(id)
	switch {
	case err != nil:
		return nil, err
	case active(status):
		return nil, store.ErrOwned
	case status.GetState() != pb.RunState_RUN_STATE_INTERRUPTED:
		return status, nil
	}
	file, err := c.dir.Open(ctx, id)
	if err != nil {
		return nil, err
	}
	err = file.Stop(pb.RunState_RUN_STATE_CANCELLED, "")
	return file.Status(), errors.Join(err, file.Close())
}

func (c *Coordinator) deleteRun(ctx context.Context, id string) error {
	r, endTurn := c.takeTurn(id)
	defer endTurn()
	if r != nil {
		return stillRunning(id, "delete it")
	}
	if err := c.dir.Remove(ctx, id); errors.Is(err, store.ErrOwned) {
		return stillRunning(id, "delete it")
	} else if err != nil {
		return err
	}
	c.mu.Lock()
	delete(c.unsaved, id)
	c.mu.Unlock()
	return nil
}

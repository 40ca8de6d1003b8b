package coordinator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/nestgrid/nestgrid/internal/grid/schedule"
	"github.com/nestgrid/nestgrid/internal/grid/store"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

const (
	// maxShards bounds a stage, and with it the scheduler's memory.
	maxShards = 1 << 26
	// maxRepairs bounds the times that one sitting recomputes damaged shards.
	maxRepairs = 3
)

// compute takes a run that is owned from round to round, and returns nil once its
// answer is on disk.
func (c *Coordinator) compute(r *run) error {
	j := r.job
	if j == nil {
		var err error
		if j, err = detached(r.ctx, c, func() (job.Job, error) { return c.openJob(r.file) }); err != nil {
			return err
		}
	}
	stages, err := r.file.Stages()
	if err != nil {
		return err
	}
	round, err := audit(r.file, stages)
	for repairs := 0; err == nil; {
		if err := c.computeRound(r, j, stages, round); err != nil {
			return err
		}
		var step job.Step
		results := r.file.Results(r.ctx, stages)
		step, err = detached(r.ctx, c, func() (job.Step, error) { return nextStep(j, results) })
		switch {
		case errors.Is(err, store.ErrDamaged) && repairs < maxRepairs:
			c.log.Warn("computing damaged shards again", "run", r.id, "error", err)
			repairs++
			round, err = audit(r.file, stages)
		case err != nil:
		case len(step.Stages) == 0:
			return c.save(r, func() error { return r.file.Finish(step.Answer) })
		default:
			round = nil
			for _, stage := range step.Stages {
				round = append(round, scheduled(len(stages), stage, make([]bool, stage.Shards)))
				stages = append(stages, stage)
			}
			err = c.save(r, func() error { return r.file.AddStages(step.Stages) })
		}
	}
	return err
}

func (c *Coordinator) openJob(file *store.File) (job.Job, error) {
	plan, err := file.Plan()
	if err != nil {
		return nil, err
	}
	j, err := c.engine.Open(plan)
	if err != nil {
		return nil, fmt.Errorf("this release cannot read the plan of run %s: %w", file.ID(), err)
	}
	return j, nil
}

// audit returns every stage, with the shards that are soundly stored.
func audit(file *store.File, stages []job.Stage) ([]schedule.Stage, error) {
	sound, err := file.Audit()
	if err != nil {
		return nil, err
	}
	round := make([]schedule.Stage, len(stages))
	for i, stage := range stages {
		round[i] = scheduled(i, stage, sound[i])
	}
	return round, nil
}

func scheduled(index int, stage job.Stage, committed []bool) schedule.Stage {
	return schedule.Stage{Index: index, Name: stage.Name, Work: stage.Work, Committed: committed}
}

// computeRound returns once every shard of round is committed.
func (c *Coordinator) computeRound(r *run, j job.Job, stages []job.Stage, round []schedule.Stage) error {
	if slices.ContainsFunc(round, func(s schedule.Stage) bool { return slices.Contains(s.Committed, false) }) {
		if err := c.needQueue(); err != nil {
			return &ending{state: pb.RunState_RUN_STATE_INTERRUPTED, reason: err.Error()}
		}
		if local := c.config.Internal.Local; local != nil {
			local.StartWorker(c.nats)
		}
	}
	digests := r.digests
	for _, stage := range stages[len(digests):] {
		digests = append(digests, wiring.StageDigest(stage))
	}
	c.mu.Lock()
	r.job, r.stages, r.digests = j, stages, digests
	c.applyLocked(schedule.Started{Run: r.id, Stages: round})
	if !closed(r.ready) {
		close(r.ready)
	}
	c.mu.Unlock()

	select {
	case <-r.complete:
	case <-r.ctx.Done():
	}
	return r.ctx.Err()
}

// nextStep asks a job what it wants next, and checks that the grid can store it.
func nextStep(j job.Job, results job.Results) (job.Step, error) {
	step, err := j.Next(results)
	if err != nil {
		return step, err
	}
	switch {
	case len(step.Stages) > 0 && len(step.Answer) > 0:
		return step, errors.New("the job gave both an answer and more stages; this is a bug in nestgrid")
	case len(step.Answer) > wiring.MaxAnswer:
		return step, fmt.Errorf("the answer is %d bytes, and the limit is %d", len(step.Answer), wiring.MaxAnswer)
	case len(step.Stages) == 0 && !json.Valid(step.Answer):
		return step, errors.New("the job gave neither more stages nor an answer in JSON; this is a bug in nestgrid")
	}
	for _, s := range step.Stages {
		if s.Shards > maxShards {
			return step, fmt.Errorf("stage %q has %d shards, and the limit is %d; ask for fewer scenarios", s.Name, s.Shards, maxShards)
		}
		if s.Shards < 0 || s.Paths < 0 || !(s.Work >= 0) || math.IsInf(s.Work, 0) || !utf8.ValidString(s.Name) {
			return step, fmt.Errorf("stage %q has %d shards, %d paths and work %g; this is a bug in nestgrid", s.Name, s.Shards, s.Paths, s.Work)
		}
	}
	return step, nil
}

// detached calls into the engine, which takes no context, and stops waiting for
// it when ctx ends.
func detached[T any](ctx context.Context, c *Coordinator, call func() (T, error)) (T, error) {
	var value, zero T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer wiring.Recover(c.log, &err)
		value, err = call()
	}()
	select {
	case <-done:
		if ctx.Err() == nil {
			return value, err
		}
	case <-ctx.Done():
	}
	return zero, ctx.Err()
}

// save repeats a write until it works, so that a run waits out a full disk.
func (c *Coordinator) save(r *run, write func() error) error {
	var backoff wiring.Backoff
	for {
		err := write()
		c.noteWrite(r, err)
		if err == nil || errors.Is(err, store.ErrDamaged) || !backoff.Wait(r.ctx) {
			return err
		}
	}
}

// noteWrite keeps the outcome of a run's latest write, for its status and the log.
func (c *Coordinator) noteWrite(r *run, err error) {
	c.mu.Lock()
	before := r.trouble
	r.trouble = err
	c.mu.Unlock()
	if err != nil && before == nil {
		c.log.Error("a run is held up until its file can be written", "run", r.id, "error", err)
	} else if err == nil && before != nil {
		c.log.Info("a run's file can be written again", "run", r.id)
	}
}

func closed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

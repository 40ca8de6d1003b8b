package store

import (
	"errors"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// StartClock marks the start of this sitting's computing. Later calls do nothing.
func (f *File) StartClock() {
	if f.clock.Load() == nil {
		f.clock.CompareAndSwap(nil, new(time.Now()))
	}
}

func (f *File) elapsed() time.Duration {
	if start := f.clock.Load(); start != nil {
		return f.earlier + time.Since(*start)
	}
	return f.earlier
}

// Status is the run as it is on disk. An unfinished run that is owned is queued
// until StartClock, and running from then on.
func (f *File) Status() *pb.Run {
	saved := f.saved.Load()
	run := &pb.Run{
		Id: f.ID(), Label: f.header.GetLabel(), Created: f.header.GetCreated(),
		State: saved.GetState(), Error: saved.GetError(), Elapsed: saved.GetElapsed(), Answer: saved.answer,
	}
	if run.State == pb.RunState_RUN_STATE_RUNNING {
		switch {
		case f.writes == nil:
			run.State = pb.RunState_RUN_STATE_INTERRUPTED
		case f.clock.Load() == nil:
			run.State = pb.RunState_RUN_STATE_QUEUED
		default:
			run.Elapsed = durationpb.New(f.elapsed())
		}
	}
	for _, stage := range saved.GetStages() {
		share := 1.0
		if stage.GetCommitted() < stage.GetShards() {
			share = float64(stage.GetCommitted()) / float64(stage.GetShards())
			if run.Stage == "" {
				run.Stage = stage.GetName()
			}
		}
		run.ShardsDone += int64(stage.GetCommitted())
		run.ShardsTotal += int64(stage.GetShards())
		run.PathsDone += int64(share * float64(stage.GetPaths()))
		run.PathsTotal += stage.GetPaths()
		run.WorkDone += share * stage.GetWork()
		run.WorkTotal += stage.GetWork()
	}
	return run
}

// Inspect returns a run's status without owning it, and without waiting for an
// owner to finish.
func (d Dir) Inspect(id string) (*pb.Run, error) {
	// An owner has no sidecar for a moment as it starts and as it ends.
	const moment = time.Second
	for deadline := time.Now().Add(moment); time.Now().Before(deadline); time.Sleep(retryTime) {
		file, err := d.Read(id)
		if err == nil {
			return file.Status(), file.Close()
		}
		if !errors.Is(err, ErrOwned) {
			return nil, err
		}
		if run, ok := d.readLive(id); ok {
			run.State = pb.RunState_RUN_STATE_RUNNING
			return run, nil
		}
	}
	return &pb.Run{Id: id, State: pb.RunState_RUN_STATE_RUNNING, Error: "the process that holds the run's file reports no progress"}, nil
}

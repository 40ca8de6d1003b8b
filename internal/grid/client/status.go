package client

import (
	"time"

	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// State is where a run is in its life.
type State string

// The states of a run.
const (
	Queued      State = "queued"
	Running     State = "running"
	Interrupted State = "interrupted"
	Done        State = "done"
	Failed      State = "failed"
	Cancelled   State = "cancelled"
)

// Active reports whether the run will move on without being asked to.
func (s State) Active() bool { return s == Queued || s == Running }

var states = map[pb.RunState]State{
	pb.RunState_RUN_STATE_QUEUED:      Queued,
	pb.RunState_RUN_STATE_RUNNING:     Running,
	pb.RunState_RUN_STATE_INTERRUPTED: Interrupted,
	pb.RunState_RUN_STATE_DONE:        Done,
	pb.RunState_RUN_STATE_FAILED:      Failed,
	pb.RunState_RUN_STATE_CANCELLED:   Cancelled,
}

// Label describes a run to people. It is no part of the id, and a run keeps the
// label that it was created with.
type Label struct {
	Name, Task string
	// Details is JSON that the grid never reads.
	Details []byte
}

// Status is a run at one moment. Totals cover the stages known so far, and rise
// when the run asks for more.
type Status struct {
	ID    string
	Label Label
	State State
	// Stage names the first stage that is not complete, if there is one.
	Stage                   string
	ShardsDone, ShardsTotal int
	PathsDone, PathsTotal   int64
	// WorkDone and WorkTotal are estimates, in nanoseconds of one core.
	WorkDone, WorkTotal float64
	// Created is zero if the run's file is damaged.
	Created time.Time
	// Elapsed is the wall time spent computing, summed over sittings.
	Elapsed time.Duration
	// Error says why the run failed, stopped or is held up.
	Error string
	// Answer is the result, as a JSON object, once the run is done.
	Answer []byte
	// Reconnecting is set by Wait while the coordinator is out of reach. The
	// other fields are then the last that were heard.
	Reconnecting bool
}

func statusOf(run *pb.Run) Status {
	label := run.GetLabel()
	s := Status{
		ID:          run.GetId(),
		Label:       Label{Name: label.GetName(), Task: label.GetTask(), Details: label.GetDetails()},
		State:       states[run.GetState()],
		Stage:       run.GetStage(),
		ShardsDone:  int(run.GetShardsDone()),
		ShardsTotal: int(run.GetShardsTotal()),
		PathsDone:   run.GetPathsDone(),
		PathsTotal:  run.GetPathsTotal(),
		WorkDone:    run.GetWorkDone(),
		WorkTotal:   run.GetWorkTotal(),
		Elapsed:     run.GetElapsed().AsDuration(),
		Error:       run.GetError(),
		Answer:      run.GetAnswer(),
	}
	if run.GetCreated() != nil {
		s.Created = run.GetCreated().AsTime()
	}
	return s
}

// Worker is a process that has joined the coordinator and still reports to it.
type Worker struct {
	Name, Version string
	// Address is where it connects from.
	Address string
	// Busy of its Threads hold a shard now.
	Threads, Busy int
	// Shards is the number that it has committed since it joined.
	Shards           int64
	Joined, LastSeen time.Time
}

func workerOf(w *pb.Worker) Worker {
	return Worker{
		Name:     w.GetName(),
		Version:  w.GetVersion(),
		Address:  w.GetAddress(),
		Threads:  int(w.GetThreads()),
		Busy:     int(w.GetBusy()),
		Shards:   w.GetShards(),
		Joined:   w.GetJoined().AsTime(),
		LastSeen: w.GetLastSeen().AsTime(),
	}
}

// Contributor is a worker's part in one run.
type Contributor struct {
	Worker string
	// Shards is the number of stored results that it was the first to send.
	Shards int
}

// Interim is the SCR from part of a run, with its 95% interval.
type Interim struct {
	// Elapsed is the run's, when it was made.
	Elapsed          time.Duration
	Value, Low, High float64
	// Samples is the number of outer scenarios that it rests on.
	Samples int64
	// Caveat says what the interval leaves out, if anything.
	Caveat string
}

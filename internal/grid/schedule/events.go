package schedule

import "cmp"

// Task names a shard.
type Task struct {
	Run          string
	Stage, Shard int
}

func compareTasks(a, b Task) int {
	return cmp.Or(cmp.Compare(a.Run, b.Run), cmp.Compare(a.Stage, b.Stage), cmp.Compare(a.Shard, b.Shard))
}

// An Event is something that has happened. Any event may come late or twice.
type Event interface{ apply(*Scheduler) }

// Started sets what a run is waiting for, in place of anything before.
type Started struct {
	Run    string
	Stages []Stage
}

// Stage is a set of shards that may be computed now.
type Stage struct {
	Index int
	Name  string
	// Work is the whole stage's cost, in about nanoseconds.
	Work float64
	// Committed has an entry for each shard. The scheduler keeps the slice.
	Committed []bool
}

// Stopped takes a run off the schedule.
type Stopped struct{ Run string }

// Joined adds a worker, or finds it still there.
type Joined struct {
	Worker, Name string
	Slots        int
}

// Left removes a worker that has shut down in good order.
type Left struct{ Worker string }

// Heartbeat lists all that a worker holds.
type Heartbeat struct {
	Worker string
	Leases []Lease
}

// Lease is a task that a worker holds.
type Lease struct {
	Task Task
	// Advanced means that the work has moved on since the last heartbeat.
	Advanced bool
}

// Claimed is a worker asking to compute a task that the queue gave it. It is
// answered by one Grant, Defer or Drop.
type Claimed struct {
	Worker string
	Task   Task
}

// Committed says that a worker's result is on disk, or equals the one that is.
type Committed struct {
	Worker string
	Task   Task
}

// Differed says that two workers, given by name, computed other bits for a shard.
type Differed struct {
	Task          Task
	First, Second string
}

// Failed is a real failure of a shard, which has now had Tries of them.
type Failed struct {
	Worker string
	Task   Task
	Tries  int
	Error  string
}

// QueueReset says that everything published so far may be gone.
type QueueReset struct{}

// Tick is the passing of time, about once a heartbeat.
type Tick struct{}

// An Action is something for the caller to do.
type Action interface{ action() }

// Publish puts a task on the queue. It may be lost without harm.
type Publish struct{ Task Task }

// Grant tells the worker of the event to compute a task.
type Grant struct{ Task Task }

// Defer tells the worker of the event to hand a task back to the queue.
type Defer struct{ Task Task }

// Drop tells the worker of the event that a task is not wanted.
type Drop struct{ Task Task }

// Complete says that every shard that a run was waiting for is committed.
type Complete struct{ Run string }

// Halt ends a run, which is already off the schedule, because of one shard.
type Halt struct {
	Task   Task
	Cause  Cause
	Reason string
}

// Cause is what was wrong with the shard that halted a run.
type Cause int

// The causes of a Halt.
const (
	// Failing is a shard that has used up its tries.
	Failing Cause = iota
	// Disputed is a shard with two different results.
	Disputed
	// Lethal is a shard that keeps taking its worker down.
	Lethal
)

// Forget says that a worker has gone silent, and must join again.
type Forget struct{ Worker string }

func (Publish) action()  {}
func (Grant) action()    {}
func (Defer) action()    {}
func (Drop) action()     {}
func (Complete) action() {}
func (Halt) action()     {}
func (Forget) action()   {}

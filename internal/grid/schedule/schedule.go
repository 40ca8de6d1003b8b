// Package schedule makes the coordinator's decisions: what to publish, who may
// compute what, and when to give up. It has no I/O and no clock, and the same
// events at the same times always give the same actions.
//
// A shard waits, is published, is leased to the worker that claims it, and is
// committed. The queue is never believed: a shard is published again for as long
// as it is neither committed nor advancing, and a needless copy costs one claim.
package schedule

import (
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

// Scheduler is the state machine. It is not safe for concurrent use.
type Scheduler struct {
	timings wiring.Timings
	runs    []*run // in order of arrival
	workers map[string]*worker
	flights map[Task]*flight

	slots           int    // of all workers
	queued          int    // flights that are on the queue
	grants, commits uint64 // of all runs, ever

	lastTick time.Time
	// lastBusy is the last tick that found no idle slot.
	lastBusy time.Time

	// now and actions belong to the event being applied.
	now     time.Time
	actions []Action
}

// A flight is a shard that has been published or leased, and is not committed.
type flight struct {
	task   Task
	run    *run
	stage  *stage
	leases []*lease

	// queued means that a message is out that should lead to a new lease.
	queued   bool
	queuedAt time.Time
	resent   int
	// grantsSeen is the scheduler's count at queuedAt.
	grantsSeen uint64

	record
}

// New returns a scheduler with no runs and no workers.
func New(timings wiring.Timings) *Scheduler {
	return &Scheduler{timings: timings, workers: map[string]*worker{}, flights: map[Task]*flight{}}
}

// Apply takes in an event that happened at now, and returns what to do about it.
func (s *Scheduler) Apply(now time.Time, e Event) []Action {
	s.now, s.actions = now, nil
	e.apply(s)
	s.fillWindow()
	return s.actions
}

// Busy is the number of a worker's slots that hold a shard.
func (s *Scheduler) Busy(worker string) int {
	w := s.workers[worker]
	if w == nil {
		return 0
	}
	return w.slots - w.idle()
}

func (s *Scheduler) do(a Action) { s.actions = append(s.actions, a) }

// flight returns a task's flight, which it starts if need be, or nil if the task
// is not wanted.
func (s *Scheduler) flight(task Task) *flight {
	if f := s.flights[task]; f != nil {
		return f
	}
	r := s.run(task.Run)
	if r == nil {
		return nil
	}
	st := r.stage(task.Stage)
	if st == nil || task.Shard < 0 || task.Shard >= len(st.Committed) || st.Committed[task.Shard] {
		return nil
	}
	f := &flight{task: task, run: r, stage: st, record: record{commitsSeen: s.commits}}
	s.flights[task] = f
	return f
}

func (s *Scheduler) land(f *flight) {
	s.unqueue(f)
	for _, l := range f.leases {
		delete(l.worker.leases, f.task)
	}
	delete(s.flights, f.task)
}

func (s *Scheduler) publish(f *flight) {
	if !f.queued {
		f.queued = true
		s.queued++
	}
	f.queuedAt, f.grantsSeen = s.now, s.grants
	s.do(Publish{f.task})
}

func (s *Scheduler) unqueue(f *flight) {
	if f.queued {
		f.queued, f.resent = false, 0
		s.queued--
	}
}

package schedule

import (
	"fmt"
	"maps"
	"slices"
	"time"
)

const (
	// A shard is a suspect once this many workers have died holding it. Suspects
	// are kept apart, so that the innocent are not blamed with the guilty.
	suspectLosses = 2
	// A shard halts its run at this many strikes.
	maxStrikes = 5
	// A shard that is left to the last has nothing committed beside it, and looks
	// much like bad luck, so it gets more chances. With no strike at all, the
	// whole cluster is dying, and no number of losses is held against it.
	maxLosses = 20
)

type worker struct {
	id, name string
	slots    int
	seen     time.Time
	leases   map[Task]*lease
}

type lease struct {
	worker          *worker
	since, advanced time.Time
	// missed means that the last heartbeat did not list the lease.
	missed bool
}

// idle counts free slots. Leases can outnumber slots, because a slot moves on
// while its last result is being committed.
func (w *worker) idle() int { return max(w.slots-len(w.leases), 0) }

func (w *worker) tasks() []Task { return slices.SortedFunc(maps.Keys(w.leases), compareTasks) }

func (f *flight) lease(w *worker) *lease {
	if w == nil {
		return nil
	}
	return w.leases[f.task]
}

func (e Joined) apply(s *Scheduler) {
	w := s.workers[e.Worker]
	if w == nil {
		w = &worker{id: e.Worker, leases: map[Task]*lease{}}
		s.workers[w.id] = w
	}
	s.slots += e.Slots - w.slots
	w.name, w.slots, w.seen = e.Name, e.Slots, s.now
}

func (e Left) apply(s *Scheduler) {
	if w := s.workers[e.Worker]; w != nil {
		s.dismiss(w)
	}
}

func (e Claimed) apply(s *Scheduler) {
	w := s.workers[e.Worker]
	if w == nil {
		s.do(Defer{e.Task})
		return
	}
	w.seen = s.now
	switch f := s.flight(e.Task); {
	case f == nil:
		s.do(Drop{e.Task})
	case f.lease(w) != nil:
		// The worker did not hear the first answer.
		f.lease(w).missed = false
		s.do(Grant{e.Task})
	case len(f.leases) > 0 && !f.queued, f.losses >= suspectLosses && s.holdsSuspect(w):
		s.do(Defer{e.Task})
	default:
		s.grant(f, w)
		s.do(Grant{e.Task})
	}
}

func (s *Scheduler) holdsSuspect(w *worker) bool {
	for task := range w.leases {
		if s.flights[task].losses >= suspectLosses {
			return true
		}
	}
	return false
}

func (e Heartbeat) apply(s *Scheduler) {
	w := s.workers[e.Worker]
	if w == nil {
		return
	}
	w.seen = s.now
	listed := make(map[Task]bool, len(e.Leases))
	for _, held := range e.Leases {
		listed[held.Task] = true
		switch f := s.flight(held.Task); {
		case f == nil:
			s.do(Drop{held.Task})
		case f.lease(w) == nil:
			// The work has outlived a coordinator, or its worker's silence.
			s.grant(f, w)
		case held.Advanced:
			f.lease(w).advanced = s.now
		}
	}
	for _, task := range w.tasks() {
		// One heartbeat can cross a claim on the wire, but not two.
		if l := w.leases[task]; l.missed && !listed[task] {
			s.release(s.flights[task], w)
		} else {
			l.missed = !listed[task]
		}
	}
}

func (s *Scheduler) grant(f *flight, w *worker) {
	s.unqueue(f)
	l := &lease{worker: w, since: s.now, advanced: s.now}
	f.leases = append(f.leases, l)
	w.leases[f.task] = l
}

// release ends w's lease, if it has one, and sees that the shard is not orphaned.
func (s *Scheduler) release(f *flight, w *worker) {
	if l := f.lease(w); l != nil {
		delete(w.leases, f.task)
		f.leases = slices.DeleteFunc(f.leases, func(other *lease) bool { return other == l })
	}
	if len(f.leases) == 0 && !f.queued {
		s.publish(f)
	}
}

func (s *Scheduler) dismiss(w *worker) {
	for _, task := range w.tasks() {
		s.release(s.flights[task], w)
	}
	s.slots -= w.slots
	delete(s.workers, w.id)
}

// lose dismisses a worker that has gone silent, and holds it against its shards.
func (s *Scheduler) lose(w *worker) {
	for _, task := range w.tasks() {
		f := s.flights[task]
		if f == nil {
			continue // Another of the worker's shards has halted the run.
		}
		f.losses++
		if s.commits > f.commitsSeen {
			f.strikes++
			f.commitsSeen = s.commits
		}
		if f.strikes >= maxStrikes || f.strikes > 0 && f.losses >= maxLosses {
			s.halt(task, Lethal, fmt.Sprintf(
				"%d workers died while computing %s, most recently %s, although other shards were committed; it may need more memory than they have, so add memory or use fewer threads, then resume the run",
				f.losses, f.run.describe(task), w.name))
		}
	}
	s.dismiss(w)
	s.do(Forget{w.id})
}

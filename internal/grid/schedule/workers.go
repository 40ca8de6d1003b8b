package schedule

import (
	"maps"
	"slices"
	"time"
)

type worker struct {
	id, name     string
	slots        int
	joined, seen time.Time
	leases       map[Task]*lease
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
		w = &worker{id: e.Worker, joined: s.now, leases: map[Task]*lease{}}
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
	case len(f.leases) > 0 && !f.queued, s.withheld(f, w):
		s.do(Defer{e.Task})
	default:
		s.grant(f, w)
		s.do(Grant{e.Task})
	}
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
	s.grants++
	f.acquitted = false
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

package schedule

import (
	"fmt"
	"time"
)

// A shard that kills its worker must stop its run, and workers that are killed
// must not, however often they hold the same shard. Counting deaths cannot tell
// the two apart, so a shard that has seen a few is put on trial. It is given only
// to a worker that has lived far longer than the last one lasted with it, and
// longer after each strike. If workers die young without it, it is acquitted.
const (
	// A shard is a suspect once this many workers have died holding it.
	suspectLosses = 2
	// A suspect halts its run at this many strikes.
	maxStrikes = 4
	// ageFactor makes death by chance with the shard the rarer case.
	ageFactor = 5
)

// A record is what is held against a shard.
type record struct {
	// losses counts the workers that died holding it, and strikes those of them
	// that were old enough to be evidence.
	losses, strikes int
	// lasted is how long the last of them worked on it.
	lasted   time.Duration
	lastLoss time.Time
	// acquitted lets a worker of any age have it, once.
	acquitted bool
	// commitsSeen is the scheduler's count when the flight began.
	commitsSeen uint64
}

func (r *record) suspect() bool { return r.losses >= suspectLosses }

// leastAge is the age from which a worker's death is held against a suspect.
func (s *Scheduler) leastAge(f *flight) time.Duration {
	return time.Duration(1+f.strikes) * max(s.timings.Lost, ageFactor*f.lasted)
}

// withheld also keeps suspects apart, so that the innocent are not blamed with
// the guilty.
func (s *Scheduler) withheld(f *flight, w *worker) bool {
	return f.suspect() && (s.holdsSuspect(w) || !f.acquitted && s.now.Sub(w.joined) < s.leastAge(f))
}

func (s *Scheduler) holdsSuspect(w *worker) bool {
	for task := range w.leases {
		if s.flights[task].suspect() {
			return true
		}
	}
	return false
}

// lose dismisses a worker that has gone silent, and weighs its death.
func (s *Scheduler) lose(w *worker) {
	if !s.holdsSuspect(w) {
		for _, f := range s.flights {
			if f.suspect() && w.seen.Sub(w.joined) < s.leastAge(f) {
				f.strikes, f.acquitted = 0, true
			}
		}
	}
	for _, task := range w.tasks() {
		// Another of the worker's shards may have halted the run.
		if f := s.flights[task]; f != nil {
			s.blame(f, w)
		}
	}
	s.dismiss(w)
	s.do(Forget{w.id})
}

func (s *Scheduler) blame(f *flight, w *worker) {
	l := f.lease(w)
	// The bound keeps one slow worker from holding the shard up for hours.
	f.lasted = min(l.advanced.Sub(l.since), s.timings.Stalled)
	// Copies that die together are one piece of evidence.
	if f.suspect() && !l.since.Before(f.lastLoss) && l.since.Sub(w.joined) >= s.leastAge(f) {
		f.strikes++
	}
	f.losses, f.lastLoss = f.losses+1, s.now
	// If nothing at all is committed, no one shard is to blame.
	if f.strikes >= maxStrikes && (s.commits > f.commitsSeen || f.stage.begun()) {
		s.halt(f.task, Lethal, fmt.Sprintf(
			"%d workers died while computing %s, most recently %s, although other shards were committed; it may need more memory than they have, so add memory or use fewer threads, then resume the run",
			f.losses, f.run.describe(f.task), w.name))
	}
}

package schedule

import (
	"maps"
	"slices"
	"time"
)

const (
	// A shard lags once it has taken this many times its stage's mean,
	lagFactor = 3
	// or, until there is a mean, this many times its estimate.
	estimateFactor = 10
	// maxCopies bounds the workers on one shard that is slow but advancing.
	maxCopies = 3
	// The wait before an unclaimed task is published again doubles this often.
	maxDoublings = 4
)

func (QueueReset) apply(s *Scheduler) {
	for _, f := range s.flightsWhere(func(f *flight) bool { return f.queued }) {
		f.resent = 0
		s.publish(f)
	}
}

func (Tick) apply(s *Scheduler) {
	s.excuseOwnSilence()
	idle := 0
	for _, id := range slices.Sorted(maps.Keys(s.workers)) {
		if w := s.workers[id]; s.now.Sub(w.seen) > s.timings.Lost {
			s.lose(w)
		} else {
			idle += w.idle()
		}
	}
	if idle == 0 {
		s.lastBusy = s.now
	}
	for _, f := range s.flightsWhere(s.unclaimed) {
		f.resent++
		s.publish(f)
	}
	for _, f := range s.flightsWhere(s.stalled) {
		s.publish(f)
	}
	for _, f := range s.flightsWhere(s.lagging) {
		// Only slots that have nothing else to do, on workers without the shard.
		spare := idle - s.queued
		for _, l := range f.leases {
			spare -= l.worker.idle()
		}
		if spare > 0 {
			s.publish(f)
		}
	}
}

// excuseOwnSilence starts every wait again if the coordinator itself was
// suspended: it heard nothing because it was not listening.
func (s *Scheduler) excuseOwnSilence() {
	if s.now.Sub(s.lastTick) > s.timings.Lost/2 {
		s.lastBusy = s.now
		for _, w := range s.workers {
			w.seen = s.now
			for _, l := range w.leases {
				l.advanced = s.now
			}
		}
	}
	s.lastTick = s.now
}

// unclaimed finds tasks that the queue has lost. A task that is still there does
// not wait for long beside an idle slot, nor while many later ones are claimed.
func (s *Scheduler) unclaimed(f *flight) bool {
	wait := s.timings.Unclaimed << min(f.resent, maxDoublings)
	overtaken := s.grants-f.grantsSeen > uint64(2*s.window())
	return f.queued && s.now.Sub(f.queuedAt) > wait && (overtaken || s.now.Sub(s.lastBusy) > s.timings.Unclaimed)
}

// advancing counts the holders of a shard that have moved it on within a time.
func (s *Scheduler) advancing(f *flight, within time.Duration) (holders int) {
	for _, l := range f.leases {
		if s.now.Sub(l.advanced) <= within {
			holders++
		}
	}
	return holders
}

// stalled finds shards that stand still wherever they are held. The holders keep
// their leases, in case they wake.
func (s *Scheduler) stalled(f *flight) bool {
	return !f.queued && len(f.leases) < len(s.workers) && s.advancing(f, s.timings.Stalled) == 0
}

// lagging finds shards that take far longer than their like.
func (s *Scheduler) lagging(f *flight) bool {
	// A suspect that stands still may have killed its worker, and would kill the next.
	if f.queued || s.advancing(f, s.timings.Stalled) >= maxCopies || f.suspect() && s.advancing(f, s.timings.Lagging) == 0 {
		return false
	}
	limit := estimateFactor * f.stage.shardCost()
	if st := f.stage; st.timed > 0 {
		limit = lagFactor * float64(st.spent/time.Duration(st.timed))
	}
	age := s.now.Sub(f.leases[len(f.leases)-1].since)
	return age > s.timings.Lagging && float64(age) > limit
}

func (s *Scheduler) flightsWhere(match func(*flight) bool) []*flight {
	var found []*flight
	for _, f := range s.flights {
		if match(f) {
			found = append(found, f)
		}
	}
	slices.SortFunc(found, func(a, b *flight) int { return compareTasks(a.task, b.task) })
	return found
}

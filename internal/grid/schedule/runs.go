package schedule

import (
	"fmt"
	"slices"
	"time"
)

const (
	// maxTries is how often a shard may really fail.
	maxTries = 3
	// The window is the number of tasks kept on the queue: enough that no slot
	// waits, and so few that a new run gets its turn at once.
	windowPerSlot = 2
	minWindow     = 4
	// leastCost is what a shard costs the grid itself, in nanoseconds.
	leastCost = 1e5
)

type run struct {
	id     string
	stages []*stage
	// left counts the shards that are not committed.
	left int
	// open is the first of stages that may have shards to publish.
	open int
	// served is the work published so far. The run with the least goes next, so
	// runs share the workers' time equally, whatever the size of their shards.
	served float64
}

type stage struct {
	Stage
	// next is the first shard that may not have been published.
	next int
	// spent is the time that timed of its shards took, from claim to commit.
	spent time.Duration
	timed int
}

func (s *Scheduler) run(id string) *run {
	for _, r := range s.runs {
		if r.id == id {
			return r
		}
	}
	return nil
}

func (r *run) stage(index int) *stage {
	for _, st := range r.stages {
		if st.Index == index {
			return st
		}
	}
	return nil
}

func (st *stage) shardCost() float64 { return max(st.Work/float64(len(st.Committed)), leastCost) }

func (st *stage) begun() bool { return slices.Contains(st.Committed, true) }

func (r *run) describe(task Task) string {
	if st := r.stage(task.Stage); st != nil {
		return fmt.Sprintf("shard %d of stage %q", task.Shard, st.Name)
	}
	return fmt.Sprintf("shard %d of stage %d", task.Shard, task.Stage)
}

func (e Started) apply(s *Scheduler) {
	s.remove(e.Run)
	r := &run{id: e.Run}
	for _, st := range e.Stages {
		r.stages = append(r.stages, &stage{Stage: st})
		for _, committed := range st.Committed {
			if !committed {
				r.left++
			}
		}
	}
	// A newcomer starts level with the others: it is owed nothing for the past.
	if level := s.neediest(); level != nil {
		r.served = level.served
	}
	s.runs = append(s.runs, r)
	if r.left == 0 {
		s.do(Complete{r.id})
	}
}

func (e Stopped) apply(s *Scheduler) { s.remove(e.Run) }

func (s *Scheduler) remove(id string) {
	for _, f := range s.flights {
		if f.task.Run == id {
			s.land(f)
		}
	}
	s.runs = slices.DeleteFunc(s.runs, func(r *run) bool { return r.id == id })
}

func (s *Scheduler) halt(task Task, cause Cause, reason string) {
	s.remove(task.Run)
	s.do(Halt{task, cause, reason})
}

func (e Committed) apply(s *Scheduler) {
	f := s.flight(e.Task)
	if f == nil {
		return
	}
	if l := f.lease(s.workers[e.Worker]); l != nil {
		f.stage.spent += s.now.Sub(l.since)
		f.stage.timed++
	}
	s.land(f)
	f.stage.Committed[e.Task.Shard] = true
	s.commits++
	if f.run.left--; f.run.left == 0 {
		s.do(Complete{f.run.id})
	}
}

func (e Differed) apply(s *Scheduler) {
	if r := s.run(e.Task.Run); r != nil {
		s.halt(e.Task, Disputed, fmt.Sprintf(
			"workers %s and %s gave different results for %s, so one of those machines is faulty; take it out, then resume the run with its other results, or start again with --fresh",
			e.First, e.Second, r.describe(e.Task)))
	}
}

func (e Failed) apply(s *Scheduler) {
	f := s.flight(e.Task)
	if f == nil {
		return
	}
	if e.Tries >= maxTries {
		s.halt(e.Task, Failing, fmt.Sprintf("%s (%s, tried %d times)", e.Error, f.run.describe(e.Task), e.Tries))
		return
	}
	s.release(f, s.workers[e.Worker])
}

func (s *Scheduler) window() int { return max(minWindow, windowPerSlot*s.slots) }

func (s *Scheduler) fillWindow() {
	for s.queued < s.window() {
		r := s.neediest()
		if r == nil {
			return
		}
		st := r.stages[r.open]
		if st.next == len(st.Committed) {
			r.open++
			continue
		}
		task := Task{r.id, st.Index, st.next}
		st.next++
		if !st.Committed[task.Shard] && s.flights[task] == nil {
			r.served += st.shardCost()
			s.publish(s.flight(task))
		}
	}
}

// neediest is the run whose turn it is, or nil if all is published.
func (s *Scheduler) neediest() (neediest *run) {
	for _, r := range s.runs {
		if r.open < len(r.stages) && (neediest == nil || r.served < neediest.served) {
			neediest = r
		}
	}
	return neediest
}

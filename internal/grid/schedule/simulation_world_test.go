package schedule

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

const step = 250 * time.Millisecond

// A world is all that surrounds a scheduler: a disk, a queue, a network and
// workers, which behave as the real ones do. Its seed decides everything.
type world struct {
	*rand.Rand
	now   time.Time
	s     *Scheduler
	judge *judge

	runs     []*simRun
	machines []*machine
	members  map[string]bool
	queue    []message
	// wire holds calls that will reach the coordinator late.
	wire []call
	// noise is the chance that a message is lost, and that it is repeated late.
	noise float64
}

type message struct {
	task Task
	due  time.Time
}

type call struct {
	due  time.Time
	from string
	do   func()
}

// A simRun is a run's file. Each round is one stage.
type simRun struct {
	id     string
	cost   time.Duration
	stored [][]bool
	round  int
	// An endless run keeps the workers busy, and need not finish.
	active, endless bool
	// lethal kills its worker, and failing gives an error, if the run has them.
	lethal, failing *Task
	tries           int
	halt            *Halt
}

func (r *simRun) atRest() bool { return r.halt != nil || r.round == len(r.stored) }

// A machine runs one worker process after another.
type machine struct {
	name        string
	slots, life int
	// slowness multiplies a shard's time. A process that hangs still reports.
	slowness     time.Duration
	hung, cutOff bool
	// The process is dead or frozen until wakes. It was started at born.
	born, wakes time.Time
	jobs        []*simJob
}

type simJob struct {
	task     Task
	left     time.Duration
	advanced bool
}

func (m *machine) id() string { return fmt.Sprint(m.name, ".", m.life) }

func (m *machine) holds(task Task) bool {
	return slices.ContainsFunc(m.jobs, func(j *simJob) bool { return j.task == task })
}

func (w *world) chance(p float64) bool { return p > 0 && w.Float64() < p }

func (w *world) upTo(d time.Duration) time.Duration { return time.Duration(w.Int64N(int64(d))) }

func (w *world) run(id string) *simRun { return w.runs[id[0]-'a'] }

// apply is the coordinator.
func (w *world) apply(e Event) (replies []Action) {
	actions := w.s.Apply(w.now, e)
	w.judge.observe(e, actions)
	for _, action := range actions {
		switch a := action.(type) {
		case Publish:
			if !w.chance(w.noise) {
				w.queue = append(w.queue, message{a.Task, w.now})
			}
			if w.chance(w.noise) {
				w.queue = append(w.queue, message{a.Task, w.now.Add(w.upTo(time.Minute))})
			}
		case Complete:
			r := w.run(a.Run)
			r.round++
			// The next round starts once this event is dealt with.
			defer w.schedule(r)
		case Halt:
			r := w.run(a.Task.Run)
			r.halt, r.active = &a, false
		case Forget:
			delete(w.members, a.Worker)
		default:
			replies = append(replies, action)
		}
	}
	return replies
}

func (w *world) schedule(r *simRun) {
	if r.active = !r.atRest(); !r.active {
		w.apply(Stopped{r.id})
		return
	}
	stored := r.stored[r.round]
	w.apply(Started{r.id, []Stage{{Index: r.round, Work: float64(r.cost) * float64(len(stored)), Committed: slices.Clone(stored)}}})
}

func (w *world) startCoordinator() {
	w.s, w.judge = New(wiring.TimingsOf(time.Second)), newJudge(w.judge.fail)
	w.members, w.queue, w.wire = map[string]bool{}, nil, nil
	for _, r := range w.runs {
		if r.active {
			w.schedule(r)
		}
	}
}

// send makes a worker's call, and reports whether the worker heard the answer.
func (w *world) send(m *machine, do func()) bool {
	if w.chance(w.noise) {
		w.wire = append(w.wire, call{w.now.Add(w.upTo(20 * time.Second)), m.id(), do})
	}
	if !w.members[m.id()] || w.chance(w.noise) {
		return false
	}
	do()
	return !w.chance(w.noise)
}

func (w *world) kill(m *machine, downtime time.Duration) {
	*m = machine{name: m.name, slots: m.slots, life: m.life + 1, slowness: m.slowness, born: w.now.Add(downtime), wakes: w.now.Add(downtime)}
}

func (w *world) advance() {
	w.now = w.now.Add(step)
	onTheSecond := w.now.Nanosecond() == 0
	wire := w.wire
	w.wire = nil
	for _, c := range wire {
		if c.due.After(w.now) {
			w.wire = append(w.wire, c)
		} else if w.members[c.from] {
			c.do()
		}
	}
	first := w.IntN(len(w.machines))
	for i := range w.machines {
		m := w.machines[(first+i)%len(w.machines)]
		if m.wakes.After(w.now) {
			continue
		}
		if !w.members[m.id()] {
			w.members[m.id()] = true
			w.apply(Joined{m.id(), m.id(), m.slots})
		}
		if onTheSecond {
			w.beat(m)
		}
		if w.compute(m) {
			w.pull(m)
		}
	}
	if onTheSecond {
		w.apply(Tick{})
	}
}

func (w *world) beat(m *machine) {
	beat := Heartbeat{Worker: m.id()}
	for _, j := range m.jobs {
		beat.Leases = append(beat.Leases, Lease{j.task, j.advanced})
		j.advanced = false
	}
	var drops []Action
	if w.send(m, func() { drops = w.apply(beat) }) && !m.hung {
		m.jobs = slices.DeleteFunc(m.jobs, func(j *simJob) bool { return slices.Contains(drops, Action(Drop{j.task})) })
	}
}

// compute reports whether the process is still alive.
func (w *world) compute(m *machine) bool {
	if m.hung {
		return true
	}
	id := m.id()
	for _, j := range slices.Clone(m.jobs) {
		if j.left, j.advanced = j.left-step, true; j.left > 0 {
			continue
		}
		r := w.run(j.task.Run)
		if r.lethal != nil && *r.lethal == j.task {
			w.kill(m, w.upTo(15*time.Second))
			return false
		}
		if w.send(m, func() { w.finish(id, r, j.task) }) {
			m.jobs = slices.DeleteFunc(m.jobs, func(other *simJob) bool { return other == j })
		}
	}
	return true
}

func (w *world) finish(worker string, r *simRun, task Task) {
	switch {
	case !r.active:
	case r.failing != nil && *r.failing == task:
		r.tries++
		w.apply(Failed{worker, task, r.tries, "NaN"})
	default:
		r.stored[task.Stage][task.Shard] = true
		w.apply(Committed{worker, task})
	}
}

func (w *world) pull(m *machine) {
	for len(m.jobs) < m.slots && !m.cutOff {
		i := slices.IndexFunc(w.queue, func(msg message) bool { return !msg.due.After(w.now) })
		if i < 0 {
			return
		}
		claim := Claimed{m.id(), w.queue[i].task}
		w.queue = slices.Delete(w.queue, i, i+1)
		var replies []Action
		switch heard := !m.holds(claim.Task) && w.send(m, func() { replies = w.apply(claim) }); {
		case !heard || replies[0] == Defer{claim.Task}:
			w.queue = slices.Insert(w.queue, 0, message{claim.Task, w.now.Add(time.Second)})
		case replies[0] == Grant{claim.Task}:
			m.jobs = append(m.jobs, &simJob{task: claim.Task, left: m.slowness * w.run(claim.Task.Run).cost})
		}
	}
}

package schedule

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of each simulation")
	seeds     = flag.Uint64("seeds", 500, "the number of seeds of each simulation")
)

const (
	dearestShard = 3 * time.Second
	// recovery is the most that the runs may take once the faults have stopped.
	recovery = 30 * time.Minute
	// A worker that crawls never finishes a shard.
	crawl = 10000
)

// simulate plays a story in one world for each seed.
func simulate(t *testing.T, story func(*world)) {
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		w := &world{Rand: rand.New(rand.NewPCG(seed, 0)), now: time.Unix(0, 0)}
		w.judge = newJudge(func(format string, args ...any) {
			t.Fatalf("at %d s with -seed %d -seeds 1: %s", w.now.Unix(), seed, fmt.Sprintf(format, args...))
		})
		w.startCoordinator()
		for range 1 + w.IntN(4) {
			w.addMachine()
		}
		for range 1 + w.IntN(3) {
			w.addRun(1+w.IntN(3), 25)
		}
		w.schedule(w.runs[0])
		story(w)
		w.settle()
	}
}

func (w *world) addMachine() {
	w.machines = append(w.machines, &machine{name: fmt.Sprint("m", len(w.machines)), slots: 1 + w.IntN(4), slowness: 1, born: w.now})
}

func (w *world) addRun(rounds, mostShards int) *simRun {
	r := &simRun{id: string(rune('a' + len(w.runs))), cost: step * time.Duration(1+w.IntN(int(dearestShard/step)))}
	for range rounds {
		r.stored = append(r.stored, make([]bool, 1+w.IntN(mostShards)))
	}
	w.runs = append(w.runs, r)
	return r
}

// during calls fault at every step, until the time is up or the runs are at rest.
func (w *world) during(d time.Duration, fault func()) {
	for end := w.now.Add(d); w.now.Before(end) && w.unfinished() != nil; w.advance() {
		fault()
	}
}

func (w *world) unfinished() *simRun {
	if i := slices.IndexFunc(w.runs, func(r *simRun) bool { return !r.endless && !r.atRest() }); i >= 0 {
		return w.runs[i]
	}
	return nil
}

func (w *world) startAllRuns() {
	for _, r := range w.runs {
		if !r.active {
			w.schedule(r)
		}
	}
}

// settle stops the faults, and checks how each run ends. Workers that hang, crawl
// or cannot reach the queue stay so, and one sound worker joins them.
func (w *world) settle() {
	w.noise = 0
	w.addMachine()
	w.startAllRuns()
	w.during(recovery, func() {})
	if r := w.unfinished(); r != nil {
		w.judge.fail("run %s is stuck in round %d with %v", r.id, r.round, r.stored[r.round])
	}
	for _, r := range w.runs {
		switch halt := r.halt; {
		case halt == nil:
			if !r.endless && slices.Contains(slices.Concat(r.stored...), false) {
				w.judge.fail("run %s finished with %v", r.id, r.stored)
			}
		case halt.Cause == Lethal && r.lethal != nil && halt.Task == *r.lethal:
		case halt.Cause == Failing && r.failing != nil && halt.Task == *r.failing && r.tries == 3:
		default:
			w.judge.fail("an innocent shard halted its run: %+v", *halt)
		}
	}
}

// storm causes faults of every kind, at a rate of its own choosing.
func (w *world) storm() {
	w.noise = []float64{0, 0.02, 0.2}[w.IntN(3)]
	rate := []float64{0.02, 0.1, 0.4}[w.IntN(3)]
	w.during(w.upTo(3*time.Minute), func() {
		if !w.chance(rate) {
			return
		}
		m, r := w.machines[w.IntN(len(w.machines))], w.runs[w.IntN(len(w.runs))]
		switch w.IntN(16) {
		case 0, 1, 2, 3:
			w.kill(m, w.upTo(5*time.Second))
		case 4:
			w.apply(Left{m.id()})
			delete(w.members, m.id())
			w.kill(m, w.upTo(5*time.Second))
		case 5:
			m.hung = true
		case 6:
			m.wakes = w.now.Add(w.upTo(40 * time.Second))
		case 7:
			m.cutOff = !m.cutOff
		case 8:
			m.slowness = []time.Duration{1, 20}[w.IntN(2)]
		case 9:
			w.machines[0].slowness = crawl
		case 10:
			w.queue = nil
			w.apply(QueueReset{})
		case 11:
			w.queue = nil
		case 12:
			w.now = w.now.Add(w.upTo(30 * time.Second).Truncate(step))
			if w.chance(0.5) {
				w.startCoordinator()
			}
		case 13:
			r.active = false
			w.apply(Stopped{r.id})
		default:
			w.startAllRuns()
		}
	})
}

func TestSimulatedFaultsOfEveryKind(t *testing.T) { simulate(t, (*world).storm) }

func TestSimulatedFaultsBesideARunThatKeepsEveryWorkerBusy(t *testing.T) {
	simulate(t, func(w *world) {
		w.startAllRuns()
		w.noise = 0.2
		w.during(w.upTo(20*time.Second), func() {})
		r := w.addRun(0, 0)
		r.stored, r.cost, r.endless = [][]bool{make([]bool, 1000)}, dearestShard, true
		w.schedule(r)
		w.noise = 0
		w.during(recovery, func() {})
		if stuck := w.unfinished(); stuck != nil || r.atRest() {
			w.judge.fail("a short run waited for the end of a long one")
		}
	})
}

// The killers know nothing of shards, but the same shard keeps meeting them.
func TestSimulatedKillsNeverHaltARun(t *testing.T) {
	simulate(t, func(w *world) {
		w.startAllRuns()
		w.during(w.upTo(20*time.Second), func() {})
		life, downtime := step+w.upTo(15*time.Second), step+w.upTo(12*time.Second)
		if w.chance(0.5) {
			life = step + w.upTo(dearestShard)
		}
		victims := w.machines[:1+w.IntN(len(w.machines))]
		regular := w.chance(0.5)
		w.during(10*time.Minute, func() {
			for _, m := range victims {
				if age := w.now.Sub(m.born); regular && age >= life || !regular && age >= 0 && w.chance(float64(step)/float64(life)) {
					w.kill(m, downtime)
				}
			}
		})
	})
}

func TestSimulatedBadShardsAreNamed(t *testing.T) {
	simulate(t, func(w *world) {
		for _, r := range w.runs[:1+w.IntN(len(w.runs))] {
			// A shard is blamed only beside one that is committed.
			round := w.IntN(len(r.stored))
			r.stored[round] = append(r.stored[round], false)
			bad := &Task{r.id, round, w.IntN(len(r.stored[round]))}
			if w.chance(0.7) {
				r.lethal = bad
			} else {
				r.failing = bad
			}
		}
		w.schedule(w.runs[0])
		if w.chance(0.5) {
			w.storm()
			// A lethal shard would take longer to kill these than the test allows.
			for _, m := range w.machines {
				m.slowness = 1
				w.kill(m, 0)
			}
		}
	})
}

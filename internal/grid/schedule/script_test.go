package schedule

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

// TestScripts plays the files in testdata. A line is "EVENT" or "EVENT -> ACTIONS",
// and a task is a run's letter and a shard's number, like a3. Events:
//
//	start RUN SHARDS [SECONDS-EACH [COMMITTED-SHARD...]], stop RUN, reset
//	join WORKER SLOTS, leave WORKER, beat WORKER [TASK...]
//	claim WORKER TASK, commit WORKER TASK, fail WORKER TASK TRIES, differ WORKER TASK OTHER
//	wait SECONDS [WORKER[:TASK,...]...]
//
// Each second of a wait has a heartbeat from the workers named, then a tick. A
// task that ends in ! is held but not advancing.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			p := newPlayer(t)
			for i, line := range strings.Split(string(text), "\n") {
				if line == "" || line[0] == '#' {
					continue
				}
				event, want, _ := strings.Cut(line, "->")
				if got := p.play(event); got != strings.TrimSpace(want) {
					t.Fatalf("%s:%d: %s\ngot  %s\nwant%s", path, i+1, event, got, want)
				}
			}
		})
	}
}

type player struct {
	t     *testing.T
	s     *Scheduler
	now   time.Time
	halts []Halt
}

func newPlayer(t *testing.T) *player {
	p := &player{t: t, s: New(wiring.TimingsOf(time.Second)), now: time.Unix(0, 0)}
	p.apply(Tick{})
	return p
}

func (p *player) play(line string) string {
	w := strings.Fields(line)
	var said []string
	switch w[0] {
	case "start":
		stage := Stage{Name: "main", Committed: make([]bool, p.number(w[2]))}
		if len(w) > 3 {
			stage.Work = 1e9 * float64(p.number(w[3])*len(stage.Committed))
			for _, shard := range w[4:] {
				stage.Committed[p.number(shard)] = true
			}
		}
		said = p.apply(Started{w[1], []Stage{stage}})
	case "stop":
		said = p.apply(Stopped{w[1]})
	case "reset":
		said = p.apply(QueueReset{})
	case "join":
		said = p.apply(Joined{w[1], w[1], p.number(w[2])})
	case "leave":
		said = p.apply(Left{w[1]})
	case "beat":
		said = p.beat(w[1], w[2:])
	case "claim":
		said = p.apply(Claimed{w[1], p.task(w[2])})
	case "commit":
		said = p.apply(Committed{w[1], p.task(w[2])})
	case "fail":
		said = p.apply(Failed{w[1], p.task(w[2]), p.number(w[3]), "NaN"})
	case "differ":
		said = p.apply(Differed{p.task(w[2]), w[3], w[1]})
	case "wait":
		for range p.number(w[1]) {
			p.now = p.now.Add(time.Second)
			for _, alive := range w[2:] {
				names := strings.FieldsFunc(alive, func(r rune) bool { return r == ':' || r == ',' })
				said = append(said, p.beat(names[0], names[1:])...)
			}
			said = append(said, p.apply(Tick{})...)
		}
	default:
		p.t.Fatalf("no such event: %s", line)
	}
	return strings.Join(said, ", ")
}

func (p *player) beat(worker string, tasks []string) []string {
	beat := Heartbeat{Worker: worker}
	for _, task := range tasks {
		task, stuck := strings.CutSuffix(task, "!")
		beat.Leases = append(beat.Leases, Lease{p.task(task), !stuck})
	}
	return p.apply(beat)
}

func (p *player) apply(e Event) (said []string) {
	say := func(verb string, task Task) { said = append(said, fmt.Sprintf("%s %s%d", verb, task.Run, task.Shard)) }
	for _, action := range p.s.Apply(p.now, e) {
		switch a := action.(type) {
		case Publish:
			say("publish", a.Task)
		case Grant:
			say("grant", a.Task)
		case Defer:
			say("defer", a.Task)
		case Drop:
			say("drop", a.Task)
		case Halt:
			say([]string{"failing", "disputed", "lethal"}[a.Cause], a.Task)
			p.halts = append(p.halts, a)
		case Complete:
			said = append(said, "complete "+a.Run)
		case Forget:
			said = append(said, "forget "+a.Worker)
		}
	}
	return said
}

func (p *player) task(text string) Task { return Task{Run: text[:1], Shard: p.number(text[1:])} }

func (p *player) number(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		p.t.Fatal(err)
	}
	return n
}

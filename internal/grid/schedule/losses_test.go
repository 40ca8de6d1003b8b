package schedule

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// die has a new worker claim tasks and fall silent.
func (p *player) die(tasks ...string) {
	p.play("join victim 2")
	for _, task := range tasks {
		p.play("claim victim " + task)
	}
	p.play("wait 11")
}

func TestKilledWorkersAloneNeverHaltARun(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 1")
	for range 100 {
		p.die("a0")
	}
	p.play("join w 1")
	if got := p.play("claim w a0") + ", " + p.play("commit w a0"); got != "grant a0, complete a" {
		t.Errorf("got %s after halts %v", got, p.halts)
	}
}

func TestALethalShardIsNamedAndItsNeighbourIsNot(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 100")
	deaths := 0
	for ; len(p.halts) == 0 && deaths < 50; deaths++ {
		p.play(fmt.Sprint("commit other a", 10+deaths))
		p.die("a1", "a0")
	}
	if deaths != maxStrikes || p.halts[0].Cause != Lethal || !strings.Contains(p.halts[0].Reason, `shard 1 of stage "main", most recently victim`) {
		t.Errorf("after %d deaths: %+v", deaths, p.halts)
	}
}

func TestALethalShardThatIsLeftToTheLastIsNamedInTheEnd(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 2")
	p.play("commit other a0")
	deaths := 0
	for ; len(p.halts) == 0 && deaths < 50; deaths++ {
		p.die("a1")
	}
	if deaths != maxLosses || p.halts[0].Task.Shard != 1 {
		t.Errorf("after %d deaths: %+v", deaths, p.halts)
	}
}

func TestASuspendedCoordinatorBlamesNobody(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 1")
	p.play("join w 1")
	p.play("claim w a0")
	p.now = p.now.Add(time.Hour)
	if got := p.play("wait 1"); got != "" {
		t.Errorf("got %s", got)
	}
}

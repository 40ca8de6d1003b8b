package schedule

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// die has a new worker live for some seconds, claim tasks and fall silent. It
// returns the answers to the claims.
func (p *player) die(age int, tasks ...string) (answers string) {
	p.play("join victim 2")
	p.play(fmt.Sprint("wait ", age, " victim"))
	for _, task := range tasks {
		answer, _, _ := strings.Cut(p.play("claim victim "+task), " ")
		answers += answer + " "
	}
	p.play("wait 11")
	return strings.TrimSpace(answers)
}

const veteran = 60

func TestNoShardIsBlamedUntilAnotherIsCommitted(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 1")
	for range 2 * maxStrikes {
		p.die(10*veteran, "a0")
	}
	if p.halts != nil {
		t.Errorf("halted: %+v", p.halts)
	}
}

func TestOneWorkerKilledAgainAndAgainWithTheSameShardNeverHaltsARun(t *testing.T) {
	for age := range 40 {
		p := newPlayer(t)
		p.play("start a 200")
		granted := 0
		for i := range 100 {
			p.play(fmt.Sprint("commit other a", 10+i))
			granted += strings.Count(p.die(age, "a0"), "grant")
		}
		if p.halts != nil || granted < 50 {
			t.Errorf("with lives of %d s, the shard was tried %d times in 100, and then %+v", age, granted, p.halts)
		}
	}
}

func TestYoungWorkersThatDieWithoutAShardClearItsStrikes(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 2 60 1")
	for range 10 * maxStrikes {
		if answer := p.die(veteran, "a0"); answer != "grant" {
			t.Fatalf("the claim got %s, after %+v", answer, p.halts)
		}
		p.die(0)
	}
}

func TestAWorkerThatHeldAShardForMuchOfItsLifeIsNoStrike(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 2 60 1")
	// Each is old enough to be given the shard, and then lasts twice as long as the last.
	for _, lasts := range []int{0, 0, 3, 6, 12, 24} {
		p.play("join victim 1")
		p.play(fmt.Sprint("wait ", 4*lasts, " victim"))
		if answer := p.play("claim victim a0"); answer != "grant a0" {
			t.Fatalf("the worker that lasts %d s got %s", lasts, answer)
		}
		p.play(fmt.Sprint("wait ", lasts, " victim:a0"))
		p.play("wait 11")
	}
	if p.halts != nil {
		t.Errorf("halted: %+v", p.halts)
	}
}

func TestALethalShardIsNamedAndItsNeighbourIsNot(t *testing.T) {
	p := newPlayer(t)
	p.play("start a 3")
	p.play("commit other a2")
	var answers []string
	for len(p.halts) == 0 && len(answers) < 50 {
		answers = append(answers, p.die(veteran, "a1", "a0"))
	}
	if want := "grant grant,grant grant" + strings.Repeat(",grant defer", maxStrikes); strings.Join(answers, ",") != want {
		t.Fatalf("the claims got %q", answers)
	}
	if halt := p.halts[0]; halt.Cause != Lethal || !strings.Contains(halt.Reason, `6 workers died while computing shard 1 of stage "main", most recently victim`) {
		t.Errorf("halted with %+v", halt)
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

package local

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
)

// File locks belong to open files, so two clients in one process meet each other
// exactly as two processes do.

func TestAnotherProcessSeesAndCancelsARun(t *testing.T) {
	t.Parallel()
	ctx, dir := gridtest.Context(t), t.TempDir()
	owner, id, gate := halfWay(t, dir)
	other := open(t, dir, &gridtest.Engine{})
	if status := gridtest.Reach(t, other, id, 6); status.State != client.Running || status.Label.Name != "test" {
		t.Errorf("seen as %+v", status)
	}
	for _, c := range []*client.Client{owner, other} {
		_, err := c.Delete(ctx, id)
		gridtest.WantError(t, err, client.ErrRunning, "cancel")
		_, err = c.Submit(ctx, small.Plan(), client.Label{}, true)
		gridtest.WantError(t, err, client.ErrRunning, "cancel")
	}

	follower := open(t, dir, &gridtest.Engine{})
	gridtest.Submit(t, follower, small)
	if status, err := other.Cancel(ctx, id); err != nil || status.State != client.Cancelled || status.ShardsDone != 6 {
		t.Fatalf("cancelled as %+v, %v", status, err)
	}
	for _, c := range []*client.Client{owner, follower} {
		_, err := c.Wait(ctx, id, nil)
		gridtest.WantError(t, err, client.ErrNotFinished, "cancelled")
	}
	gridtest.Receive(t, gate.Abandoned)
}

func TestASecondSubmitFollowsTheFirst(t *testing.T) {
	t.Parallel()
	dir, engine := t.TempDir(), &gridtest.Engine{}
	_, id, gate := halfWay(t, dir)
	second := open(t, dir, engine)
	gridtest.Submit(t, second, small)
	gate.Open()
	if gridtest.Finish(t, second, id, small); engine.Computed.Load() != 0 {
		t.Errorf("the follower computed %d shards", engine.Computed.Load())
	}
}

func TestSimultaneousSubmitsAndReadersComputeARunOnce(t *testing.T) {
	t.Parallel()
	ctx, dir, engine := gridtest.Context(t), t.TempDir(), &gridtest.Engine{}
	var group errgroup.Group
	for range 4 {
		c := open(t, dir, engine)
		group.Go(func() error {
			status, err := c.Submit(ctx, small.Plan(), client.Label{}, false)
			for err == nil && status.State.Active() {
				status, err = c.Status(ctx, status.ID)
			}
			if string(status.Answer) != small.Answer() {
				t.Errorf("ended as %+v", status)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil || engine.Computed.Load() != 12 {
		t.Errorf("computed %d shards, %v", engine.Computed.Load(), err)
	}
}

const victimVariable = "NESTGRID_TEST_VICTIM"

func TestKill(t *testing.T) {
	if dir := os.Getenv(victimVariable); dir != "" {
		c, id, _ := halfWay(t, dir)
		if _, err := os.Stdout.WriteString(id); err != nil {
			t.Fatal(err)
		}
		_, err := c.Wait(gridtest.Context(t), id, nil)
		t.Fatalf("still alive: %v", err)
	}
	t.Parallel()
	for _, followed := range []bool{false, true} {
		dir, scratch := t.TempDir(), t.TempDir()
		victim := exec.CommandContext(gridtest.Context(t), os.Args[0], "-test.run=^TestKill$")
		victim.Env = append(os.Environ(), victimVariable+"="+dir, "TMPDIR="+scratch)
		out, err := victim.StdoutPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := victim.Start(); err != nil {
			t.Fatal(err)
		}
		buffer := make([]byte, 100)
		n, err := out.Read(buffer)
		if err != nil {
			t.Fatal(err)
		}
		id, engine := string(buffer[:n]), &gridtest.Engine{}
		c := open(t, dir, engine)
		gridtest.WantState(t, c, id, client.Running)
		if followed {
			gridtest.Submit(t, c, small)
		}

		if err := victim.Process.Kill(); err != nil {
			t.Fatal(err)
		}
		if err := victim.Wait(); err == nil {
			t.Fatal("the victim ended by itself")
		}
		if !followed {
			gridtest.WantState(t, c, id, client.Interrupted)
			gridtest.Submit(t, c, small)
		}
		if gridtest.Finish(t, c, id, small); engine.Computed.Load() != 6 {
			t.Errorf("computed %d shards after the kill, want 6", engine.Computed.Load())
		}
		left, _ := filepath.Glob(filepath.Join(dir, "*"))
		temporary, _ := os.ReadDir(scratch)
		if len(left) != 2 || len(temporary) != 0 {
			t.Errorf("left behind: %s, and %v", strings.Join(left, ", "), temporary)
		}
	}
}

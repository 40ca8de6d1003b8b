package gridtest

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/client"
)

// Gate holds up some shards until it is opened.
type Gate struct {
	holds func(shard int) bool
	open  chan struct{}
	// Entered and Abandoned get each shard that arrives, and that is cancelled.
	Entered, Abandoned chan int
}

// NewGate returns a closed gate for the shards that holds picks.
func NewGate(holds func(shard int) bool) *Gate {
	return &Gate{holds: holds, open: make(chan struct{}), Entered: make(chan int, 1000), Abandoned: make(chan int, 1000)}
}

// Pass is an Engine.OnCompute.
func (g *Gate) Pass(ctx context.Context, shard int) error {
	if !g.holds(shard) {
		return nil
	}
	g.Entered <- shard
	select {
	case <-g.open:
		return nil
	case <-ctx.Done():
		g.Abandoned <- shard
		return ctx.Err()
	}
}

// Open lets every shard through.
func (g *Gate) Open() { close(g.open) }

// patience turns a hang into a failure.
const patience = 30 * time.Second

// Context ends with the test, or when it has plainly hung.
func Context(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return ctx
}

// Receive returns the next value from c.
func Receive[T any](t testing.TB, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(patience):
		t.Fatal("nothing was received")
	}
	return value
}

// Submit submits a spec and returns its run's id.
func Submit(t testing.TB, c *client.Client, spec Spec) string {
	t.Helper()
	status, err := c.Submit(Context(t), spec.Plan(), client.Label{Name: "test"}, false)
	if err != nil {
		t.Fatal(err)
	}
	return status.ID
}

// Finish waits for a run, which must give the spec's answer.
func Finish(t testing.TB, c *client.Client, id string, spec Spec) client.Status {
	t.Helper()
	status, err := c.Wait(Context(t), id, nil)
	if err != nil {
		t.Fatal(err)
	}
	if want := spec.Answer(); string(status.Answer) != want {
		t.Fatalf("the answer is %s, want %s", status.Answer, want)
	}
	if want := spec.Rounds * spec.Shards; status.ShardsDone != want || status.ShardsTotal != want {
		t.Fatalf("%d of %d shards are done, want %d", status.ShardsDone, status.ShardsTotal, want)
	}
	return status
}

// Reach waits until a run has at least shards shards committed.
func Reach(t testing.TB, c *client.Client, id string, shards int) client.Status {
	t.Helper()
	ctx, cancel := context.WithCancel(Context(t))
	defer cancel()
	status, err := c.Wait(ctx, id, func(s client.Status) {
		if s.ShardsDone >= shards {
			cancel()
		}
	})
	if status.ShardsDone < shards {
		t.Fatalf("%d shards are done, want %d: %v", status.ShardsDone, shards, err)
	}
	return status
}

// WantState checks a run's state now.
func WantState(t testing.TB, c *client.Client, id string, want client.State) client.Status {
	t.Helper()
	status, err := c.Status(Context(t), id)
	if err != nil || status.State != want {
		t.Fatalf("the state is %q (%v), want %q", status.State, err, want)
	}
	return status
}

// WantError checks that err is of a kind, unless that is nil, and is a sentence
// with all of words in it.
func WantError(t testing.TB, err, kind error, words ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) || strings.Contains(err.Error(), "rpc error") {
		t.Fatalf("the error is %v, want one of kind %v", err, kind)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("the error %q does not say %q", err, word)
		}
	}
}

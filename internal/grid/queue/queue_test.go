package queue

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

func setUp(t *testing.T) (p *Publisher, next func() *Delivery, resets chan struct{}) {
	t.Helper()
	log := slog.New(slog.NewTextHandler(t.Output(), nil))
	server, err := Embed("127.0.0.1:0", t.TempDir(), nil, log)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Close() })
	resets = make(chan struct{}, 100)
	p, err = NewPublisher(PublisherConfig{
		URL: server.URL(), Timings: wiring.Timings{Heartbeat: 10 * time.Millisecond, Stalled: time.Hour},
		OnReset: func() { resets <- struct{}{} }, Log: log,
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	source := NewSource(nil)
	t.Cleanup(source.Close)
	return p, func() *Delivery {
		t.Helper()
		source.Point(p.Queue())
		delivery, err := source.Next(gridtest.Context(t))
		if err != nil {
			t.Fatal(err)
		}
		return delivery
	}, resets
}

func TestALateAckCannotDeleteANewTask(t *testing.T) {
	p, next, resets := setUp(t)
	p.Publish(&pb.Task{Shard: 1})
	old := next()
	if err := p.js.DeleteStream(t.Context(), streamName); err != nil {
		t.Fatal(err)
	}
	gridtest.Receive(t, resets)

	p.Publish(&pb.Task{Shard: 2})
	held := next()
	old.Ack()
	held.Return(0)
	if task := next().Task; task.GetShard() != 2 {
		t.Errorf("got %v", task)
	}
}

func TestMoreTasksThanTheDefaultLimitCanBeOut(t *testing.T) {
	p, next, _ := setUp(t)
	const tasks = 1001
	for shard := range uint32(tasks) {
		p.Publish(&pb.Task{Shard: shard})
	}
	for shard := range uint32(tasks) {
		if task := next().Task; task.GetShard() != shard {
			t.Fatalf("got %v, want shard %d", task, shard)
		}
	}
}

func TestAnAddressLosesItsLogin(t *testing.T) {
	got, err := ParseAddress("tls://user:se%2Fcret@a:1, 127.0.0.1:2")
	if want := (Address{"tls://a:1,nats://127.0.0.1:2", "user:se/cret", true, true}); err != nil || got != want {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
	for _, bad := range []string{"nats://user:secret@a:port", "nats://user:1/secret@a:1", "http://secret@a", "nats://secret@"} {
		if _, err := ParseAddress(bad); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gave %v", bad, err)
		}
	}
}

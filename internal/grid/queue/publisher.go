package queue

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

const (
	// streamBytes holds the window of far more slots than can pull at once.
	streamBytes = 64 << 20
	// maxPulls cannot be changed once a consumer exists, and defaults to 512.
	maxPulls = 65536
)

// PublisherConfig says where a queue is and how it is looked after.
type PublisherConfig struct {
	// URL is what workers are told, and what is dialled unless there is a Pipe.
	URL     string
	Pipe    wiring.Pipe
	Access  Access
	Timings wiring.Timings
	// OnReset is called whenever what was published may have been lost.
	OnReset func()
	Log     *slog.Logger
}

// dialled is empty for a pipe, which needs no TLS whatever the URL says.
func (c PublisherConfig) dialled() string {
	if c.Pipe != nil {
		return ""
	}
	return c.URL
}

// Publisher is the coordinator's end of the queue. It builds the queue, and
// builds it again whenever it is gone.
type Publisher struct {
	config PublisherConfig
	conn   *nats.Conn
	js     jetstream.JetStream
	wake   chan struct{}
	stop   context.CancelFunc
	done   chan struct{}
	// unanswered means that the last question about the queue failed.
	unanswered bool

	mu       sync.Mutex
	outbox   []*pb.Task
	consumer string
	trouble  error
}

// NewPublisher replaces any queue that it finds with an empty one. An external
// server that is not up yet is waited for in the background.
func NewPublisher(config PublisherConfig) (*Publisher, error) {
	conn, err := connect(config.dialled(), config.Pipe, config.Access, nats.RetryOnFailedConnect(config.Pipe == nil))
	if err != nil {
		return nil, err
	}
	js, err := jetstream.New(conn)
	if err != nil {
		conn.Close()
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	p := &Publisher{config: config, conn: conn, js: js, wake: make(chan struct{}, 1), stop: stop, done: make(chan struct{})}
	p.tend(ctx)
	go p.loop(ctx)
	if err := p.Trouble(); err != nil && config.Pipe != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Queue is what a worker needs to pull tasks.
func (p *Publisher) Queue() *pb.Queue {
	p.mu.Lock()
	defer p.mu.Unlock()
	return &pb.Queue{Url: p.config.URL, Stream: streamName, Consumer: p.consumer}
}

func (p *Publisher) setConsumer(name string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.consumer = name
}

// Trouble says why the queue is out of service, or is nil.
func (p *Publisher) Trouble() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.trouble
}

// Publish sends a task soon, or loses it. It never blocks.
func (p *Publisher) Publish(task *pb.Task) {
	p.mu.Lock()
	p.outbox = append(p.outbox, task)
	p.mu.Unlock()
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

// Close stops publishing. The next publisher replaces any queue that is left.
func (p *Publisher) Close() {
	p.stop()
	if p.config.Pipe != nil {
		// An embedded server sleeps for 50 ms as it shuts down if any pull is
		// still on record.
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = p.js.DeleteStream(ctx, streamName)
	}
	p.conn.Close()
	<-p.done
}

func (p *Publisher) loop(ctx context.Context) {
	defer close(p.done)
	ticker := time.NewTicker(p.config.Timings.Heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.wake:
			p.flush()
		case <-ticker.C:
			if p.tend(ctx) {
				p.takeOutbox()
				p.config.OnReset()
			}
		}
	}
}

func (p *Publisher) takeOutbox() []*pb.Task {
	p.mu.Lock()
	defer p.mu.Unlock()
	tasks := p.outbox
	p.outbox = nil
	return tasks
}

// flush asks for no acknowledgement, because the scheduler notices a lost task
// anyway, and sets no message id, which would bar a task's second publication.
func (p *Publisher) flush() {
	for _, task := range p.takeOutbox() {
		body, err := proto.Marshal(task)
		if err == nil {
			err = p.conn.Publish(subject, body)
		}
		if err != nil {
			p.setTrouble(fmt.Errorf("publishing to NATS at %s: %w", p.config.URL, err))
			return
		}
	}
}

// tend checks the queue, and reports whether it has just come into service.
func (p *Publisher) tend(ctx context.Context) (reset bool) {
	var err error
	unanswered := p.unanswered
	p.unanswered = false
	switch consumer := p.Queue().GetConsumer(); {
	case !p.conn.IsConnected():
		err = errors.New("no connection; check the address, the login, --nats-ca, and that the server is running")
		if cause := p.conn.LastError(); cause != nil {
			err = fmt.Errorf("%w (%w)", err, cause)
		}
	case consumer == "":
		err = jetstream.ErrConsumerNotFound
	default:
		asking, cancel := context.WithTimeout(ctx, requestTimeout)
		defer cancel()
		_, err = p.js.Consumer(asking, streamName, consumer)
		p.unanswered = err != nil
	}
	// A NATS cluster says nothing of a queue on a node that it has lost. Building
	// another is cheaper than replicating every task, and needs no spare nodes.
	gone := errors.Is(err, jetstream.ErrConsumerNotFound) || errors.Is(err, jetstream.ErrStreamNotFound)
	if gone || unanswered && p.unanswered {
		p.setConsumer("")
		lost := p.Queue().GetConsumer()
		if reset, p.unanswered, err = true, false, p.rebuild(ctx); lost != "" && err == nil {
			p.config.Log.Warn("the queue was lost, and is built again")
		}
	}
	if ctx.Err() != nil {
		return false
	}
	if cause := p.conn.LastError(); errors.Is(err, context.DeadlineExceeded) && errors.Is(cause, nats.ErrPermissionViolation) {
		err = fmt.Errorf("the login may be a worker's: %w", cause)
	}
	if err != nil {
		p.setTrouble(fmt.Errorf("the queue on NATS at %s is out of service: %w", p.config.URL, err))
		return false
	}
	return p.setTrouble(nil) || reset
}

// setTrouble reports whether the queue has gone into or out of service.
func (p *Publisher) setTrouble(err error) (changed bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	changed, p.trouble = (err == nil) != (p.trouble == nil), err
	if changed && err != nil {
		p.config.Log.Warn("waiting for the queue", "error", err)
	} else if changed {
		p.config.Log.Info("the queue is in service")
	}
	return changed
}

// rebuild starts a new epoch. Under the old consumer's name, a late
// acknowledgement would delete whichever new task had the same sequence number.
func (p *Publisher) rebuild(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	err := p.js.DeleteStream(ctx, streamName)
	if errors.Is(err, nats.ErrNoResponders) {
		return errors.New("JetStream does not answer; start the server with --jetstream")
	} else if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	stream, err := p.js.CreateStream(ctx, jetstream.StreamConfig{
		Name:      streamName,
		Subjects:  []string{subject},
		Retention: jetstream.WorkQueuePolicy,
		Storage:   jetstream.MemoryStorage,
		MaxBytes:  streamBytes,
	})
	if err != nil {
		return err
	}
	name := "workers-" + rand.Text()[:12]
	_, err = stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable:       name,
		AckPolicy:     jetstream.AckExplicitPolicy,
		AckWait:       p.config.Timings.Stalled,
		MemoryStorage: true,
		MaxWaiting:    maxPulls,
		// The scheduler's window is the only limit. A limit on deliveries would
		// count innocent kills, and strand tasks in silence.
		MaxAckPending: -1,
		MaxDeliver:    -1,
	})
	if err != nil {
		return err
	}
	p.setConsumer(name)
	p.config.Log.Debug("built the queue", "consumer", name)
	return nil
}

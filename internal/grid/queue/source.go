package queue

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// Source is a worker's end of the queue. It is safe for concurrent use.
type Source struct {
	pipe wiring.Pipe

	mu     sync.Mutex
	epoch  *epoch
	access *Access

	// dialling guards the connection and each epoch's consumer. It is held over
	// the network, so Point must not need it.
	dialling sync.Mutex
	url      string
	admitted *Access
	conn     *nats.Conn
}

// An epoch is one queue. Its context ends when there is another.
type epoch struct {
	queue    *pb.Queue
	ctx      context.Context
	end      context.CancelFunc
	consumer jetstream.Consumer
}

func newEpoch(queue *pb.Queue) *epoch {
	ctx, end := context.WithCancel(context.Background())
	return &epoch{queue: queue, ctx: ctx, end: end}
}

// NewSource returns a source that points at no queue yet. pipe, if not nil,
// replaces the network.
func NewSource(pipe wiring.Pipe) *Source {
	return &Source{pipe: pipe, epoch: newEpoch(nil), access: &Access{}}
}

// Admit sets how to get into NATS from the next pull on.
func (s *Source) Admit(access Access) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !reflect.DeepEqual(access, *s.access) {
		s.access = &access
	}
}

// Point turns every pull, waiting or to come, to queue. With nil, they wait.
func (s *Source) Point(queue *pb.Queue) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !proto.Equal(queue, s.epoch.queue) {
		s.epoch.end()
		s.epoch = newEpoch(queue)
	}
}

// Next waits for one task. It pulls no more than that, so that no task waits
// behind a busy thread while another worker is idle. After an error, the caller
// must back off, because a pull from a queue that is gone fails at once.
func (s *Source) Next(ctx context.Context) (*Delivery, error) {
	for ctx.Err() == nil {
		s.mu.Lock()
		e := s.epoch
		s.mu.Unlock()
		delivery, err := s.pull(ctx, e)
		if delivery != nil || err != nil && e.ctx.Err() == nil {
			return delivery, err
		}
	}
	return nil, ctx.Err()
}

// pull returns neither a task nor an error if it should simply be repeated.
func (s *Source) pull(ctx context.Context, e *epoch) (*Delivery, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(e.ctx, cancel)()
	if e.queue.GetConsumer() == "" {
		<-ctx.Done()
		return nil, nil
	}
	consumer, err := s.consumer(ctx, e)
	if err != nil {
		return nil, err
	}
	message, err := consumer.Next(jetstream.FetchContext(ctx))
	switch {
	case errors.Is(err, nats.ErrTimeout):
		return nil, nil
	case errors.Is(err, nats.ErrReconnectBufExceeded):
		return nil, fmt.Errorf("the connection to NATS at %s is down", e.queue.GetUrl())
	case err != nil:
		return nil, fmt.Errorf("pulling a task: %w", err)
	}
	task := &pb.Task{}
	if err := proto.Unmarshal(message.Data(), task); err != nil {
		// Anyone who can ask NATS a question can have its answer sent here, and must
		// not make workers back off.
		return nil, message.Ack()
	}
	return &Delivery{Task: task, message: message}, nil
}

func (s *Source) consumer(ctx context.Context, e *epoch) (jetstream.Consumer, error) {
	s.dialling.Lock()
	defer s.dialling.Unlock()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s.mu.Lock()
	access := s.access
	s.mu.Unlock()
	if s.conn == nil || s.conn.IsClosed() || s.url != e.queue.GetUrl() || s.admitted != access {
		s.hangUp()
		// No other worker can guess the name, so none can read this one's replies.
		name := rand.Text()
		conn, err := connect(e.queue.GetUrl(), s.pipe, *access, nats.Name(name), nats.CustomInboxPrefix(inboxes+name))
		if err != nil {
			return nil, err
		}
		s.conn, s.url, s.admitted, e.consumer = conn, e.queue.GetUrl(), access, nil
	}
	if e.consumer == nil {
		js, err := jetstream.New(s.conn)
		if err != nil {
			return nil, err
		}
		ctx, cancel := context.WithTimeout(ctx, requestTimeout)
		defer cancel()
		if e.consumer, err = js.Consumer(ctx, e.queue.GetStream(), e.queue.GetConsumer()); err != nil {
			return nil, fmt.Errorf("finding the queue on NATS at %s: %w", s.url, err)
		}
	}
	return e.consumer, nil
}

// Close hangs up. No call of Next may follow.
func (s *Source) Close() {
	// A dial cannot be cancelled, and must not hold up the end of the process.
	go func() {
		s.dialling.Lock()
		defer s.dialling.Unlock()
		s.hangUp()
	}()
}

func (s *Source) hangUp() {
	if s.conn != nil {
		s.conn.Close()
		s.conn = nil
	}
}

// Delivery is a task that the queue has handed to this worker. Its methods report
// no errors: a lost reply only means that the task comes again, and the
// coordinator decides what is computed.
type Delivery struct {
	Task    *pb.Task
	message jetstream.Msg
}

// Ack takes the task off the queue for good.
func (d *Delivery) Ack() { _ = d.message.Ack() }

// Return hands the task back, to be delivered again after delay.
func (d *Delivery) Return(delay time.Duration) { _ = d.message.NakWithDelay(delay) }

// Extend puts off the task's redelivery. NATS accepts this even after the task has
// gone to another worker, so it proves nothing.
func (d *Delivery) Extend() { _ = d.message.InProgress() }

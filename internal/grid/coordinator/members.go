package coordinator

import (
	"cmp"
	"context"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/nestgrid/nestgrid/internal/grid/schedule"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// maxName bounds a worker's id, name and version, in bytes.
const maxName = 300

// A member is a worker that has joined. seen and shards change under Coordinator.mu.
type member struct {
	name, version, address string
	threads                uint32
	joined, seen           time.Time
	shards                 int64
}

func (s workerService) Join(ctx context.Context, request *pb.JoinRequest) (*pb.JoinResponse, error) {
	c, id := s.c, request.GetWorkerId()
	m := &member{name: request.GetName(), version: request.GetVersion(), threads: request.GetThreads(), joined: time.Now(), seen: time.Now()}
	_, m.address = caller(ctx)
	if err := c.vet(request); err != nil {
		c.log.Warn("refused a worker", "address", m.address, "reason", status.Convert(err).Message())
		return nil, err
	}
	c.mu.Lock()
	if c.ctx.Err() != nil {
		c.mu.Unlock()
		return nil, errClosing
	}
	if known := c.members[id]; known != nil {
		m = known
	} else if c.threadsLocked()+int(m.threads) > wiring.MaxClusterThreads {
		c.mu.Unlock()
		return nil, status.Errorf(codes.ResourceExhausted, "the cluster is at its limit of %d threads", wiring.MaxClusterThreads)
	}
	c.members[id] = m
	c.applyLocked(schedule.Joined{Worker: id, Name: m.name, Slots: int(m.threads)})
	queue := c.publisher.Queue()
	c.mu.Unlock()
	c.log.Info("a worker joined", "worker", m.name, "address", m.address, "threads", m.threads)
	access := c.config.workerAccess
	return &pb.JoinResponse{Queue: queue, HeartbeatInterval: durationpb.New(c.config.Internal.Timings.Heartbeat),
		QueueAccess: &pb.QueueAccess{Login: access.Login, Authority: access.Authority, Embedded: access.Embedded}}, nil
}

func (c *Coordinator) threadsLocked() (threads int) {
	for _, m := range c.members {
		threads += int(m.threads)
	}
	return threads
}

// vet admits only a worker whose results can be mixed with the others'.
func (c *Coordinator) vet(r *pb.JoinRequest) error {
	switch {
	case r.GetProtocol() != wiring.Protocol:
		return status.Errorf(codes.FailedPrecondition, "it speaks protocol %d, and the coordinator %d; install the same release on both", r.GetProtocol(), wiring.Protocol)
	case r.GetNumerics() != c.engine.Numerics():
		return status.Errorf(codes.FailedPrecondition, "it has numerics %d, and the coordinator %d; install the same release on both", r.GetNumerics(), c.engine.Numerics())
	case r.GetKnownAnswer() != c.engine.KnownAnswer():
		return status.Errorf(codes.FailedPrecondition, "its known-answer test gave %.64q, and the coordinator's %q; install the same build on both, and if they still differ, do not use that machine", r.GetKnownAnswer(), c.engine.KnownAnswer())
	case r.GetThreads() < 1 || r.GetThreads() > wiring.MaxThreads:
		return status.Errorf(codes.InvalidArgument, "it has %d threads; expected 1 to %d", r.GetThreads(), wiring.MaxThreads)
	case r.GetWorkerId() == "" || r.GetName() == "" || max(len(r.GetWorkerId()), len(r.GetName()), len(r.GetVersion())) > maxName:
		return status.Errorf(codes.InvalidArgument, "it needs an id and a name, and these and its version may have at most %d bytes", maxName)
	}
	return nil
}

func (s workerService) Heartbeat(_ context.Context, request *pb.HeartbeatRequest) (*pb.HeartbeatResponse, error) {
	c, id := s.c, request.GetWorkerId()
	if n := len(request.GetLeases()); n > wiring.MaxLeases {
		return nil, status.Errorf(codes.InvalidArgument, "the heartbeat has %d leases, and the limit is %d", n, wiring.MaxLeases)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	m, err := c.memberLocked(id)
	if err != nil {
		return nil, err
	}
	if request.GetLeaving() {
		c.log.Info("a worker left", "worker", m.name)
		c.applyLocked(schedule.Left{Worker: id})
		delete(c.members, id)
		return &pb.HeartbeatResponse{}, nil
	}
	m.seen = time.Now()

	response := &pb.HeartbeatResponse{Queue: c.publisher.Queue()}
	beat := schedule.Heartbeat{Worker: id}
	tasks := map[schedule.Task]*pb.Task{}
	for _, lease := range request.GetLeases() {
		task := lease.GetTask()
		switch r := c.runs[task.GetRunId()]; {
		case r != nil && r.file != nil && !closed(r.ready):
			// The run is still being read after a restart, and may well want it.
		case r != nil && r.has(task):
			r.file.StartClock()
			tasks[taskOf(task)] = task
			beat.Leases = append(beat.Leases, schedule.Lease{Task: taskOf(task), Advanced: lease.GetAdvanced()})
		default:
			response.Drop = append(response.Drop, task)
		}
	}
	for _, reply := range c.applyLocked(beat) {
		if drop, ok := reply.(schedule.Drop); ok {
			response.Drop = append(response.Drop, tasks[drop.Task])
		}
	}
	return response, nil
}

func (c *Coordinator) memberLocked(id string) (*member, error) {
	// Runs that stop for a shutdown will be back, so workers must keep their work.
	if c.ctx.Err() != nil {
		return nil, errClosing
	}
	if m := c.members[id]; m != nil {
		return m, nil
	}
	return nil, errStranger
}

func (c *Coordinator) listMembers() []*pb.Worker {
	c.mu.Lock()
	var workers []*pb.Worker
	for id, m := range c.members {
		workers = append(workers, &pb.Worker{
			Name: m.name, Version: m.version, Address: m.address,
			Threads: m.threads, Busy: uint32(c.scheduler.Busy(id)), Shards: m.shards,
			Joined: timestamppb.New(m.joined), LastSeen: timestamppb.New(m.seen),
		})
	}
	c.mu.Unlock()
	slices.SortFunc(workers, func(a, b *pb.Worker) int {
		return cmp.Or(cmp.Compare(a.GetName(), b.GetName()), cmp.Compare(a.GetAddress(), b.GetAddress()))
	})
	return workers
}

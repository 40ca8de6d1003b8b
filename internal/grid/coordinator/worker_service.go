package coordinator

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/nestgrid/nestgrid/internal/grid/schedule"
	"github.com/nestgrid/nestgrid/internal/grid/store"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// workerService is what workers call.
type workerService struct {
	pb.UnimplementedWorkerServiceServer
	c *Coordinator
}

func (s workerService) ClaimTask(ctx context.Context, request *pb.ClaimTaskRequest) (*pb.ClaimTaskResponse, error) {
	response := &pb.ClaimTaskResponse{Verdict: pb.ClaimTaskResponse_VERDICT_DROP}
	a, err := s.c.assign(ctx, request.GetWorkerId(), request.GetTask())
	if errors.Is(err, errUnwanted) {
		return response, nil
	} else if err != nil {
		return nil, err
	}
	for _, reply := range s.c.applyTo(a.run, schedule.Claimed{Worker: request.GetWorkerId(), Task: taskOf(request.GetTask())}) {
		switch reply.(type) {
		case schedule.Grant:
			response.Verdict = pb.ClaimTaskResponse_VERDICT_COMPUTE
		case schedule.Defer:
			response.Verdict = pb.ClaimTaskResponse_VERDICT_DEFER
		}
	}
	return response, nil
}

func (s workerService) FetchPlan(request *pb.FetchPlanRequest, stream pb.WorkerService_FetchPlanServer) error {
	a, err := s.c.assignRun(stream.Context(), request.GetWorkerId(), request.GetRunId())
	if err != nil {
		return err
	}
	size := a.run.file.Header().GetPlanSize()
	err = a.run.file.PlanChunks(func(chunk []byte) error { return stream.Send(&pb.FetchPlanResponse{Chunk: chunk, Size: size}) })
	if errors.Is(err, store.ErrDamaged) {
		a.run.stop(err)
	}
	if errors.Is(err, store.ErrDamaged) || errors.Is(err, store.ErrStopped) {
		return s.c.stopped()
	}
	return err
}

func (s workerService) FetchStage(request *pb.FetchStageRequest, stream pb.WorkerService_FetchStageServer) error {
	a, err := s.c.assign(stream.Context(), request.GetWorkerId(), request.GetTask())
	if err != nil {
		return err
	}
	response := &pb.FetchStageResponse{Name: a.stage.Name, Shards: uint32(a.stage.Shards), Paths: a.stage.Paths, Work: a.stage.Work}
	for chunk := range wiring.Chunks(a.stage.Params) {
		response.Chunk = chunk
		if err := stream.Send(response); err != nil {
			return err
		}
		response = &pb.FetchStageResponse{}
	}
	return nil
}

func (s workerService) CommitResult(stream pb.WorkerService_CommitResultServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	a, err := s.c.assign(stream.Context(), first.GetWorkerId(), first.GetTask())
	if err != nil {
		return err
	}
	task := taskOf(first.GetTask())
	size := a.job.Size(a.stage, task.Shard)
	if size < 0 || size > wiring.MaxResult/8 {
		return status.Errorf(codes.InvalidArgument, "the result has %d values, and the limit is %d", size, wiring.MaxResult/8)
	}
	values, release, err := gather(s.c, first, stream.Recv, 8*size)
	defer release()
	if errors.Is(err, errTooLong) || err == nil && len(values) != 8*size {
		return status.Errorf(codes.InvalidArgument, "the result does not have the %d values that the plan calls for", size)
	} else if err != nil {
		return err
	}

	if err := a.job.Check(a.stage, task.Shard, wiring.AppendValues(nil, values)); err != nil {
		return status.Errorf(codes.InvalidArgument, "the result cannot be right: %v", err)
	}

	began := time.Now()
	outcome, err := a.run.file.Commit(task.Stage, task.Shard, a.member.name, values)
	s.c.metrics.commitTime.Observe(time.Since(began).Seconds())
	if err := s.c.wrote(a.run, err); err != nil {
		return err
	}
	if outcome.Differs {
		s.c.log.Error("two results of a shard differ", "run", task.Run, "stage", task.Stage, "shard", task.Shard, "first", outcome.First, "second", a.member.name)
		s.c.applyTo(a.run, schedule.Differed{Task: task, First: outcome.First, Second: a.member.name})
		return errUnwanted
	}
	if outcome.Duplicate {
		s.c.metrics.duplicates.Inc()
	} else {
		s.c.metrics.committed.Inc()
		s.c.mu.Lock()
		a.member.shards++
		s.c.mu.Unlock()
	}
	s.c.applyTo(a.run, schedule.Committed{Worker: first.GetWorkerId(), Task: task})
	return stream.SendAndClose(&pb.CommitResultResponse{})
}

func (s workerService) ReportFailure(ctx context.Context, request *pb.ReportFailureRequest) (*pb.ReportFailureResponse, error) {
	a, err := s.c.assign(ctx, request.GetWorkerId(), request.GetTask())
	if err != nil {
		return nil, err
	}
	if n := len(request.GetError()); n > wiring.MaxFailure {
		return nil, status.Errorf(codes.InvalidArgument, "the error has %d bytes, and the limit is %d", n, wiring.MaxFailure)
	}
	s.c.metrics.failures.Inc()
	task := taskOf(request.GetTask())
	tries, err := a.run.file.CountFailure(task.Stage, task.Shard)
	if err := s.c.wrote(a.run, err); err != nil {
		return nil, err
	}
	s.c.log.Warn("a shard failed", "run", task.Run, "stage", task.Stage, "shard", task.Shard, "worker", a.member.name, "tries", tries, "error", request.GetError())
	s.c.applyTo(a.run, schedule.Failed{Worker: request.GetWorkerId(), Task: task, Tries: tries, Error: request.GetError()})
	return &pb.ReportFailureResponse{}, nil
}

// wrote turns the outcome of a write into what the worker should hear.
func (c *Coordinator) wrote(r *run, err error) error {
	if errors.Is(err, store.ErrDamaged) {
		r.stop(err)
	}
	if err != nil && (r.ctx.Err() != nil || errors.Is(err, store.ErrStopped)) {
		return c.stopped()
	}
	c.noteWrite(r, err)
	if err != nil {
		// The disk may be full. The worker keeps its result and tries again.
		return status.Error(codes.Unavailable, err.Error())
	}
	return nil
}

package coordinator

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// runService is what users call.
type runService struct {
	pb.UnimplementedRunServiceServer
	c *Coordinator
	// unlogged is set for the dashboard, which alone knows who is behind a call.
	unlogged bool
}

func (s runService) SubmitRun(stream pb.RunService_SubmitRunServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	if err := checkLabel(first.GetLabel()); err != nil {
		return err
	}
	plan, release, err := gather(s.c, first, stream.Recv, wiring.MaxPlan)
	defer release()
	if errors.Is(err, errTooLong) {
		return planTooLarge()
	} else if err != nil {
		return err
	}
	run, err := s.c.submit(stream.Context(), plan, first.GetLabel(), first.GetFresh())
	if s.account(stream.Context(), "run submitted", run.GetId(), err); err != nil {
		return err
	}
	return stream.SendAndClose(&pb.SubmitRunResponse{Run: run})
}

func (s runService) GetRun(_ context.Context, request *pb.GetRunRequest) (*pb.GetRunResponse, error) {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return nil, err
	}
	run, _, err := s.c.status(id)
	return &pb.GetRunResponse{Run: run}, err
}

// WatchRun samples progress, but reports the end of a sitting at once.
func (s runService) WatchRun(request *pb.WatchRunRequest, stream pb.RunService_WatchRunServer) error {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return err
	}
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	var sitting *run
	var sent, now *pb.Run
	for {
		if sitting != nil {
			now = s.c.statusOf(sitting)
		} else if now, sitting, err = s.c.status(id); err != nil {
			return err
		}
		// Being interrupted by this shutdown is no end: the next start resumes it.
		if s.c.ctx.Err() != nil {
			return errClosing
		}
		if !proto.Equal(now, sent) {
			if err := stream.Send(&pb.WatchRunResponse{Run: now}); err != nil {
				return err
			}
			sent = now
		}
		if !active(now) {
			return nil
		}
		var done <-chan struct{}
		if sitting != nil {
			done = sitting.done
		}
		select {
		case <-done:
		case <-ticker.C:
		case <-s.c.ctx.Done():
			return errClosing
		case <-stream.Context().Done():
			return stream.Context().Err()
		}
	}
}

func (s runService) ListRuns(_ *pb.ListRunsRequest, stream pb.RunService_ListRunsServer) error {
	ids, err := s.c.dir.IDs()
	if err != nil {
		return err
	}
	var runs []*pb.Run
	for _, id := range ids {
		run, _, err := s.c.status(id)
		if errors.Is(err, fs.ErrNotExist) {
			continue // It was deleted a moment ago.
		} else if err != nil {
			run = broken(id, err)
		}
		runs = append(runs, run)
	}
	slices.SortStableFunc(runs, func(a, b *pb.Run) int { return a.GetCreated().AsTime().Compare(b.GetCreated().AsTime()) })
	for _, run := range runs {
		if err := stream.Send(&pb.ListRunsResponse{Run: run}); err != nil {
			return err
		}
	}
	return nil
}

func (s runService) ResumeRun(ctx context.Context, request *pb.ResumeRunRequest) (*pb.ResumeRunResponse, error) {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return nil, err
	}
	run, err := s.c.resume(ctx, id)
	s.account(ctx, "run resumed", id, err)
	return &pb.ResumeRunResponse{Run: run}, err
}

func (s runService) CancelRun(ctx context.Context, request *pb.CancelRunRequest) (*pb.CancelRunResponse, error) {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return nil, err
	}
	run, err := s.c.cancelRun(ctx, id)
	s.account(ctx, "run cancelled", id, err)
	return &pb.CancelRunResponse{Run: run}, err
}

func (s runService) DeleteRun(ctx context.Context, request *pb.DeleteRunRequest) (*pb.DeleteRunResponse, error) {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return nil, err
	}
	err = s.c.deleteRun(ctx, id)
	s.account(ctx, "run deleted", id, err)
	return &pb.DeleteRunResponse{Id: id}, err
}

func (s runService) ListWorkers(context.Context, *pb.ListWorkersRequest) (*pb.ListWorkersResponse, error) {
	return &pb.ListWorkersResponse{Workers: s.c.listMembers()}, nil
}

package coordinator

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/grid/store"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

func (s runService) ExportSamples(request *pb.ExportSamplesRequest, stream pb.RunService_ExportSamplesServer) error {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return err
	}
	file, err := s.c.dir.Read(id)
	if errors.Is(err, store.ErrOwned) {
		return refuse(pb.Refusal_REASON_NOT_FINISHED, "run %s is still running; export it when it is done", id)
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if status := file.Status(); status.GetState() != pb.RunState_RUN_STATE_DONE {
		return refuse(pb.Refusal_REASON_NOT_FINISHED, "run %s has not finished (its state is %s); \"nestgrid resume %[1]s\" carries on with it", id, stateName(status))
	}
	j, err := s.c.openJob(file)
	if err != nil {
		return err
	}
	stages, err := file.Stages()
	if err != nil {
		return err
	}
	results := file.Results(stream.Context(), stages)
	send := func(columns []string, rows []float64) error {
		if len(columns) == 0 || len(rows)%len(columns) != 0 {
			return fmt.Errorf("%d values are not whole rows of %d columns; this is a bug in nestgrid", len(rows), len(columns))
		}
		rowsAtOnce := max(wiring.ChunkSize/8/len(columns), 1)
		for part := range slices.Chunk(rows, rowsAtOnce*len(columns)) {
			// gRPC may keep a message, and the job reuses its slices.
			if err := stream.Send(&pb.ExportSamplesResponse{Columns: slices.Clone(columns), Rows: slices.Clone(part)}); err != nil {
				return err
			}
		}
		return nil
	}
	if table := request.GetTable(); table != "" {
		return j.Table(results, table, send)
	}
	return j.Samples(results, send)
}

func (s runService) GetPlan(request *pb.GetPlanRequest, stream pb.RunService_GetPlanServer) error {
	id, err := s.c.resolve(request.GetId())
	if err != nil {
		return err
	}
	// A sitting can end, and close its file, between two chunks.
	sent, seen := 0, 0
	send := func(chunk []byte) error {
		if seen++; seen <= sent {
			return nil
		}
		sent++
		return stream.Send(&pb.GetPlanResponse{Chunk: chunk})
	}
	if r := s.c.sitting(id); r != nil && s.c.fileOf(r) != nil {
		if err := s.c.fileOf(r).PlanChunks(send); !errors.Is(err, store.ErrStopped) {
			return err
		}
		<-r.done
		seen = 0
	}
	file, err := s.c.dir.Read(id)
	if errors.Is(err, store.ErrOwned) {
		return stillRunning(id, "read its plan from another process")
	} else if err != nil {
		return err
	}
	return errors.Join(file.PlanChunks(send), file.Close())
}

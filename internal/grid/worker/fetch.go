package worker

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// job returns the opened plan of a task's run.
func (w *worker) job(h *holding) (job.Job, error) {
	id, engine := h.Task.GetRunId(), w.config.Internal.Engine
	if opened := w.config.Internal.Opened; opened != nil {
		if j := opened(id); j != nil {
			return j, nil
		}
	}
	return w.jobs.get(h.ctx, id, func() (job.Job, int, error) {
		var plan []byte
		err := w.persist(h.ctx, func(ctx context.Context) error {
			plan = plan[:0]
			stream, err := w.rpc.FetchPlan(ctx, &pb.FetchPlanRequest{WorkerId: w.id, RunId: id})
			if err != nil {
				return err
			}
			return each(stream.Recv, func(r *pb.FetchPlanResponse) {
				if size := min(r.GetSize(), wiring.MaxPlan); size > int64(cap(plan)) {
					// Growing by steps would take four times the plan's memory.
					plan = append(make([]byte, 0, size), plan...)
				}
				plan = append(plan, r.GetChunk()...)
				h.advance()
			})
		})
		if err != nil {
			return nil, 0, err
		}
		if got := job.RunID(engine.Numerics(), plan); got != id {
			return nil, 0, fmt.Errorf("worker %s received a plan that hashes to %s; check that machine's memory and network", w.config.Name, got)
		}
		j, err := engine.Open(plan)
		return j, len(plan), err
	})
}

// stage returns a task's stage.
func (w *worker) stage(h *holding) (job.Stage, error) {
	return w.stages.get(h.ctx, keyOf(h.Task).stageKey, func() (stage job.Stage, size int, err error) {
		err = w.persist(h.ctx, func(ctx context.Context) error {
			stream, err := w.rpc.FetchStage(ctx, &pb.FetchStageRequest{WorkerId: w.id, Task: h.Task})
			if err != nil {
				return err
			}
			first := true
			return each(stream.Recv, func(r *pb.FetchStageResponse) {
				if first {
					stage, first = job.Stage{Name: r.GetName(), Shards: int(r.GetShards()), Paths: r.GetPaths(), Work: r.GetWork()}, false
				}
				stage.Params = append(stage.Params, r.GetChunk()...)
				h.advance()
			})
		})
		if err == nil && wiring.StageDigest(stage) != h.Task.GetStageDigest() {
			err = fmt.Errorf("worker %s received a stage that does not match its digest; check that machine's memory and network", w.config.Name)
		}
		return stage, len(stage.Params), err
	})
}

func each[T any](receive func() (T, error), visit func(T)) error {
	for {
		message, err := receive()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		visit(message)
	}
}

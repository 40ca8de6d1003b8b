package worker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// A thread may run ahead of its commits by 16 results or by 4 MiB: enough that
// it does not wait for the disk, and that the coordinator can group them.
const (
	outboxPerThread = 4 << 20
	leastWeight     = outboxPerThread / 16
)

// thread is one slot. It computes while working lasts, and its results may be
// committed while talking does.
func (w *worker) thread(working, talking context.Context) {
	var backoff wiring.Backoff
	for working.Err() == nil {
		h, err := w.take(working)
		if err != nil {
			if working.Err() == nil && !w.queueDown.Swap(true) {
				w.log.Warn("cannot take a task, and will keep trying", "error", err)
			}
			if backoff.Wait(working) {
				w.beatSoon()
			}
			continue
		}
		backoff = wiring.Backoff{}
		if w.queueDown.Swap(false) {
			w.log.Info("taking tasks again")
		}
		if h != nil {
			w.work(talking, h)
		}
	}
}

// take pulls a task and claims it. It returns nil if the task is not to be computed.
func (w *worker) take(ctx context.Context) (*holding, error) {
	delivery, err := w.source.Next(ctx)
	if err != nil {
		return nil, err
	}
	h := w.hold(ctx, delivery)
	if h == nil {
		delivery.Return(w.beatInterval())
		return nil, nil
	}
	claiming, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := w.rpc.ClaimTask(claiming, &pb.ClaimTaskRequest{WorkerId: w.id, Task: h.Task})
	if response.GetVerdict() == pb.ClaimTaskResponse_VERDICT_COMPUTE {
		h.granted.Store(true)
		return h, nil
	}
	w.release(h)
	switch response.GetVerdict() {
	case pb.ClaimTaskResponse_VERDICT_DROP:
		h.Ack()
	case pb.ClaimTaskResponse_VERDICT_DEFER:
		h.Return(w.beatInterval())
	default:
		h.Return(0)
	}
	return nil, err
}

// work computes a shard, and leaves the result to be committed in the background.
func (w *worker) work(ctx context.Context, h *holding) {
	result, err := w.compute(h)
	if err != nil && h.ctx.Err() != nil {
		w.settle(h, context.Cause(h.ctx))
		return
	} else if err != nil {
		w.settle(h, w.report(ctx, h, err))
		return
	}
	h.computed.Store(true)
	weight := int64(min(max(len(result), leastWeight), outboxPerThread))
	if err := w.outbox.Acquire(ctx, weight); err != nil {
		w.settle(h, err)
		return
	}
	w.busy.Go(func() {
		defer w.outbox.Release(weight)
		err := w.persist(ctx, func(ctx context.Context) error { return w.commit(ctx, h.Task, result) })
		if err != nil && ctx.Err() == nil {
			err = w.report(ctx, h, err)
		}
		w.settle(h, err)
	})
}

func (w *worker) compute(h *holding) (result []byte, err error) {
	defer wiring.Recover(w.log, &err)
	j, err := w.job(h)
	if err != nil {
		return nil, err
	}
	stage, err := w.stage(h)
	if err != nil {
		return nil, err
	}
	shard := int(h.Task.GetShard())
	values, err := j.Compute(h.ctx, stage, shard, h.advance)
	if err != nil {
		return nil, err
	}
	if size := j.Size(stage, shard); len(values) != size {
		return nil, fmt.Errorf("the shard gave %d values in place of %d; this is a bug in nestgrid", len(values), size)
	}
	return wiring.EncodeValues(values), nil
}

func (w *worker) commit(ctx context.Context, task *pb.Task, result []byte) error {
	stream, err := w.rpc.CommitResult(ctx)
	if err != nil {
		return err
	}
	request := &pb.CommitResultRequest{WorkerId: w.id, Task: task}
	for chunk := range wiring.Chunks(result) {
		request.Chunk = chunk
		if err := stream.Send(request); errors.Is(err, io.EOF) {
			break // The server has answered early, and CloseAndRecv says why.
		} else if err != nil {
			return err
		}
		request = &pb.CommitResultRequest{}
	}
	_, err = stream.CloseAndRecv()
	return err
}

// settle ends a holding. The queue's message is acknowledged only once the
// coordinator has the result or the failure on disk, or wants neither.
func (w *worker) settle(h *holding, err error) {
	w.release(h)
	if err == nil || errors.Is(err, errUnwanted) {
		h.Ack()
	} else {
		h.Return(0)
	}
}

// report tells the coordinator of a real failure, and returns nil once it knows.
func (w *worker) report(ctx context.Context, h *holding, failure error) error {
	if errors.Is(failure, errUnwanted) {
		return failure
	}
	// The shard will be published again at once, and may come straight back.
	w.release(h)
	task := h.Task
	w.log.Error("a shard failed", "run", task.GetRunId(), "stage", task.GetStage(), "shard", task.GetShard(), "error", failure)
	text := failure.Error()
	if len(text) > wiring.MaxFailure {
		text = text[:wiring.MaxFailure-3] + "..."
	}
	return w.persist(ctx, func(ctx context.Context) error {
		_, err := w.rpc.ReportFailure(ctx, &pb.ReportFailureRequest{WorkerId: w.id, Task: task, Error: strings.ToValidUTF8(text, "?")})
		return err
	})
}

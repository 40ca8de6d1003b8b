package worker

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/nestgrid/nestgrid/internal/grid/queue"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// errUnwanted means that a shard is committed already, or that its run is over.
var errUnwanted = errors.New("the shard is no longer wanted")

type stageKey struct {
	run    string
	stage  uint32
	digest uint64
}

type taskKey struct {
	stageKey
	shard uint32
}

func keyOf(task *pb.Task) taskKey {
	return taskKey{stageKey{task.GetRunId(), task.GetStage(), task.GetStageDigest()}, task.GetShard()}
}

// A holding is a task, from its delivery until it is committed or given up.
type holding struct {
	*queue.Delivery
	// ctx bounds the computing. A result that exists is sent regardless, so that
	// the coordinator can compare duplicates.
	ctx    context.Context
	cancel context.CancelCauseFunc

	granted, advanced, computed atomic.Bool
}

func (h *holding) advance() {
	// A load is far cheaper than a store, and nearly always enough.
	if !h.advanced.Load() {
		h.advanced.Store(true)
	}
}

// hold returns nil if the worker has the task already.
func (w *worker) hold(ctx context.Context, delivery *queue.Delivery) *holding {
	w.mu.Lock()
	defer w.mu.Unlock()
	key := keyOf(delivery.Task)
	if w.held[key] != nil {
		return nil
	}
	h := &holding{Delivery: delivery}
	h.ctx, h.cancel = context.WithCancelCause(ctx)
	w.held[key] = h
	return h
}

func (w *worker) release(h *holding) {
	h.cancel(nil)
	w.mu.Lock()
	defer w.mu.Unlock()
	if key := keyOf(h.Task); w.held[key] == h {
		delete(w.held, key)
	}
}

func (w *worker) granted() map[taskKey]*holding {
	w.mu.Lock()
	defer w.mu.Unlock()
	granted := make(map[taskKey]*holding, len(w.held))
	for key, h := range w.held {
		if h.granted.Load() {
			granted[key] = h
		}
	}
	return granted
}

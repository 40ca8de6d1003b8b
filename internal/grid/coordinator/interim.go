package coordinator

import (
	"context"
	"slices"
	"time"

	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

const (
	// A run rests between previews for previewPause, and for previewRest times as long
	// as the last one took.
	previewPause = time.Second
	previewRest  = 9

	mostTrails, mostEstimates = 64, 256
)

// A trail is a run's estimates so far. The slice is never changed in place.
type trail struct {
	id string
	// created tells the run from one that was deleted or started afresh.
	created   time.Time
	estimates []*pb.InterimEstimate
}

func (s runService) ListInterimEstimates(_ context.Context, request *pb.ListInterimEstimatesRequest) (*pb.ListInterimEstimatesResponse, error) {
	c := s.c
	id, err := c.resolve(request.GetId())
	if err != nil {
		return nil, err
	}
	status, r, err := c.status(id)
	if err != nil {
		return nil, err
	}
	if r != nil && c.fileOf(r) != nil {
		return &pb.ListInterimEstimatesResponse{Estimates: c.interims(r)}, nil
	}
	var shared []*pb.InterimEstimate
	if active(status) {
		shared = c.dir.AskForInterims(id)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.extendLocked(status, shared...)
	return &pb.ListInterimEstimatesResponse{Estimates: c.trailLocked(status)}, nil
}

// interims returns the estimates of a run that is owned, and starts on another if it is
// time. Only one is made at once, whatever the number of runs and of watchers.
func (c *Coordinator) interims(r *run) []*pb.InterimEstimate {
	c.mu.Lock()
	defer c.mu.Unlock()
	if j, ok := r.job.(job.Previewer); ok && !c.previewing && r.ctx.Err() == nil && c.ctx.Err() == nil && time.Now().After(r.nextPreview) {
		c.previewing = true
		stages, last := r.stages, r.previewed
		c.background.Go(func() { c.preview(r, j, stages, last) })
	}
	return c.trailLocked(r.file.Status())
}

func (c *Coordinator) preview(r *run, j job.Previewer, stages []job.Stage, last job.Interim) {
	began, status := time.Now(), r.file.Status()
	next, err := detached(r.ctx, c, func() (job.Interim, error) {
		soFar, err := r.file.Partial(r.ctx, stages)
		if err != nil {
			return last, err
		}
		return j.Preview(soFar, last)
	})
	if err != nil {
		// If it matters, the run will meet it too.
		c.log.Debug("no interim estimate", "run", r.id, "error", err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.previewing, r.nextPreview = false, time.Now().Add(max(previewPause, previewRest*time.Since(began)))
	if err == nil && next != last {
		r.previewed = next
		c.extendLocked(status, &pb.InterimEstimate{Elapsed: status.GetElapsed(), Value: next.Value, Low: next.Low, High: next.High,
			Samples: int64(next.Samples), Caveat: validText(next.Caveat)})
	}
}

func (c *Coordinator) trailLocked(status *pb.Run) []*pb.InterimEstimate {
	for _, t := range c.trails {
		if t.id == status.GetId() && t.created.Equal(status.GetCreated().AsTime()) {
			return t.estimates
		}
	}
	return nil
}

// extendLocked puts estimates in place of those that are no older.
func (c *Coordinator) extendLocked(status *pb.Run, more ...*pb.InterimEstimate) {
	if len(more) == 0 {
		return
	}
	estimates := append(slices.DeleteFunc(slices.Clone(c.trailLocked(status)), func(e *pb.InterimEstimate) bool {
		return e.GetElapsed().AsDuration() >= more[0].GetElapsed().AsDuration()
	}), more...)
	for len(estimates) > mostEstimates {
		estimates = thinned(estimates)
	}
	c.trails = slices.DeleteFunc(c.trails, func(t trail) bool { return t.id == status.GetId() })
	c.trails = append(c.trails[max(len(c.trails)-mostTrails+1, 0):], trail{status.GetId(), status.GetCreated().AsTime(), estimates})
}

// thinned drops the estimate whose neighbours are nearest in time, so the rest stay evenly spread.
func thinned(estimates []*pb.InterimEstimate) []*pb.InterimEstimate {
	gap := func(i int) time.Duration {
		return estimates[i+1].GetElapsed().AsDuration() - estimates[i-1].GetElapsed().AsDuration()
	}
	crowded := 1
	for i := 2; i < len(estimates)-1; i++ {
		if gap(i) < gap(crowded) {
			crowded = i
		}
	}
	return slices.Delete(estimates, crowded, crowded+1)
}

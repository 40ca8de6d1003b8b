package coordinator

import (
	"context"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// submitDirectly is a wiring.Submit.
func (c *Coordinator) submitDirectly(ctx context.Context, plan []byte, label *pb.Label, fresh bool) (_ *pb.Run, err error) {
	defer wiring.Recover(c.log, &err)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case c.ctx.Err() != nil:
		return nil, errClosing
	case len(plan) > wiring.MaxPlan:
		return nil, planTooLarge()
	}
	if err := checkLabel(label); err != nil {
		return nil, err
	}
	return c.submit(ctx, plan, label, fresh)
}

// opened is a wiring.Opened.
func (c *Coordinator) opened(id string) job.Job {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r := c.runs[id]; r != nil {
		return r.job
	}
	return nil
}

// Package client submits and manages runs, in the same way on a cluster and in
// this process. Wherever a method takes an id, any unique prefix will do.
package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/connectivity"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// dialTimeout leaves time for a coordinator that was started a moment ago.
const dialTimeout = 3 * time.Second

// Client talks to one coordinator. It is safe for concurrent use.
type Client struct {
	addr   string
	runs   pb.RunServiceClient
	submit wiring.Submit
	close  func() error
}

// Dial connects to the coordinator at addr, a host and port. If there is none,
// it fails within a few seconds with ErrUnreachable.
func Dial(ctx context.Context, addr string, options ...grpc.DialOption) (*Client, error) {
	if err := wiring.CheckServer(addr); err != nil {
		return nil, err
	}
	conn, err := wiring.Connect(addr, options...)
	if err != nil {
		return nil, fmt.Errorf("connecting to %s: %w", addr, err)
	}
	c := New(conn, addr, nil, conn.Close)
	dialling, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	for state := conn.GetState(); state != connectivity.Ready; state = conn.GetState() {
		conn.Connect()
		if !conn.WaitForStateChange(dialling, state) {
			return nil, errors.Join(c.whyUnreachable(ctx), conn.Close())
		}
	}
	return c, nil
}

// New returns a client over a connection that is already set up. Errors call
// the coordinator addr, and Close calls release. Plans go to submit, unless that
// is nil.
func New(conn grpc.ClientConnInterface, addr string, submit wiring.Submit, release func() error) *Client {
	c := &Client{addr: addr, runs: pb.NewRunServiceClient(conn), submit: submit, close: sync.OnceValue(release)}
	if submit == nil {
		c.submit = c.upload
	}
	return c
}

// Close releases the client. A cluster's runs carry on; local ones are
// interrupted, and keep every committed shard.
func (c *Client) Close() error { return c.close() }

// Submit starts the run of a plan and returns without waiting for it. A run that
// is finished comes back with its answer; one that is interrupted, cancelled or
// failed is resumed. With fresh, what is stored is discarded first, unless the
// run is running.
func (c *Client) Submit(ctx context.Context, plan []byte, label Label, fresh bool) (Status, error) {
	run, err := c.submit(ctx, plan, &pb.Label{Name: label.Name, Task: label.Task, Details: label.Details}, fresh)
	return c.status(ctx, run, err)
}

func (c *Client) upload(ctx context.Context, plan []byte, label *pb.Label, fresh bool) (*pb.Run, error) {
	stream, err := c.runs.SubmitRun(ctx)
	if err != nil {
		return nil, err
	}
	request := &pb.SubmitRunRequest{Label: label, Fresh: fresh}
	for chunk := range wiring.Chunks(plan) {
		request.Chunk = chunk
		if err := stream.Send(request); errors.Is(err, io.EOF) {
			break // The server has answered early, and CloseAndRecv says why.
		} else if err != nil {
			return nil, err
		}
		request = &pb.SubmitRunRequest{}
	}
	response, err := stream.CloseAndRecv()
	return response.GetRun(), err
}

// Status returns a run's status now.
func (c *Client) Status(ctx context.Context, id string) (Status, error) {
	response, err := c.runs.GetRun(ctx, &pb.GetRunRequest{Id: id})
	return c.status(ctx, response.GetRun(), err)
}

// Resume carries on with a run, and returns without waiting for it. A run that
// is running or finished is left as it is.
func (c *Client) Resume(ctx context.Context, id string) (Status, error) {
	response, err := c.runs.ResumeRun(ctx, &pb.ResumeRunRequest{Id: id})
	return c.status(ctx, response.GetRun(), err)
}

// Cancel stops a run and keeps its shards. A run that is already done or failed
// stays so, as the status shows.
func (c *Client) Cancel(ctx context.Context, id string) (Status, error) {
	response, err := c.runs.CancelRun(ctx, &pb.CancelRunRequest{Id: id})
	return c.status(ctx, response.GetRun(), err)
}

// Delete removes a run that is not running, and returns its whole id.
func (c *Client) Delete(ctx context.Context, id string) (string, error) {
	response, err := c.runs.DeleteRun(ctx, &pb.DeleteRunRequest{Id: id})
	if err != nil {
		return "", c.explain(ctx, err)
	}
	return response.GetId(), nil
}

// Workers lists the workers, by name.
func (c *Client) Workers(ctx context.Context) ([]Worker, error) {
	response, err := c.runs.ListWorkers(ctx, &pb.ListWorkersRequest{})
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	workers := make([]Worker, len(response.GetWorkers()))
	for i, w := range response.GetWorkers() {
		workers[i] = workerOf(w)
	}
	return workers, nil
}

// Contributors lists the workers that computed a run's stored shards, by name. It
// fails with ErrRunning while another process computes the run in a shared folder.
func (c *Client) Contributors(ctx context.Context, id string) ([]Contributor, error) {
	response, err := c.runs.ListContributors(ctx, &pb.ListContributorsRequest{Id: id})
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	contributors := make([]Contributor, len(response.GetContributors()))
	for i, w := range response.GetContributors() {
		contributors[i] = Contributor{Worker: w.GetWorker(), Shards: int(w.GetShards())}
	}
	return contributors, nil
}

// Interims lists a run's provisional SCRs, oldest first. Asking is what makes the
// coordinator work out another, which a later call returns.
func (c *Client) Interims(ctx context.Context, id string) ([]Interim, error) {
	response, err := c.runs.ListInterimEstimates(ctx, &pb.ListInterimEstimatesRequest{Id: id})
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	interims := make([]Interim, len(response.GetEstimates()))
	for i, e := range response.GetEstimates() {
		interims[i] = Interim{e.GetElapsed().AsDuration(), e.GetValue(), e.GetLow(), e.GetHigh(), e.GetSamples(), e.GetCaveat()}
	}
	return interims, nil
}

func (c *Client) status(ctx context.Context, run *pb.Run, err error) (Status, error) {
	if err != nil {
		return Status{}, c.explain(ctx, err)
	}
	return statusOf(run), nil
}

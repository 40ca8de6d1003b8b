package client

import (
	"context"
	"errors"
	"fmt"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/nestgrid/nestgrid/internal/grid/security"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// Kinds of error, for errors.Is. The errors themselves are sentences for a user.
var (
	ErrNotFound    = errors.New("no such run")
	ErrAmbiguous   = errors.New("the prefix fits more than one run")
	ErrRunning     = errors.New("the run is still running")
	ErrNotFinished = errors.New("the run has not finished")
	ErrBadPlan     = errors.New("the plan is not valid")
	ErrUnreachable = errors.New("the coordinator cannot be reached")
)

var kinds = map[pb.Refusal_Reason]error{
	pb.Refusal_REASON_NOT_FOUND:     ErrNotFound,
	pb.Refusal_REASON_AMBIGUOUS:     ErrAmbiguous,
	pb.Refusal_REASON_STILL_RUNNING: ErrRunning,
	pb.Refusal_REASON_NOT_FINISHED:  ErrNotFinished,
	pb.Refusal_REASON_BAD_PLAN:      ErrBadPlan,
}

// sentence is an error of a kind that does not show in its text.
type sentence struct {
	kind error
	text string
}

func (s *sentence) Error() string { return s.text }
func (s *sentence) Unwrap() error { return s.kind }

// explain turns a gRPC error into one for a user.
func (c *Client) explain(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	s := status.Convert(err)
	for _, detail := range s.Details() {
		if refusal, ok := detail.(*pb.Refusal); ok {
			return &sentence{kinds[refusal.GetReason()], s.Message()}
		}
	}
	switch s.Code() {
	case codes.Unavailable:
		return c.unreachable()
	case codes.DeadlineExceeded:
		// The server can notice the deadline a moment before ctx does.
		return context.DeadlineExceeded
	case codes.Unimplemented:
		return fmt.Errorf("the server at %s is not a nestgrid coordinator of this version; check the address, and that both run the same release", c.addr)
	}
	return errors.New(s.Message())
}

// whyUnreachable makes a call that fails at once, with the connection's last error.
func (c *Client) whyUnreachable(ctx context.Context) error {
	asking, cancel := context.WithTimeout(ctx, time.Second/4)
	defer cancel()
	_, err := c.runs.ListWorkers(asking, &pb.ListWorkersRequest{})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if cause := security.Diagnose(status.Convert(err).Message()); cause != "" {
		return &sentence{ErrUnreachable, fmt.Sprintf("cannot use the server at %s: %s", c.addr, cause)}
	}
	return c.unreachable()
}

func (c *Client) unreachable() error {
	return &sentence{ErrUnreachable, fmt.Sprintf(
		"no coordinator answers at %s; check the address, and that \"nestgrid coordinator\" is running there", c.addr)}
}

// unfinished says why a run at rest has no answer.
func unfinished(s Status) error {
	text := fmt.Sprintf("run %s was %s", s.ID, s.State)
	if s.State == Failed {
		text = fmt.Sprintf("run %s failed", s.ID)
	}
	if s.Error != "" {
		return &sentence{ErrNotFinished, text + ": " + s.Error}
	}
	return &sentence{ErrNotFinished, fmt.Sprintf("%s; \"nestgrid resume %s\" carries on with it", text, s.ID)}
}

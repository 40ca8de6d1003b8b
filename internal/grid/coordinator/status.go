package coordinator

import (
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/nestgrid/nestgrid/internal/grid/store"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// resolve returns the id of the one run that starts with prefix. Every id that
// reaches the store comes from here or from a hash, so none can be a path.
func (c *Coordinator) resolve(prefix string) (string, error) {
	if prefix == "" {
		return "", refuse(pb.Refusal_REASON_NOT_FOUND, "the run's id is empty; \"nestgrid runs\" lists the ids")
	}
	ids, err := c.dir.IDs()
	if err != nil {
		return "", err
	}
	ids = slices.DeleteFunc(ids, func(id string) bool { return !strings.HasPrefix(id, prefix) })
	const mostShown = 5
	switch {
	case len(ids) == 1:
		return ids[0], nil
	case len(ids) == 0 && c.config.Internal.Local != nil:
		return "", refuse(pb.Refusal_REASON_NOT_FOUND, "no run in %s has an id that starts with %q; \"nestgrid runs\" lists them", c.dir, prefix)
	case len(ids) == 0:
		return "", refuse(pb.Refusal_REASON_NOT_FOUND, "no run on the cluster has an id that starts with %q; \"nestgrid runs\" lists them", prefix)
	case len(ids) > mostShown:
		ids = append(ids[:mostShown], "...")
	}
	return "", refuse(pb.Refusal_REASON_AMBIGUOUS, "%q fits more than one run (%s); give more of the id", prefix, strings.Join(ids, ", "))
}

func (c *Coordinator) sitting(id string) *run {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.runs[id]
}

func (c *Coordinator) fileOf(r *run) *store.File {
	c.mu.Lock()
	defer c.mu.Unlock()
	return r.file
}

// status returns a run's status, which must not be changed, and its sitting here
// if it has one.
func (c *Coordinator) status(id string) (*pb.Run, *run, error) {
	if r := c.sitting(id); r != nil {
		return c.statusOf(r), r, nil
	}
	status, err := c.dir.Inspect(id)
	c.mu.Lock()
	defer c.mu.Unlock()
	if unsaved := c.unsaved[id]; unsaved != nil && status.GetState() == pb.RunState_RUN_STATE_INTERRUPTED {
		status = unsaved
	}
	return status, nil, err
}

func (c *Coordinator) statusOf(r *run) *pb.Run {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r.file == nil || closed(r.done) {
		return r.last
	}
	status := r.file.Status()
	if !active(status) {
		// Whoever hears that a run is at rest must be able to export or delete it.
		return running(status)
	}
	if r.trouble != nil {
		status.Error = validText(r.trouble.Error()) + "; the run goes on when the disk has room and works"
	} else if c.publisher != nil {
		if err := c.publisher.Trouble(); err != nil {
			status.Error = validText(err.Error())
		}
	}
	return status
}

func active(status *pb.Run) bool {
	return status.GetState() == pb.RunState_RUN_STATE_QUEUED || status.GetState() == pb.RunState_RUN_STATE_RUNNING
}

func running(status *pb.Run) *pb.Run {
	status = proto.CloneOf(status)
	status.State, status.Error, status.Answer = pb.RunState_RUN_STATE_RUNNING, "", nil
	return status
}

// broken is the status of a run whose file cannot be used.
func broken(id string, err error) *pb.Run {
	return &pb.Run{Id: id, State: pb.RunState_RUN_STATE_FAILED, Error: validText(err.Error())}
}

func stateName(status *pb.Run) string {
	return strings.ToLower(strings.TrimPrefix(status.GetState().String(), "RUN_STATE_"))
}

// validText makes text fit for a protobuf string.
func validText(text string) string { return strings.ToValidUTF8(text, "?") }

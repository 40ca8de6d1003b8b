package coordinator

import (
	"errors"
	"io"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

var (
	errTooLong = errors.New("too long")
	errCrowded = status.Error(codes.ResourceExhausted, "the coordinator is receiving too much at once; try again in a moment")
)

func planTooLarge() error {
	return refuse(pb.Refusal_REASON_BAD_PLAN, "the plan is over the limit of %d MiB; group the policies, or split the model", wiring.MaxPlan>>20)
}

func checkLabel(label *pb.Label) error {
	if size := proto.Size(label); size > wiring.MaxLabel {
		return status.Errorf(codes.InvalidArgument, "the run's label is %d bytes, and the limit is %d", size, wiring.MaxLabel)
	}
	return nil
}

// gather joins the chunks of a stream, up to limit bytes. They count against the
// coordinator's budget until release is called, which it must be in any case.
func gather[M interface{ GetChunk() []byte }](c *Coordinator, message M, receive func() (M, error), limit int) (_ []byte, release func(), err error) {
	var chunks [][]byte
	size := 0
	release = func() { c.uploads.Release(int64(size)) }
	for ; err == nil; message, err = receive() {
		switch chunk := message.GetChunk(); {
		case size+len(chunk) > limit:
			return nil, release, errTooLong
		case !c.uploads.TryAcquire(int64(len(chunk))):
			return nil, release, errCrowded
		case len(chunks) > 0 && len(chunk) < wiring.ChunkSize/2:
			// Tiny chunks must not cost a slice each.
			chunks[len(chunks)-1], size = append(chunks[len(chunks)-1], chunk...), size+len(chunk)
		default:
			chunks, size = append(chunks, chunk), size+len(chunk)
		}
	}
	switch {
	case !errors.Is(err, io.EOF):
		return nil, release, err
	case len(chunks) == 1:
		return chunks[0], release, nil
	}
	return slices.Concat(chunks...), release, nil
}

// admit refuses a new run when there are too many.
func (c *Coordinator) admit() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.runs) >= wiring.MaxActiveRuns {
		return status.Errorf(codes.ResourceExhausted, "%d runs are unfinished, which is the limit; wait for some, or cancel them", len(c.runs))
	}
	return nil
}

package coordinator

import (
	"fmt"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

var (
	errClosing  = status.Error(codes.Unavailable, "the coordinator is shutting down")
	errStranger = status.Error(codes.NotFound, "the coordinator does not know this worker, which must join again")
	errUnwanted = status.Error(codes.Aborted, "the task is no longer wanted")
)

var refusalCodes = map[pb.Refusal_Reason]codes.Code{
	pb.Refusal_REASON_NOT_FOUND:     codes.NotFound,
	pb.Refusal_REASON_AMBIGUOUS:     codes.InvalidArgument,
	pb.Refusal_REASON_STILL_RUNNING: codes.FailedPrecondition,
	pb.Refusal_REASON_NOT_FINISHED:  codes.FailedPrecondition,
	pb.Refusal_REASON_BAD_PLAN:      codes.InvalidArgument,
}

// refuse returns an error with a sentence for the user and a reason for the client.
func refuse(reason pb.Refusal_Reason, format string, args ...any) error {
	s, err := status.New(refusalCodes[reason], validText(fmt.Sprintf(format, args...))).WithDetails(&pb.Refusal{Reason: reason})
	if err != nil {
		return err
	}
	return s.Err()
}

func stillRunning(id, wish string) error {
	return refuse(pb.Refusal_REASON_STILL_RUNNING, "run %s is still running; to %s, wait for it or stop it with \"nestgrid cancel %[1]s\"", id, wish)
}

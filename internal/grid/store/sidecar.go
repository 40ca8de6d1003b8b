package store

import (
	"errors"
	"os"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// An owner's lock shuts other processes out of the run's file, so they talk to it
// through small files beside it. None is synced, and none means
// anything once the lock is free.

const liveTable table = "live"

// Announce writes the run's status where other processes can read it. It must
// not be called at the same time as itself or Close.
func (f *File) Announce() error {
	record, err := liveTable.encode(nil, f.Status())
	if err != nil {
		return err
	}
	if f.live == nil {
		if f.live, err = os.Create(f.dir.path(f.ID() + liveSuffix)); err != nil {
			return err
		}
	}
	// Writing in place is cheap, and a reader that sees half of it tries again.
	_, err = f.live.WriteAt(protowire.AppendBytes(nil, record), 0)
	return err
}

func (d Dir) readLive(id string) (*pb.Run, bool) {
	data, err := os.ReadFile(d.path(id + liveSuffix))
	if err != nil {
		return nil, false
	}
	record, _ := protowire.ConsumeBytes(data)
	payload, ok := liveTable.unseal(nil, record)
	run := &pb.Run{}
	return run, ok && proto.Unmarshal(payload, run) == nil
}

// AskToCancel leaves a marker for the run's owner.
func (d Dir) AskToCancel(id string) error {
	return os.WriteFile(d.path(id+cancelSuffix), nil, 0o666)
}

// AskedToCancel reports whether another process has called AskToCancel.
func (f *File) AskedToCancel() bool {
	_, err := os.Stat(f.dir.path(f.ID() + cancelSuffix))
	return err == nil
}

// AskForInterims leaves a marker for the run's owner, and returns the estimates that
// it last shared. There are none while it is writing them.
func (d Dir) AskForInterims(id string) []*pb.InterimEstimate {
	// One who cannot write in the folder still sees what others have asked for.
	_ = os.WriteFile(d.path(id+watchSuffix), nil, 0o666)
	data, _ := os.ReadFile(d.path(id + interimSuffix))
	var shared pb.ListInterimEstimatesResponse
	if payload, ok := liveTable.unseal(nil, data); !ok || proto.Unmarshal(payload, &shared) != nil {
		return nil
	}
	return shared.GetEstimates()
}

// AskedForInterims reports whether AskForInterims has been called since it last did.
func (f *File) AskedForInterims() bool { return os.Remove(f.dir.path(f.ID()+watchSuffix)) == nil }

// ShareInterims must not be called at the same time as Close.
func (f *File) ShareInterims(estimates []*pb.InterimEstimate) error {
	record, err := liveTable.encode(nil, &pb.ListInterimEstimatesResponse{Estimates: estimates})
	if err != nil {
		return err
	}
	return os.WriteFile(f.dir.path(f.ID()+interimSuffix), record, 0o666)
}

// withdraw removes the sidecars. Any that stay are harmless: the next owner
// removes them first.
func (f *File) withdraw() {
	if f.live != nil {
		_ = f.live.Close()
	}
	_ = f.dir.removeSidecars(f.ID())
}

func (d Dir) removeSidecars(id string) error {
	return errors.Join(removeIfThere(d.path(id+liveSuffix)), removeIfThere(d.path(id+cancelSuffix)),
		removeIfThere(d.path(id+watchSuffix)), removeIfThere(d.path(id+interimSuffix)))
}

package store

import (
	"fmt"
	"os"
	"runtime"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// groupLimit bounds the bytes, and so the memory, of one transaction.
const groupLimit = 4 << 20

// A write is one caller's share of a transaction.
type write struct {
	// size is roughly the number of bytes that apply stores.
	size int
	// anyState lets the write through when the run is not running.
	anyState bool
	// apply runs once. An error from it fails the whole group.
	apply func(tx *bolt.Tx, next *snapshot) error

	err  error
	done chan struct{}
}

// write returns once w is on disk.
func (f *File) write(w *write) error {
	if f.writes == nil {
		return fmt.Errorf("%s is open for reading only", f.path)
	}
	w.done = make(chan struct{})
	select {
	case f.writes <- w:
		<-w.done
		return w.err
	case <-f.quit:
		return ErrStopped
	}
}

// writeLoop is the file's only writer. A transaction costs two syncs, so it
// takes every write that arrived during the last one. bbolt's own Batch would
// add a delay, and may run a function twice.
func (f *File) writeLoop() {
	defer close(f.drained)
	for {
		select {
		case first := <-f.writes:
			// Let writes that are about to arrive share the syncs.
			runtime.Gosched()
			f.commit(f.gather(first))
		case <-f.quit:
			return
		}
	}
}

func (f *File) gather(first *write) []*write {
	group := []*write{first}
	for size := first.size; size < groupLimit; {
		select {
		case w := <-f.writes:
			group, size = append(group, w), size+w.size
		default:
			return group
		}
	}
	return group
}

func (f *File) commit(group []*write) {
	saved := f.saved.Load()
	next := &snapshot{proto.CloneOf(saved.ProgressRecord), saved.answer}
	err := f.transact(f.db.Update, func(tx *bolt.Tx) error {
		f.release(tx)
		for _, w := range group {
			if !w.anyState && next.GetState() != pb.RunState_RUN_STATE_RUNNING {
				w.err = ErrStopped
				continue
			}
			// Writing reads the pages around the new records.
			f.touched.Add(int64(w.size + os.Getpagesize()))
			if err := w.apply(tx, next); err != nil {
				return err
			}
		}
		next.Elapsed = durationpb.New(f.elapsed())
		return runTable.putRecord(tx, progressKey, next.ProgressRecord)
	})
	if err == nil {
		f.saved.Store(next)
	}
	for _, w := range group {
		if err != nil {
			w.err = fmt.Errorf("writing %s: %w", f.path, err)
		}
		close(w.done)
	}
}

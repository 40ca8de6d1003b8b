// Package store keeps runs, one bbolt file each, in a folder that several
// processes may share. It is the grid's only truth.
//
// The process that has a run's file open for writing owns the run. bbolt's lock
// enforces that, and the operating system releases it when the owner dies.
package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"

	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// Kinds of error, for errors.Is. A missing run is fs.ErrNotExist.
var (
	ErrOwned   = errors.New("a process is computing the run")
	ErrDamaged = errors.New("damaged")
	ErrStopped = errors.New("the run has stopped")
)

// errRead means that readers, but no owner, hold a file.
var errRead = errors.New("another process is reading it; try again when that has finished")

const (
	runSuffix     = ".db"
	liveSuffix    = ".live"
	cancelSuffix  = ".cancel"
	watchSuffix   = ".watch"
	interimSuffix = ".interim"
	lockName      = ".lock"
	draftName     = ".draft"

	// patience bounds the wait for other processes' brief use of a file.
	patience  = 30 * time.Second
	retryTime = 2 * time.Millisecond
)

// Dir is a folder of runs. Reading never makes the folder.
type Dir string

func (d Dir) path(name string) string { return filepath.Join(string(d), name) }

// IDs lists the runs, in order. Files that are not named like runs are not ours.
func (d Dir) IDs() ([]string, error) {
	entries, err := os.ReadDir(string(d))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("listing the runs: %w", err)
	}
	var ids []string
	for _, entry := range entries {
		id, ok := strings.CutSuffix(entry.Name(), runSuffix)
		if ok && len(id) == idLength && strings.Trim(id, "0123456789abcdef") == "" {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

// Make makes the folder, and checks that runs can be put in it.
func (d Dir) Make() error {
	err := os.MkdirAll(string(d), 0o777)
	if err == nil {
		var probe *os.File
		if probe, err = os.CreateTemp(string(d), ".probe"); err == nil {
			err = errors.Join(probe.Close(), os.Remove(probe.Name()))
		}
	}
	if err != nil {
		return fmt.Errorf("cannot keep runs in %s; choose another folder with --data or NESTGRID_DATA: %w", d, err)
	}
	return nil
}

// Create stores a new run and owns it. If the run exists, the error is
// fs.ErrExist, unless replace is set; then it is ErrOwned if that run is owned.
func (d Dir) Create(ctx context.Context, header *pb.HeaderRecord, plan []byte, replace bool) (file *File, err error) {
	if err := d.Make(); err != nil {
		return nil, err
	}
	id := header.GetId()
	err = d.exclusively(ctx, func() error {
		path := d.path(id + runSuffix)
		if _, err := os.Stat(path); err == nil && !replace {
			return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
		}
		if d.owned(id) {
			return ErrOwned
		}
		// The run appears whole or not at all. The draft's name is fixed, so
		// that the next creation clears up after one that was killed.
		draft := d.path(draftName)
		if err := writeDraft(ctx, draft, header, plan); err != nil {
			return errors.Join(fmt.Errorf("creating %s: %w", path, err), removeIfThere(draft))
		}
		if err := os.Rename(draft, path); err != nil {
			return err
		}
		if err := d.sync(); err != nil {
			return err
		}
		file, err = d.own(id)
		return err
	})
	if errors.Is(err, errRead) {
		return d.Open(ctx, id)
	}
	return file, err
}

// Open owns a run. It waits for readers, but fails at once with ErrOwned if the
// run has an owner.
func (d Dir) Open(ctx context.Context, id string) (file *File, err error) {
	for deadline := time.Now().Add(patience); ; time.Sleep(retryTime) {
		err = d.exclusively(ctx, func() error {
			// This vets the file, and tells an owner from readers.
			reader, err := d.Read(id)
			if err != nil {
				return err
			}
			if err := errors.Join(reader.vet(), reader.Close()); err != nil {
				return err
			}
			file, err = d.own(id)
			return err
		})
		if !errors.Is(err, errRead) || time.Now().After(deadline) {
			return file, err
		}
	}
}

// Read opens a run without owning it. It fails at once with ErrOwned if the run
// has an owner.
func (d Dir) Read(id string) (*File, error) { return open(d, id, true) }

// Remove deletes a run, damaged or not, unless it is owned.
func (d Dir) Remove(ctx context.Context, id string) error {
	return d.exclusively(ctx, func() error {
		if d.owned(id) {
			return ErrOwned
		}
		return errors.Join(os.Remove(d.path(id+runSuffix)), d.removeSidecars(id))
	})
}

func (d Dir) own(id string) (*File, error) {
	// A dead owner's sidecars must not speak for the next.
	if err := d.removeSidecars(id); err != nil {
		return nil, err
	}
	return open(d, id, false)
}

func (d Dir) owned(id string) bool {
	reader, err := d.Read(id)
	if err == nil {
		_ = reader.Close()
	}
	return errors.Is(err, ErrOwned)
}

// exclusively runs f under the folder's lock. Runs are only created, removed or
// taken over under it, so a run that f finds unowned stays so.
func (d Dir) exclusively(ctx context.Context, f func() error) error {
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	lock := flock.New(d.path(lockName), flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(waiting, retryTime); ctx.Err() != nil {
		return errors.Join(ctx.Err(), lock.Close())
	} else if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("another process has held %s for %v; end it if it is stuck", lock.Path(), patience)
	} else if err != nil {
		return fmt.Errorf("locking the folder of runs: %w", err)
	}
	defer func() { _ = lock.Close() }()
	return f()
}

// sync makes a rename last through a power cut. Windows cannot sync a folder.
func (d Dir) sync() error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(string(d))
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

func removeIfThere(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

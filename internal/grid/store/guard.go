package store

import (
	"fmt"
	"runtime/debug"

	bolt "go.etcd.io/bbolt"
)

// transact runs use in a transaction that begin starts, unless the file has been
// cut short or wrecked since the last.
func (f *File) transact(begin func(func(*bolt.Tx) error) error, use func(*bolt.Tx) error) error {
	if wreck := f.wreck.Load(); wreck != nil {
		return *wreck
	}
	if f.closed.Load() {
		return ErrStopped
	}
	return f.guard(func() error {
		if err := f.checkSize(f.size.Load()); err != nil {
			return err
		}
		return begin(func(tx *bolt.Tx) error {
			f.size.Store(tx.Size())
			return use(tx)
		})
	})
}

func (f *File) checkSize(least int64) error {
	info, err := f.handle.Stat()
	switch {
	case err != nil && f.closed.Load():
		return ErrStopped
	case err == nil && info.Size() < least:
		return f.damaged(fmt.Sprintf("it is cut short, at %d of %d bytes", info.Size(), least))
	}
	return err
}

// guard turns the panics and memory faults that bbolt meets in a damaged file
// into errors. They can leave its locks held, so it is never called again.
func (f *File) guard(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = f.damaged(fmt.Sprint(cause))
			f.wreck.Store(new(err))
		}
	}()
	return use()
}

func (f *File) closeDB() error {
	f.closed.Store(true)
	if f.wreck.Load() == nil {
		return f.db.Close()
	}
	unlock(f.handle)
	return f.handle.Close()
}

func (f *File) damaged(how string) error {
	return fmt.Errorf("%s is %w (%s); restore it from a copy, delete the run, or run it again with --fresh", f.path, ErrDamaged, how)
}

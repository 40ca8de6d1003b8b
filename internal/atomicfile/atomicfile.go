// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives path the contents that fill writes. If anything fails, path stays
// as it was. A device or a pipe is written to directly.
func Write(path string, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return write(path, path, os.O_WRONLY, 0, fill)
		}
		mode = info.Mode().Perm()
	}
	partial := filepath.Join(filepath.Dir(path), ".partial-"+rand.Text())
	err := write(partial, path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode, fill)
	if err == nil {
		err = explain(path, os.Rename(partial, path))
	}
	if err != nil {
		_ = os.Remove(partial)
	}
	return err
}

func write(path, name string, flags int, mode fs.FileMode, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return explain(name, err)
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err = fill(buffer); err == nil {
		err = buffer.Flush()
	}
	if err == nil && flags&os.O_CREATE != 0 {
		err = file.Sync()
	}
	return explain(name, errors.Join(err, file.Close()))
}

// explain names the file that the user asked for, not the partial one.
func explain(path string, err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, failed.Err)
	}
	return err
}

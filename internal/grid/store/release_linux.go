package store

import (
	"os"
	"syscall"
)

// releasePages drops a read-only file mapping's pages from the process. They
// stay in the page cache. It is advice, so a refusal changes nothing.
func releasePages(start uintptr, size int64) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, uintptr(size), syscall.MADV_DONTNEED)
}

// unlock frees a file's lock, which would otherwise last as long as its mapping.
func unlock(file *os.File) { _ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN) }

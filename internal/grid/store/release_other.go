//go:build !linux

package store

import "os"

// releasePages leaves the mapping's pages for the system to reclaim.
func releasePages(uintptr, int64) {}

// unlock leaves a file's lock to end when the file is closed.
func unlock(*os.File) {}

//go:build !linux

package store

// releasePages leaves the mapping's pages for the system to reclaim.
func releasePages(uintptr, int64) {}

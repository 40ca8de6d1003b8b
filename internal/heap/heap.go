// Package heap readies a process's memory for a short run, a tenth of which would otherwise
// go to page faults and to collections of a tiny heap.
package heap

import (
	"runtime"
	"runtime/debug"
)

// ballast is never touched, so it takes no memory. It puts off each collection by its size.
var ballast []byte

// Prepare is for the start of a process.
func Prepare() {
	// The NATS server links the heap profiler in, and nothing reads it.
	runtime.MemProfileRate = 0
	percent := debug.SetGCPercent(-1)
	ballast = make([]byte, 16<<20)
	if askForHugePages(make([]byte, 28<<20)) {
		// That frees the room for all that follows.
		runtime.GC()
	}
	debug.SetGCPercent(percent)
	runtime.KeepAlive(ballast)
}

//go:build (unix || windows) && !purego

package x86

import "unsafe"

//go:noescape
func call(entry uintptr, bound int, first, second, third unsafe.Pointer)

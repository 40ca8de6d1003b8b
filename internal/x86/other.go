//go:build !amd64 || !(unix || windows) || purego

package x86

import (
	"errors"
	"unsafe"
)

func executable([]byte) (entry uintptr, free func(), err error) { return 0, nil, errors.ErrUnsupported }

func call(uintptr, int, unsafe.Pointer, unsafe.Pointer, unsafe.Pointer) {}

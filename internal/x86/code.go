package x86

import (
	"runtime"
	"unsafe"
)

// Code is a function in executable memory, which is never writable at the same time.
type Code struct{ entry uintptr }

// Load ends the function, and makes it ready to call. It fails on another architecture, and
// where the system forbids new executable memory.
func (s *Assembler) Load() (*Code, error) {
	entry, free, err := executable(append(s.text, 0xC5, 0xF8, 0x77, 0xC3)) // VZEROUPPER; RET
	if err != nil {
		return nil, err
	}
	c := &Code{entry}
	runtime.AddCleanup(c, func(free func()) { free() }, free)
	return c, nil
}

// Call runs the function with CX at 0, and these in their registers. It must leave the stack alone.
func (c *Code) Call(bx int, dx, si, di unsafe.Pointer) {
	call(c.entry, bx, dx, si, di)
	runtime.KeepAlive(c)
}

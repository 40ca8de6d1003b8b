//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// bestLevel honours GODEBUG=cpu.avx2=off, cpu.fma=off and cpu.avx512f=off.
func bestLevel() uint8 {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return plainGo
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return avx512
	}
	return avx2
}

//go:build (unix || windows) && !purego

#include "textflag.h"

// func call(entry uintptr, bound int, first, second, third unsafe.Pointer)
TEXT ·call(SB), NOSPLIT, $0-40
	MOVQ entry+0(FP), AX
	MOVQ bound+8(FP), BX
	MOVQ first+16(FP), DX
	MOVQ second+24(FP), SI
	MOVQ third+32(FP), DI
	XORL CX, CX
	CALL AX
	RET

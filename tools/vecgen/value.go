package main

import (
	"math"

	"github.com/mmcloughlin/avo/gotypes"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// value is one operand for each unrolled copy of a loop's body, or a single one
// for all. Writing the copies side by side hides each instruction's latency.
type value []op.Op

func (v value) at(i int) op.Op { return v[i%len(v)] }

func (k *kernel) register() reg.VecVirtual {
	if k.width == 8 {
		return k.ZMM()
	}
	return k.YMM()
}

// fresh makes a value from an instruction that writes a new register.
func (k *kernel) fresh(emit func(i int, dst op.Op)) value {
	v := make(value, k.unroll)
	for i := range v {
		v[i] = k.register()
		emit(i, v[i])
	}
	return v
}

// row is the current lanes of a parameter, in memory.
func (k *kernel) row(name string) value {
	v := make(value, k.unroll)
	for i := range v {
		v[i] = op.Mem{Base: k.rows[name], Index: k.lane, Scale: 8, Disp: 8 * k.width * i}
	}
	return v
}

func (k *kernel) copy(v value) value {
	return k.fresh(func(i int, dst op.Op) { k.VMOVUPD(v.at(i), dst) })
}

func (k *kernel) load(name string) value { return k.copy(k.row(name)) }

func (k *kernel) store(name string, v value) {
	for i, dst := range k.row(name) {
		k.VMOVUPD(v.at(i), dst)
	}
}

func (k *kernel) broadcast(from op.Op) value {
	r := k.register()
	k.VBROADCASTSD(from, r)
	return value{r}
}

func (k *kernel) scalar(param string) value {
	return k.broadcast(address(k.Param(param)))
}

func (k *kernel) bits(pattern uint64) value { return k.broadcast(k.pooled(pattern)) }
func (k *kernel) number(c float64) value    { return k.bits(math.Float64bits(c)) }

// apply computes a op b. Only b may be in memory.
func (k *kernel) apply(instruction func(...op.Op), a, b value) value {
	return k.fresh(func(i int, dst op.Op) { instruction(b.at(i), a.at(i), dst) })
}

// update is apply that overwrites a, for what is carried round a loop.
func (k *kernel) update(instruction func(...op.Op), a, b value) {
	for i := range k.unroll {
		instruction(b.at(i), a[i], a[i])
	}
}

func (k *kernel) add(a, b value) value { return k.apply(k.VADDPD, a, b) }
func (k *kernel) sub(a, b value) value { return k.apply(k.VSUBPD, a, b) }
func (k *kernel) mul(a, b value) value { return k.apply(k.VMULPD, a, b) }
func (k *kernel) div(a, b value) value { return k.apply(k.VDIVPD, a, b) }
func (k *kernel) and(a, b value) value { return k.apply(k.VANDPD, a, b) }
func (k *kernel) or(a, b value) value  { return k.apply(k.VORPD, a, b) }
func (k *kernel) xor(a, b value) value { return k.apply(k.VXORPD, a, b) }
func (k *kernel) abs(a value) value    { return k.and(a, k.bits(1<<63-1)) }

// max and min give b where either is NaN.
func (k *kernel) max(a, b value) value { return k.apply(k.VMAXPD, a, b) }
func (k *kernel) min(a, b value) value { return k.apply(k.VMINPD, a, b) }

func (k *kernel) sqrt(a value) value {
	return k.fresh(func(i int, dst op.Op) { k.VSQRTPD(a.at(i), dst) })
}

func (k *kernel) shiftLeft(a value, n uint64) value  { return k.apply(k.VPSLLQ, a, value{op.Imm(n)}) }
func (k *kernel) shiftRight(a value, n uint64) value { return k.apply(k.VPSRLQ, a, value{op.Imm(n)}) }

func (k *kernel) fusedInto(instruction func(...op.Op), dst, a, b value) value {
	for i := range k.unroll {
		instruction(b.at(i), a.at(i), dst[i])
	}
	return dst
}

// timesPlus overwrites v with v a + b.
func (k *kernel) timesPlus(v, a, b value) value { return k.fusedInto(k.VFMADD213PD, v, a, b) }

// plusProduct overwrites v with v + a b.
func (k *kernel) plusProduct(v, a, b value) value { return k.fusedInto(k.VFMADD231PD, v, a, b) }

// minusProduct overwrites v with v - a b.
func (k *kernel) minusProduct(v, a, b value) value { return k.fusedInto(k.VFNMADD231PD, v, a, b) }

// horner evaluates a polynomial whose coefficients are count words of a Go
// array, a stride apart.
func (k *kernel) horner(x value, array string, first, count, stride int) value {
	p := k.copy(k.broadcast(global(array, first+(count-1)*stride)))
	for i := count - 2; i >= 0; i-- {
		k.timesPlus(p, x, k.broadcast(global(array, first+i*stride)))
	}
	return p
}

// ifAtMost is yes where a <= b, and no elsewhere.
func (k *kernel) ifAtMost(a, b, yes, no value) value {
	const lessOrEqual = 0x12
	return k.fresh(func(i int, dst op.Op) {
		if k.width == 8 {
			mask := k.K()
			k.VCMPPD(op.Imm(lessOrEqual), b.at(i), a.at(i), mask)
			k.VBLENDMPD(yes.at(i), no.at(i), mask, dst)
			return
		}
		mask := k.register()
		k.VCMPPD(op.Imm(lessOrEqual), b.at(i), a.at(i), mask)
		k.VBLENDVPD(mask, yes.at(i), no.at(i), dst)
	})
}

// zeros makes count registers to accumulate in.
func (k *kernel) zeros(count int) value {
	v := make(value, count)
	for i := range v {
		v[i] = k.number(0)[0]
	}
	return v
}

// raise keeps the larger of largest and v in largest, passing over NaNs.
func (k *kernel) raise(largest, v value) {
	for i := range k.unroll {
		k.VMAXPD(largest.at(i), v[i], largest.at(i))
	}
}

// returnLargest makes the largest lane of v the function's second result.
func (k *kernel) returnLargest(v value) {
	all := v[0].(reg.VecVirtual)
	for _, r := range v[1:] {
		k.VMAXPD(r, all, all)
	}
	upper := k.register()
	if k.width == 8 {
		k.VEXTRACTF64X4(op.Imm(1), all, upper.AsY())
		k.VMAXPD(upper.AsY(), all.AsY(), all.AsY())
	}
	k.VEXTRACTF128(op.Imm(1), all.AsY(), upper.AsX())
	k.VMAXPD(upper.AsX(), all.AsX(), all.AsX())
	k.VPERMILPD(op.Imm(1), all.AsX(), upper.AsX())
	k.VMAXPD(upper.AsX(), all.AsX(), all.AsX())
	k.VMOVSD(all.AsX(), address(k.ReturnIndex(1)))
}

// address avoids avo's own loads and stores, whose SSE moves stall AVX code.
func address(c gotypes.Component) op.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}
